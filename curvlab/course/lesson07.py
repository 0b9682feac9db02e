"""Lesson 7, Barzilai–Borwein: its questions and hints, then its figures."""

from functools import cache
from typing import Any

import numpy as np

import curvlab as cl
from curvlab._util.lanes import Array
from curvlab.course.backdrops import chart_axes, contours
from curvlab.course.verdicts import lab_says
from curvlab.methods.results import Run
from curvlab.objectives.stops import linear_stops
from curvlab.pictures.model import Line, Panel, Picture, Trace
from curvlab.pictures.relief import Contours
from curvlab.questions import RIGHT, Challenge, Choice, Code, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = [
    "four_secants",
    "implicit_landing",
    "more_variables",
    "one_step_late",
    "probe_back",
    "secants",
]

_BOTH = ["explicit", "bb"]

secant = Number(
    r"On $\varphi = x^4$, a run has gone from $x_0 = 2$ to $x_1 = 1$. What is BB’s $\lambda_1$?",
    answer=1 / 28,
    mistakes={
        28: "That is the curvature. The step length is its reciprocal.",
        1 / 12: "That uses the exact curvature at $x_1$. BB knows only the two gradients.",
        1 / 15: r"Take the difference of $\varphi' = 4x^3$, not of $\varphi$.",
    },
    hints=["The gradients are $g_0 = 32$ and $g_1 = 4$."],
    solution=r"""$s = -1$ and $y = -28$, so $\lambda_1 = 1/28$. The estimate 28 is the average of
    $\varphi''$ between the two points, where it falls from 48 to 12.""",
)

late = Number(
    r"""Let $A = \operatorname{diag}(20, 10, 2, 1)$, $b = (1, 1, 1, 1)$ and $x_0 = 0$. The first
    step is $\lambda_0 = 1$. What is BB’s $\lambda_1$?""",
    answer=4 / 33,
    mistakes={
        33 / 4: "That is the curvature. The step length is its reciprocal.",
        1: r"That is $\lambda_0$. From $n = 1$ on, the formula chooses the step.",
        1 / 33: r"The numerator is $\lvert g_0\rvert^2$, and $g_0$ is not a unit vector.",
        443 / 8032: "That is Explicit’s step at $x_1$. BB is one step behind.",
    },
    hints=["You do not need $x_1$.", "$g_0 = Ax_0 - b = (-1, -1, -1, -1)$."],
    solution=r"""It is Explicit’s step at $x_0$, which is $4/(20 + 10 + 2 + 1) = 4/33$, whatever
    $\lambda_0$ was.""",
)

race = Choice(
    "Explicit needs 182 steps here. BB is always one step out of date. How many will it need?",
    options={
        Option("Fewer than 50", id="101da074"): RIGHT,
        Option("About 183", id="f879a4c2"): """
            It would, if it followed the same path. But its steps take it elsewhere.""",
        Option("Many more than 182", id="59b79917"): """
            Each step does gain less than it could. Did that hurt in lesson 5?""",
    },
    hints=["What kept the zigzag of lesson 5 going?"],
    solution="It needs 24. A step that is out of date cannot keep up a zigzag.",
    reveal=dict(metric="gradient", max_iter=200, methods=_BOTH),
)

climbs = TryThis(
    r"""It does not win by going steadily down. Plot [the height above the minimum](gap): four of
    the steps that BB chooses raise $\varphi$, one of them 70-fold. Explicit never goes up, and
    loses [the race](race).""",
    gap=dict(metric="gap", max_iter=40, methods=_BOTH),
    race=dict(metric="gradient", max_iter=200, methods=_BOTH),
)

probe = Choice(
    r"""Suppose that the last step was implicit: $x_n = x_{n-1} - \lambda_{n-1}\,g_n$. You now probe
    with $\varepsilon_n = \lambda_{n-1}$. Where is the probe’s end, $x_n + \varepsilon_n g_n$?""",
    options={
        Option("Exactly at $x_{n-1}$", id="8ce846c8"): RIGHT,
        Option("Near $x_{n-1}$, but in general not on it", id="5604c2a8"): """
            That is so after an explicit step, which follows $g_{n-1}$. The implicit step follows
            $g_n$, as the probe does.""",
        Option("At $x_{n+1}$", id="ac4fcc09"): """
            The probe goes up the gradient, and the next step goes down it.""",
    },
    hints=["Solve the equation of the implicit step for $x_{n-1}$."],
    solution=r"$x_n + \lambda_{n-1} g_n = x_{n-1}$: the probe retraces the last step.",
)


