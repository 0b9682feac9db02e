"""Lesson 8, Beale: its questions and hints, then its figures."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

import curvlab as cl
from curvlab._util.lanes import Array
from curvlab.course.backdrops import chart_axes
from curvlab.course.verdicts import converges, lab_says
from curvlab.experiments.planes import planes_of
from curvlab.methods.results import Run
from curvlab.objectives.base import View
from curvlab.objectives.stops import MEDIUM, log_stops
from curvlab.pictures.model import Backdrop, Line, Panel, Picture, Trace
from curvlab.pictures.paths import LABELS
from curvlab.pictures.relief import Contours
from curvlab.questions import RIGHT, Challenge, Choice, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = ["figure_4_1", "flooded_beale", "one_length_for_all"]

longer = Choice(
    r"""With $\lambda = 10^{-5}$ the fixed step is still 5.7 away from the minimiser after 150
    steps. What will a step ten times as long do?""",
    options={
        Option("Follow the same path, ten times as fast", id="03a5cf20"): """
            It would if the slope changed little within a step. But the gradient at the start has
            length 339,000.""",
        Option("Zigzag, but get there in the end", id="f59775c4"): """
            A zigzag needs each overshoot to be smaller than the last. Here the far wall is steeper
            still.""",
        Option("Blow up within a few steps", id="c97b1d92"): RIGHT,
    },
    hints=[r"The first step has length $\lambda\lvert g\rvert$, and $\lvert g\rvert = 339000$."],
    solution="""The first step is 34 long, three times the height of the picture. It lands where
    the gradient is far larger, and after three steps the run has diverged.""",
    reveal=dict(lam=1e-4, x0=(-4, -5), metric="distance"),
)

fixed_steps = TryThis(
    r"""Something in between, then? [$\lambda = 2\cdot10^{-5}$](two) and [$4\cdot10^{-5}$](four)
    jump to a far valley, away from the star, and [$5\cdot10^{-5}$](five) diverges. Go
    [back to $10^{-5}$](paper), and plot [the step lengths](steps) to see what the other two do.""",
    two=dict(lam=2e-5, x0=(-4, -5), metric="distance"),
    four=dict(lam=4e-5, x0=(-4, -5), metric="distance"),
    five=dict(lam=5e-5, x0=(-4, -5), metric="distance"),
    paper=dict(lam=1e-5, x0=(-4, -5), metric="distance"),
    steps=dict(lam=1e-5, x0=(-4, -5), metric="step"),
)

crawl = Number(
    r"""Near the minimiser, the flattest direction has curvature 0.3. With $\lambda = 10^{-5}$,
    about how many steps divide the error in that direction by 10? You can type a number like
    2e4.""",
    answer=math.log(10) / 3e-6,
    tolerance=0.05,
    mistakes={
        1 / 3e-6: "That many steps divide it by $e$. You need 10.",
        0.9 / 3e-6: "Each step removes a share of what is *left*, so the decay is exponential.",
        10 / 3e-6: "The decay is exponential, so a factor of 10 calls for $\\ln 10$, not 10.",
        math.log(10) / 1e-5: r"Each step removes the share $\lambda\kappa$, not $\lambda$.",
    },
    hints=[
        r"Each step multiplies the error by $1 - 3\cdot10^{-6}$.",
        r"$(1 - z)^n \approx e^{-nz}$ for small $z$.",
    ],
    solution=r"$n = \ln 10/(3\cdot10^{-6})$, which is about 770,000 steps for each digit.",
)

first_step = Choice(
    r"""With $\lambda_0 = 10^{-5}$, BB comes within 0.001 at about step 61. We change only that
    first step, to $10^{-4}$. When does it get there now?""",
    options={
        Option("Within a few steps of 61", id="b0c92100"): """
            The first step decides where the second begins, and the curvature that it reads. Nothing
            makes BB forget.""",
        Option("Never", id="6300ef80"): RIGHT,
        Option("After about ten times as many steps", id="25a3acae"): r"""
            Only the first step is set by $\lambda_0$. All the others come from the curvature.""",
    },
    hints=["Where did a fixed step of that length land?"],
    solution=r"""It is flung far away, and stalls. A shorter first step matters too: with
    $10^{-6}$ it arrives at about step 78.""",
)

share = Choice(
    r"""Spread $41 \times 41$ starts over the square $[-5, 5]^2$, and give Explicit 1,000 steps from
    each. How many end within $10^{-4}$ of the minimiser?""",
    options={
        Option("All of them", id="29c88933"): """
            It is the only global minimiser. But a method sees only the slope under its feet, and
            not every slope leads there.""",
        Option("All but a few unlucky ones", id="a56643b3"): """
            The failures are not isolated. They fill whole regions.""",
        Option("About half", id="44d157f6"): RIGHT,
        Option("Hardly any: this start is special", id="d9c1f21e"): """
            It is not. Drag the start a little.""",
    },
    hints=["Look at the contours. How many valleys are there?"],
    solution="About 51% do, and 60% with BB.",
)

starts = TryThis(
    """From [(−2, 2)](valley), Explicit drops into a valley and follows it away from the minimiser.
    From [(0, 1)](saddle) it takes no step at all. Compare [the start of the race](paper).""",
    paper=dict(x0=(-4, -5)),
    valley=dict(x0=(-2, 2)),
    saddle=dict(x0=(0, 1)),
)


def _no_difference(lab: Any) -> str | None:
    if lab.phi.recipe != cl.beale().recipe or not {"explicit", "bb"} <= lab.runs.keys():
        return "Use Explicit and BB on Beale. Set up the challenge again."
    explicit, bb = lab.runs["explicit"], lab.runs["bb"]
    a, b = (math.dist(run.x[-1], (3, 0.5)) < 0.01 for run in (explicit, bb))
    if a and b:
        return "From here both end within 0.01 of it. Try a start inside the fence."
    if a:
        return "That is the other way round: Explicit ends within 0.01 of it, and BB does not."
    if not b:
        return "From here neither ends that close. Try a speck where BB’s map says “converges”."
    if converges(explicit):
        return "The lab says that Explicit converges too."
    return None if converges(bb) else f"BB ends close, but has not converged. {lab_says(bb)}"


split = Challenge(
    "Click a start from which BB converges to the minimiser, and Explicit ends over 0.01 from it.",
    start=dict(
        phi=cl.beale(),
        x0=(-4, -5),
        h=1,
        p=2,
        eps=1e-6,
        estimate="gradient",
        first_step=1e-5,
        tol=1e-8,
        max_iter=1000,
        methods=["explicit", "bb"],
    ),
    diagnose=_no_difference,
    answer=dict(x0=(-1, 2)),
    mistakes={"both end": dict(x0=(2, 2)), "neither": dict(x0=(-3, 3))},
    hints=[
        "Look for a region that Explicit loses completely.",
        "Inside the fence, BB still wins from scattered starts. Try several.",
    ],
    solution="""The start $(-1, 2)$ is one. BB does not always go downhill, and one of its wild
    steps can carry it out of the wrong valley.""",
)

ridge = Number(
    r"Put $x_2 = 1$ in Beale’s function. You will find that $x_1$ drops out. What is $\varphi$?",
    answer=14.203125,
    mistakes={
        6.375: "Square each of the three terms before you add them.",
        6.375**2: "Square first, and then add.",
        0: "The terms in $x_1$ cancel, but the three constants stay.",
    },
    hints=["In each bracket, $-x_1 + x_1 x_2^k = 0$."],
    solution="$1.5^2 + 2.25^2 + 2.625^2 = 14.203$, all along the line.",
)


# Figures


_NEAR = 1e-3
_CONSTANTS = np.array([1.5, 2.25, 2.625])
_FENCE = float(_CONSTANTS @ _CONSTANTS)
_LEVELS = (0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 13, 14, 14.2, 15, 17, 20, 30, 50)


def one_length_for_all() -> SliderFigure:
    """λκ for a fixed λ, at each point that Explicit visits on Beale."""
    return SliderFigure("λ", "step length", log_stops(1e-6, 1, MEDIUM), 1e-5, fit_picture)


def flooded_beale() -> SliderFigure:
    """The ground that lies below a given height, and the fence that parts it."""
    return SliderFigure("φ", "water level", _LEVELS, 8, flood_picture)


def figure_4_1() -> SliderFigure:
    """Figure 4.1, with a slider for the first step of BB, which the paper leaves open."""
    return SliderFigure(
        "λ₀", "BB’s first step", (1e-6, 2e-6, 5e-6, 1e-5, 2e-5, 5e-5, 1e-4), 1e-5, beale_picture
    )


@cache
def _curvatures() -> Array:
    return 1 / cl.descend(cl.beale(), (-4, -5), cl.GradientDifference(h=1, eps=1e-6)).steps


def fit_picture(lam: float) -> Picture:
    """The curve slides up and down with λ, and is taller than the gap that it should fit."""
    products = lam * _curvatures()
    n, last = np.arange(len(products)), len(products)
    traces = [
        Trace("marked region", np.array([(-2, a), (last, a), (last, b), (-2, b)]), label=label)
        for label, a, b in (("overshoots: λκ > 2", 2, 1e6), ("crawls: λκ < 0.01", 1e-7, 0.01))
    ]
    traces += [Trace("fixed", np.c_[n, products])]
    backdrop = chart_axes(
        "One step length for the whole way",
        ("point n on Explicit’s way to the minimiser", -2, last),
        ("λκ", 1e-7, 1e6),
        log="y",
    )
    over, under = (products > 2).sum(), (products < 0.01).sum()
    verdict = f"Overshoots at {over} of the {last} points, and crawls at {under}."
    return Picture(
        [Panel(backdrop, traces, "λκ spans almost six powers of ten along the way.")],
        [Line("fixed", LABELS["fixed"], "fixed", message=verdict)],
    )


def lakes(level: float) -> list[Array]:
    """Outlines of the set φ ≤ level. For each x₂, φ is a parabola in x₁, so a row is exact."""
    x2 = 1 + np.sinh(np.linspace(-2.8, 2.8, 600))  # dense near the saddle, and never quite 1
    slopes = x2[:, None] ** [1, 2, 3] - 1
    a, b = (slopes**2).sum(axis=1), slopes @ _CONSTANTS
    room = b**2 - a * (_FENCE - level)
    wet = np.flatnonzero(room >= 0)
    parted = (np.diff(wet) > 1) | ((np.diff(np.sign(x2[wet] - 1)) > 0) & (level < _FENCE))
    outlines = []
    for rows in np.split(wet, np.flatnonzero(parted) + 1):
        west, east = (
            np.c_[(side * np.sqrt(room[rows]) - b[rows]) / a[rows], x2[rows]] for side in (-1, 1)
        )
        outlines.append(np.r_[west, east[::-1], west[:1]])
    return outlines


@cache
def _lost_flow() -> Array:
    return cl.flow(cl.beale(), (-2, 2), t_end=12).x


def flood_picture(level: float) -> Picture:
    """Beale under water, with the two level lines, the saddle and a flow that is fenced in."""
    beale = cl.beale()
    (plane,) = planes_of(beale).values()
    shores = [np.clip(outline, -20, 20) for outline in lakes(level)]
    traces = [
        *(Trace("water", shore) for shore in shores),
        Trace("flow", _lost_flow()),
        Trace("curve", _lost_flow(), label="the flow from (−2, 2)"),
        Trace("marked line", np.array([(-9, 1), (9, 1)]), label="x₂ = 1"),
        Trace("marked line", np.array([(0, -9), (0, 9)]), label="x₁ = 0"),
        Trace("marked point", np.array([(0, 1)]), label="saddle"),
        Trace("marked point", np.array([(0.1, -3)]), label="the crack"),
        Trace("minimiser", np.array([(3, 0.5)])),
    ]
    backdrop = Contours(
        name="flood",
        limits=((-5.5, 5.5), (-4, 4)),
        labels=plane.labels,
        title="Beale, flooded",
        phi=beale,
        plane=plane,
    )
    state = "The water has topped the fence." if level > _FENCE else "The fence is dry."
    return Picture(
        [Panel(backdrop, traces, "Lakes on either side of two lines that cross at a saddle.")],
        [Line("water", "Water", "water", message=state)],
    )


def beale_picture(first_step: float) -> Picture:
    """The three algorithms with the settings in the caption of Figure 4.1."""
    rules = {
        "explicit": cl.GradientDifference(h=1, eps=1e-6),
        "bb": cl.BarzilaiBorwein(h=1, first_step=first_step),
        "fixed": cl.Fixed(1e-5),
    }
    runs = {
        name: cl.descend(cl.beale(), (-4, -5), rule, max_iter=150) for name, rule in rules.items()
    }
    return comparison(runs, (3, 0.5), ((0, 150), (1e-9, 1e3)))


def comparison(runs: dict[str, Run], target: Sequence[float], limits: View) -> Picture:
    """The distance to `target`: Explicit against the fixed step, and against BB."""
    point = f"({', '.join(f'{x:g}' for x in target)})"
    traces, lines = {}, []
    for name, run in runs.items():
        distance = np.hypot.reduce(run.x - target, axis=1)
        n, near = np.arange(len(distance)), np.flatnonzero(distance <= _NEAR)
        traces[name] = Trace(name, np.c_[n, distance], clock=n.astype(float))
        fate = (
            f"First within {_NEAR:g} at step {near[0]}."
            if near.size
            else f"Still {distance[-1]:.3g} away at step {n[-1]}."
        )
        lines.append(Line(name, LABELS[name], name, message=fate))
    panels = [
        Panel(
            Backdrop(
                name=rival,
                limits=limits,
                labels=("step n", f"distance to {point}"),
                title=title,
                log=(False, True),
            ),
            [traces[rival], traces["explicit"]],
            f"{title}: the distance to {point} at each step, on a log axis.",
        )
        for rival, title in (("fixed", "Against the fixed step"), ("bb", "Against BB"))
    ]
    return Picture(panels, lines)
