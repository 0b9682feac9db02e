"""Lesson 11, Is it any good?: its questions and hints, then its figures."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import curvlab as cl
from curvlab._util.lanes import Array
from curvlab.course.backdrops import chart_axes
from curvlab.course.verdicts import converges, not_converged
from curvlab.experiments.comparison import SOLVED, profile_of
from curvlab.objectives.stops import MEDIUM, log_stops
from curvlab.pictures.model import Line, Panel, Picture, Trace
from curvlab.pictures.paths import LABELS
from curvlab.pictures.profile import profile_panel
from curvlab.questions import RIGHT, Challenge, Choice, Code, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = ["standard_profile"]

_FIVE = ["explicit", "implicit", "armijo", "newton", "cg"]
_ROSENBROCK: dict[str, Any] = dict(phi=cl.gallery.rosenbrock(), h=1, max_iter=300)


def _race(phi: Any) -> dict[str, Any]:
    return dict(phi=phi, h=1, max_iter=300, methods=_FIVE)


straggler = Choice(
    "Those three join the race, and so does Implicit. One of the four is not there after 300 "
    "steps either. Which?",
    options={
        Option(
            "Implicit, which knows no more of the valley than Explicit does", id="56e88bd8"
        ): "It takes the gradient where it lands, so it does not overshoot the valley’s floor.",
        Option("Armijo, which lowers $\\varphi$ at every step", id="464f9911"): RIGHT,
        Option("Newton, which never checks whether a step went down", id="c7340b39"): """
            It does leap far out of the valley. But it comes straight back.""",
        Option("Conjugate gradients, which was made for quadratics", id="c26b23db"): """
            Close up, each stretch of the valley is nearly a quadratic.""",
    },
    hints=["In a narrow valley the gradient points across, and hardly along."],
    solution="""One lucky step takes Armijo close. Then it zigzags too finely to see, and its
    gradient hardly falls: to go down at every step is not to get far. Newton needs
    6 steps, conjugate gradients 24, and Implicit 40.""",
    reveal=_race(cl.gallery.rosenbrock()),
)

grounds = TryThis(
    """Change the ground. On [the quartic](quartic), Armijo happens to hit the minimiser in one
    step. On [Himmelblau’s function](himmelblau), Newton stops first, but at a saddle. On
    [Beale](beale), only the paper’s two arrive. On [Shekel](shekel), Newton runs away from all
    the wells, and stops far out on the plain.""",
    quartic=_race(cl.power(4)),
    himmelblau=_race(cl.gallery.himmelblau()),
    beale=_race(cl.beale()),
    shekel=_race(cl.shekel()),
)

_BOWL: dict[str, Any] = dict(phi=cl.gallery.bowl(30), max_iter=400, heavy_ball_lam=0.095)
_THREE = ["explicit", "implicit", "heavy_ball"]

price = Number(
    """On this quadratic an implicit step costs five evaluations, and a step of the heavy ball
    one. Each also needs a gradient at the start. How many times as many evaluations does Implicit
    use in all?""",
    answer=161 / 62,
    tolerance=0.02,
    mistakes={
        32 / 61: "That compares the steps. Weigh each by its cost.",
        5: "That compares one step with one step, but Implicit takes fewer.",
        62 / 161: "That is the heavy ball’s cost as a share of Implicit’s.",
    },
    hints=["Implicit takes 32 steps, and the heavy ball 61."],
    solution="$161/62 = 2.6$. Counted in evaluations, the two change places.",
    reveal=_BOWL | dict(heavy_ball_beta=0.48, methods=_THREE, clock="evaluations"),
)

tuning = TryThis(
    r"""But the heavy ball was told the answer. Give it [the customary momentum](usual) of 0.9, and
    it needs 381 steps. Go back to 0.48 with [a step a sixth longer](longer), and it diverges,
    as it does whenever $30\lambda > 2(1 + \beta)$. Now [let BB in](bb), which is told nothing: it
    needs 13 evaluations.""",
    usual=_BOWL | dict(heavy_ball_beta=0.9, methods=_THREE, clock="evaluations"),
    longer=_BOWL
    | dict(heavy_ball_lam=0.111, heavy_ball_beta=0.48, methods=_THREE, clock="evaluations"),
    bb=_BOWL | dict(heavy_ball_beta=0.48, methods=[*_THREE, "bb"], clock="evaluations"),
)

strictness = Choice(
    r"Which safeguard gets BB to the minimiser in fewer steps?",
    options={
        Option(r"$M = 1$, which never lets $\varphi$ rise", id="ebfa67b6"): """
            It arrives, but it cuts short the long steps that make BB quick.""",
        Option(r"$M = 10$, which lets $\varphi$ rise for a while", id="cd12b82e"): RIGHT,
        Option("It makes little difference", id="c409389b"): """
            One takes over twice as many evaluations as the other.""",
    },
    hints=["In lesson 7, did BB’s gradient fall at every step?"],
    solution=r"""With $M = 1$ it takes over 100 steps. With $M = 10$ it takes 28, five of them
    uphill. That is 75 evaluations, a third of what conjugate gradients needs.""",
    reveal=_ROSENBROCK | dict(methods=["safeguarded"], safeguarded_memory=10),
)


def _not_the_shortest_memory(lab: Any) -> str | None:
    same = (lab.phi.name, lab.x0, lab.h, lab.p) == ("Rosenbrock", (-1.2, 1), 1, 2)
    if not same or lab.first_step or "safeguarded" not in lab.runs:
        return "Race safeguarded BB on Rosenbrock from (−1.2, 1), with h = 1 and p = 2."

    def is_quick(memory: int) -> bool:
        rule = cl.rivals.Safeguarded(cl.BarzilaiBorwein(), memory)
        return converges(cl.descend(lab.phi, lab.x0, rule, max_iter=30, tol=lab.tol))

    if diagnosis := not_converged(lab.runs["safeguarded"], within=30):
        return diagnosis
    if any(map(is_quick, range(1, lab.safeguarded_memory))):
        return "That is quick enough, but a shorter memory will do."
    return None


repair = Challenge(
    "Find the shortest memory with which safeguarded BB arrives within 30 steps.",
    start=_ROSENBROCK
    | dict(
        x0=(-1.2, 1), p=2, first_step=None, tol=1e-8, methods=["safeguarded"], safeguarded_memory=1
    ),
    diagnose=_not_the_shortest_memory,
    answer=dict(safeguarded_memory=6),
    mistakes={
        "but takes": dict(safeguarded_memory=20),
        "shorter memory": dict(safeguarded_memory=10),
        "Race safeguarded": dict(methods=["bb"]),
    },
    hints=["Raise $M$ from 1, one stop at a time, and watch the number of steps."],
    solution="$M = 6$. More is not always better: with $M = 20$ it takes 43 steps.",
)

reading = Number(
    r"""Draw one point yourself. On four problems, method A takes 10, 40 and 30 steps, and fails
    on the last. Method B takes 20, 10, 20 and 50. How high is A’s curve at $\tau = 2$?""",
    answer=0.5,
    mistakes={
        0.25: r"That is its height at $\tau = 1$. It need not win, only come within a factor of 2.",
        0.75: "That is where the curve ends. On the second problem A is too slow to count yet.",
        2 / 3: "The problem that A fails still counts among the four.",
        1: "That is B’s height.",
        2: "That is the number of problems. The height is their share.",
    },
    hints=["Divide each of A’s counts by the smaller of the two counts for that problem."],
    solution="A’s ratios are 1, 4, 1.5 and ∞. Two of the four are at most 2.",
)

repriced = Choice(
    "Now count evaluations in place of steps. What happens to Implicit’s curve?",
    options={
        Option("Nothing, for the runs are the same", id="268341c0"): """
            The runs are, but the ratios are not.""",
        Option("It ends lower", id="3aba29f9"): """
            A run that solved its problem has still solved it.""",
        Option("It rises later, and ends at the same height", id="d76df69d"): RIGHT,
        Option("It rises sooner, and ends at the same height", id="5400bde4"): """
            Each of its steps solves an equation.""",
    },
    hints=["Which part of a curve depends on cost, and which only on success?"],
    solution="""Its steps are dear, so its ratios grow. The final height is the share solved,
    whatever the cost.""",
)


def geometric_step(state: Any) -> Any:
    if state.n == 0:
        return 1e-3
    s = state.x - state.previous_x
    y = state.gradient - state.previous_gradient
    return (s @ s / (y @ y)) ** 0.5


def _barzilai_borwein(state: Any) -> Any:
    if state.n == 0:
        return 1e-3
    s = state.x - state.previous_x
    return s @ s / abs(s @ (state.gradient - state.previous_gradient))


def _steps_on(phi: Any, rule: Any) -> Any:
    return cl.descend(phi, phi.start, rule, max_iter=5).steps


rule = Code(
    r"Finish `my_rule` so that, after its first step, it returns $\lambda_n = |s|/|y|$.",
    answer=geometric_step,
    cases={
        "a quadratic": partial(_steps_on, cl.gallery.bowl(30)),
        "Rosenbrock": partial(_steps_on, cl.gallery.rosenbrock()),
    },
    mistakes={
        _barzilai_borwein: "That is BB’s own step. Divide one length by the other.",
        lambda state: 1 / geometric_step(state) if state.n else 1e-3: "That is a curvature. The "
        "step length is its reciprocal.",
    },
    hints=["The length of `s` is `(s @ s) ** 0.5`."],
    solution="This step is the geometric mean of BB’s two formulas, wherever those are positive.",
)

# The field of the profile. None of them is tuned, to any problem or to the whole set.
FIELD = {
    "explicit": cl.GradientDifference(h=1, eps=1e-6),
    "implicit": (cl.GradientDifference(h=1, eps=1e-6), "implicit"),
    "bb": cl.BarzilaiBorwein(),
    "safeguarded": cl.rivals.Safeguarded(cl.BarzilaiBorwein()),
    "armijo": cl.rivals.Armijo(),
    "newton": cl.rivals.Newton(),
    "cg": cl.rivals.ConjugateGradient(),
}
_PROBLEMS = 16
_TAU = log_stops(1, 500, MEDIUM)
_tables: list[dict[str, list[Any]]] = []  # one for each problem that has been raced so far


def standard_profile(by: str = "steps") -> SliderFigure:
    """The field on the standard problems, by "steps" or "evaluations". It fills as they run."""
    draw = partial(profile_picture, by)
    return SliderFigure("τ", "allowance", _TAU, 2, draw, work=race_the_rest)


def race_the_rest() -> Iterator[float]:
    """Race on each problem that is still to do, and yield the share that is done."""
    problems = cl.gallery.standard_problems()
    while len(_tables) < len(problems):
        _tables.append(cl.compare(problems[len(_tables)], FIELD, progress=False).table())
        yield len(_tables) / len(problems)


def profile_picture(by: str, allowance: float) -> Picture:
    """The profile as far as it is known, read off at τ = `allowance`."""
    spent = np.full((_PROBLEMS, len(FIELD)), np.inf)
    for row, table in zip(spent, _tables, strict=False):
        row[:] = np.where(np.equal(table["outcome"], SOLVED), table[by], np.inf)
    tau, shares = profile_of(spent, FIELD)
    here = np.searchsorted(tau, allowance, side="right") - 1
    lines = []
    for (name, share), costs in zip(shares.items(), spent.T, strict=True):
        within, message = round(_PROBLEMS * share[here]), _record(costs)
        lines.append(Line(name, LABELS[name], name, result=f"{within} within τ", message=message))
    panel = profile_panel(tau, [*shares.items()][::-1], by, 1.2 * _TAU[-1])
    ruler = Trace("guide", np.array([[allowance, -1], [allowance, _PROBLEMS + 1]]))
    panels = [panel, _ratios(spent, by, panel.backdrop.limits[0])]
    note = f"Problems raced: {len(_tables)} of {_PROBLEMS}."
    return Picture([replace(p, traces=[ruler, *p.traces]) for p in panels], lines, [note], large=1)


def _record(costs: Array) -> str:
    """How many problems a method solves, and the shorter list: those, or the ones that it fails."""
    solved = np.isfinite(costs[: len(_tables)])
    most = 2 * solved.sum() >= len(solved)
    rows = np.flatnonzero(~solved if most else solved)
    names = "; ".join(f"row {row + 1}, {_tables[row]['problem'][0]}" for row in rows)
    listed = f", and fails on {names}" if most else f": {names}"
    return f"It solves {solved.sum()} in all{listed if names else ''}."


def _ratios(spent: Array, by: str, span: tuple[float, float]) -> Panel:
    """What the profile counts: a marker for each run that solves its problem."""
    dots = [
        Trace(f"{name} dot", np.array([[cost / row.min(), number]]), method=name)
        for number, row in enumerate(spent, 1)
        for name, cost in zip(FIELD, row, strict=True)
        if cost < np.inf
    ]
    backdrop = chart_axes(
        "Each solved run, one row a problem",
        (f"{by} ÷ fewest", 0.75, span[1]),
        ("problem", 0, _PROBLEMS + 1),
        log="x",
    )
    return Panel(backdrop, dots, f"For each problem, the {by} of each method over the fewest.")