def _not_trapped(lab: Any) -> str | None:
    phi = cl.gallery.bb_cycle()
    same = lab.phi.recipe == phi.recipe and (lab.x0, lab.h, lab.p) == (phi.start, 1, 2)
    if not same or "bb" not in lab.runs:
        return "Change only the first step. Set up the challenge again."
    run = lab.runs["bb"]
    if run.status == "cycling":
        return None
    x = run.x[:, 0]
    if run.status != "converged" or abs(x[-1]) > 1:  # a loose tolerance stops it inside the trap
        return lab_says(run)
    side = "falls short" if x[1] < 1 - 5**0.5 else "goes too far"
    return f"BB escapes. Its first step {side}, to $x_1 = {x[1]:.2f}$."


trap = Challenge(
    r"""Trap BB for ever, by changing only its first step $\lambda_0$. The start is
    $x_0 = -5.236$, where $\varphi' = -5.236$ too. Aim at the end of the straight part,
    $x = -1.236$, so that the first secant knows nothing of the steep middle.""",
    start=dict(
        phi=cl.gallery.bb_cycle(),
        x0=-(5**0.5 + 3),
        h=1,
        p=2,
        first_step=0.5,
        tol=1e-8,
        max_iter=80,  # near the trap's edge, 40 steps do not show the cycle
        methods=["bb"],
        marks={"aim here": 1 - 5**0.5},
    ),
    diagnose=_not_trapped,
    answer=dict(first_step=0.764),
    mistakes={
        "falls short": dict(first_step=0.236),
        "goes too far": dict(first_step=1.236),
        "only the first step": dict(h=0.9),
    },
    hints=[
        r"$x_1 = x_0 - \lambda_0\,\varphi'(x_0)$.",
        "The first step must cover a distance of 4.",
    ],
    solution=r"""$\lambda_0 = 4/5.236 = 0.764$. The trap is not delicate: 0.7 and 0.8 are drawn into
    the same cycle.""",
)

escape = TryThis(
    r"""[Implicit, with $\varepsilon_n = \lambda_{n-1}$](implicit), uses the same formula for its
    step lengths. From the same start, it converges.""",
    implicit=dict(
        x0=-(5**0.5 + 3),
        first_step=3 - 5**0.5,
        methods=["bb", "implicit"],
        estimate="previous",
        max_iter=40,
    ),
)


def barzilai_borwein(state: Any) -> Any:
    if state.n == 0:
        return 0.05
    s, y = state.x - state.previous_x, state.gradient - state.previous_gradient
    return (s @ s) / (s @ y)


def _other_formula(state: Any) -> Any:
    if state.n == 0:
        return 0.05
    s, y = state.x - state.previous_x, state.gradient - state.previous_gradient
    return (s @ y) / (y @ y)


rule = Code(
    "Finish `my_rule` so that, after a first step of 0.05, it returns BB’s step length.",
    answer=barzilai_borwein,
    cases={
        "$x^4$ from 1": lambda rule: cl.descend(cl.power(4), 1, rule, max_iter=4).steps,
        "the bowl": lambda rule: cl.descend(cl.gallery.bowl(), (-2, 1), rule, max_iter=4).steps,
    },
    mistakes={
        _other_formula: r"""That is $\langle s, y\rangle/\lvert y\rvert^2$, Barzilai and Borwein’s
            other step. It agrees with ours in one variable, but not in two.""",
        lambda state: 1 / barzilai_borwein(state) if state.n else 0.05: "That is the curvature.",
    },
    hints=[
        "$s$ is `state.x - state.previous_x`, and `s @ y` is an inner product.",
        "Return one positive number. With two variables, `s / y` is a vector.",
    ],
    solution="Two differences and two inner products, with no new gradient.",
)


# Figures


EIGENVALUES = np.array([20.0, 10.0, 2.0, 1.0])


def secants() -> SliderFigure:
    """BB in one variable, following one secant of φ′ after another to the minimiser."""
    return _secant_sketch(first_step=0.3, last=7, shown=3)


def four_secants() -> SliderFigure:
    """The same function, with the first step that makes BB go round four points for ever."""
    return _secant_sketch(first_step=3 - 5**0.5, last=8, shown=1)


def _secant_sketch(first_step: float, last: int, shown: int) -> SliderFigure:
    phi = cl.gallery.bb_cycle()
    run = cl.descend(phi, phi.start, cl.BarzilaiBorwein(first_step=first_step), max_iter=last + 1)
    return SliderFigure(
        "n", "step", range(1, last + 1), shown, lambda n: secant_picture(run, round(n))
    )


def secant_picture(run: Run, n: int) -> Picture:
    """The secant through iterates n − 1 and n of a run on `bb_cycle`, and those before it."""
    slope, x = cl.gallery.bb_cycle().gradient, run.x[: n + 2]
    visited, line = np.c_[x, slope(x)], np.linspace(-7, 7, 281)[:, None]
    zeros = np.c_[x, np.zeros(len(x))]

    def secant(k: int) -> Array:
        three = np.array([visited[k - 1], visited[k], zeros[k + 1]])
        return three[np.argsort(three[:, 0])]

    backdrop = chart_axes(
        "Follow the secant to zero", ("x", -7, 7), ("slope φ′", -6.5, 6.5), grid=False
    )
    traces = [
        Trace("flow", np.c_[line, slope(line)], label="φ′, unseen"),
        Trace("curve", np.array([(-7, 0), (7, 0)])),
        *(Trace("guide", secant(k)) for k in range(1, n)),
        *(Trace("guide", np.array([zeros[k], visited[k]])) for k in range(2, n + 1)),
        Trace("marked line", np.array([zeros[n + 1], visited[n + 1]])),
        Trace("bb", secant(n), label="secant"),
        Trace("point", visited[n - 1 : n], label="previous"),
        Trace("point", visited[n : n + 1], label="present"),
        Trace("marked point", zeros[n + 1 :], label="next"),
        Trace("minimiser", np.zeros((1, 2))),
    ]
    move = f"goes from {x[n, 0]:.3f} to {x[n + 1, 0]:.3f}, with λ = {run.steps[n]:.3f}"
    panel = Panel(backdrop, traces, "The secant through the last two slopes, down to the axis.")
    return Picture([panel], [Line("bb", "BB", "bb", message=move.replace("-", "−"))])


def more_variables() -> SliderFigure:
    """Explicit against BB on a quadratic with K = 30, as the number of variables grows."""
    counts = (2, 3, 4, 5, 10, 20, 50)
    return SliderFigure("N", "variables", counts, 2, lambda count: variables_picture(round(count)))


def variables_picture(count: int) -> Picture:
    """The eigenvalues are spread evenly from 1 to 30, and the first gradient from 1 to 2."""
    eigenvalues = np.linspace(1, 30, count)
    phi, start = cl.quadratic(np.diag(eigenvalues)), np.linspace(1, 2, count) / eigenvalues
    backdrop = chart_axes(
        "Size of the gradient, with K = 30", ("step n", 0, 300), ("|g|", 1e-8, 1e3), log="y"
    )
    traces, lines = [], []
    for style, name, step_rule in (
        ("explicit", "Explicit", cl.Curvature()),
        ("bb", "BB", cl.BarzilaiBorwein()),
    ):
        sizes = cl.descend(phi, start, step_rule).grad_norm
        traces.append(Trace(style, np.c_[np.arange(len(sizes)), sizes]))
        lines.append(Line(style, name, style, message=f"converges in {len(sizes) - 1} steps"))
    return Picture([Panel(backdrop, traces, "BB's lead shrinks as variables are added.")], lines)


def implicit_landing() -> SliderFigure:
    """An implicit step on a bowl, as its length changes."""
    return SliderFigure("λ", "step length", linear_stops(0.1, 1, 0.02), 0.5, landing_picture)


def probe_back() -> SliderFigure:
    """A probe from the end of an implicit step of length 0.5."""
    stops = linear_stops(0.02, 0.7, 0.02)
    return SliderFigure("ε", "probe size", stops, 0.2, lambda eps: landing_picture(0.5, eps))


@cache
def _bowl() -> Contours:
    phi = cl.gallery.bowl(4, 0)
    return contours(phi, ((-0.5, 4), (-0.7, 2.7)), "An implicit step")


def landing_picture(lam: float, eps: float | None = None) -> Picture:
    """The step from (3, 2) on ½(x₁² + 4x₂²), and perhaps a probe from where it lands."""
    eigenvalues, start, turn = np.array([1, 4]), np.array([3, 2]), np.linspace(0, 2 * np.pi, 181)
    x = start / (1 + lam * eigenvalues)
    level = np.sqrt(eigenvalues @ x**2 / eigenvalues) * np.c_[np.cos(turn), np.sin(turn)]
    traces = [
        Trace("curve", level, label="level curve"),
        Trace("implicit", np.array([start, x])),
        Trace("marked point", start[None], label="previous"),
        Trace("marked point", x[None], label="present"),
        Trace("minimiser", np.zeros((1, 2))),
    ]
    lines = [Line("implicit", "Implicit", "implicit", message=f"λ = {lam:g}")]
    if eps is not None:
        end = x + eps * eigenvalues * x
        traces += [Trace("threshold", np.array([x, end])), Trace("point", end[None], label="probe")]
    return Picture([Panel(_bowl(), traces, "The step lands square to a level curve.")], lines)


def one_step_late() -> SliderFigure:
    """BB's steps beside the exact ones at the same points, and the four parts of its gradient."""
    run = four_variable_run()
    return SliderFigure(
        "n", "step", range(len(run.steps)), 5, lambda n: late_picture(run, round(n))
    )


def four_variable_run() -> Run:
    """BB from 0 on ½xᵀAx − bᵀx, with A = diag(20, 10, 2, 1), b = (1, 1, 1, 1) and λ₀ = 1."""
    phi = cl.quadratic(np.diag(EIGENVALUES), np.ones(4))
    return cl.descend(phi, np.zeros(4), cl.BarzilaiBorwein(first_step=1))


def late_picture(run: Run, last: int) -> Picture:
    """The run up to and including step `last`."""
    gradients = EIGENVALUES * run.x - 1
    squares, n = gradients[: last + 1] ** 2, np.arange(last + 2)
    cauchy, span = squares.sum(axis=1) / (squares @ EIGENVALUES), (-0.5, len(run.steps) + 0.5)
    steps = chart_axes("Step length", ("step n", *span), ("λₙ", 0.04, 1.3), log="y")
    parts = chart_axes(
        "The four components of BB’s gradient",
        ("step n", *span),
        ("size of the component", 1e-10, 1e2),
        log="y",
    )
    lengths = [Trace("guide", np.c_[span, [1 / a, 1 / a]], label=f"1/{a:g}") for a in EIGENVALUES]
    lengths += [
        Trace("explicit", np.c_[n[:-1], cauchy], label="Explicit’s choice"),
        Trace("bb", np.c_[n[:-1], run.steps[: last + 1]], label="BB"),
    ]
    sizes = [Trace(f"rule{i}", np.c_[n, np.abs(gradients[: last + 2, i])]) for i in range(4)]
    lines = []
    for a, trace in zip(EIGENVALUES, sizes, strict=True):
        effect = f"Step {last} multiplies this component by {1 - run.steps[last] * a:.3g}."
        lines.append(Line(trace.style, f"Eigenvalue {a:g}", trace.style, message=effect))
    panels = [
        Panel(steps, lengths, "BB's step lengths repeat Explicit's, one step later."),
        Panel(parts, sizes, "The components of the gradient plunge in turn."),
    ]
    return Picture(panels, lines)


# No longer in the lesson, but students' saved copies ask for these.


bowls = TryThis(
    """With [a condition number of 10](ten), Cauchy’s method takes 99 steps and BB takes 16. With
    [30](thirty) it is 137 against 11. Care seldom wins: BB is at least as quick from over nine
    starts in ten. Yet both methods always move straight down the gradient. All that differs is how
    far.""",
    ten=dict(condition=10, x0=(-2.7, -1.9)),
    thirty=dict(condition=30, x0=(-2.7, -1.9)),
)

cycle = TryThis(
    r"""Now follow [the cycle](cycle) by hand.
    Between $-5.236$ and $-1.236$ the secant of $\varphi'$
    has slope $1/2$, so the next step has $\lambda = 2$. As $\varphi'(-1.236) = -3.236$, it lands on
    $+5.236$. The next secant spans the steep middle, and gives your $\lambda_0$ again: we are at
    the mirror image of the start. Then add [the implicit scheme](implicit) with
    $\varepsilon_n = \lambda_{n-1}$. It uses the same formula for its steps, and it converges.""",
    cycle=dict(phi=cl.gallery.bb_cycle(), x0=-(5**0.5 + 3), first_step=3 - 5**0.5, methods=["bb"]),
    implicit=dict(
        x0=-(5**0.5 + 3), first_step=3 - 5**0.5, methods=["bb", "implicit"], estimate="previous"
    ),
)

monotone = Choice(
    r"""It is $\varphi$ that we want to lower. After the first step, which we chose, does each of
    BB’s steps lower it?""",
    options={
        Option("Yes: each step goes down the gradient", id="3b43676c"): """
            It sets off downhill. But a long step can cross the valley and climb the far side.""",
        Option(r"No: some steps raise $\varphi$", id="b72d80b9"): RIGHT,
        Option("Yes: each is Explicit’s, and that is the best on its line", id="c863d8fd"): """
            It was the best on the *previous* line. On this one it may be far too long.""",
    },
    hints=[r"On a quadratic, a step raises $\varphi$ if it is more than twice Explicit’s."],
    solution=r"""Four of them raise it. From $x_{19}$ to $x_{20}$, the height above the minimum
    grows about 70-fold. Explicit never goes up, and loses.""",
    reveal=dict(metric="gap", max_iter=40, methods=_BOTH),
)

views = TryThis(
    "Look at [the height over 40 steps](gap), or go back to [the whole race](race).",
    gap=dict(metric="gap", max_iter=40, methods=_BOTH),
    race=dict(metric="gradient", max_iter=200, methods=_BOTH),
)
