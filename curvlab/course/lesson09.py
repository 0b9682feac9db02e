"""Lesson 9, Shekel: its questions and hints, then its figures."""

import math
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

import curvlab as cl
from curvlab.course.backdrops import graph_of
from curvlab.course.lesson08 import comparison
from curvlab.course.verdicts import not_converged
from curvlab.experiments.planes import Plane
from curvlab.methods.results import Run
from curvlab.objectives.base import Objective
from curvlab.objectives.catalogue import SHEKEL_WELLS, SHEKEL_WIDTHS
from curvlab.objectives.stops import linear_stops
from curvlab.pictures.model import Line, Panel, Picture, Trace
from curvlab.pictures.relief import Contours
from curvlab.questions import RIGHT, Challenge, Choice, Formula, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = ["bottom_of_the_well", "figure_4_2", "one_well", "parabola_in_a_well"]

_START = (5, 0, 5, 0)

pull = Choice(
    """The point marked $(9, 1)$ is equally far from two wells, and one is four times as deep as the
    other. Where does the run from there end?""",
    options={
        Option("In the deep well", id="a41bea72"): """
            From that far away it pulls less than 1% harder than the shallow one. And there are
            three more wells.""",
        Option("In the shallow well", id="7a79361f"): RIGHT,
        Option("On the ridge between them", id="cfc14927"): """
            That would need a perfect balance among all five wells.""",
    },
    hints=["From far away, does a narrow well’s depth show? Which well is the next nearest?"],
    solution="""The two pulls differ by less than 1%, and the well at $(8, 8)$ tips the balance
    towards the shallow one.""",
    reveal=dict(x0=(9, 1, 9, 1)),
)

planes = TryThis(
    """Cut along [the plane of $x_1$ and $x_2$](axes), through the deepest well: of the other
    four, only their stars’ shadows remain. In [the plane of $x_1$ and $x_3$](diagonal) the run lies
    on the diagonal, as those two stay equal. Now go [back to the plane of the run](mirror).""",
    axes=dict(plane="x1,x2", x0=_START),
    diagonal=dict(plane="x1,x3", x0=_START),
    mirror=dict(plane="x1=x3,x2=x4", x0=_START),
)

rim = Formula(
    r"At what distance $r$ from its centre does the curvature $\psi''$ of a well change sign?",
    answer="sqrt(c/3)",
    symbols={"c": (0.1, 0.4)},
    mistakes={
        "c/3": "That is $r^2$.",
        "sqrt(c)": "There the well has half its depth. The sign changes further in.",
        "sqrt(3c)": "Solve $6r^2 = 2c$ again: the 3 belongs underneath.",
    },
    hints=["The denominator is positive, so look at the numerator."],
    solution=r"$2c - 6r^2 = 0$ at $r = \sqrt{c/3}$. For the deepest well that is 0.18.",
)

sign = Choice(
    r"Suppose that we used $\lambda = h/\kappa$ where $\kappa < 0$. What would the step do?",
    options={
        Option("Go downhill, but too far", id="35703f26"): r"""
            Look at the sign of $\lambda$ in $x - \lambda g$.""",
        Option("Go uphill, away from the well", id="f8a2e955"): RIGHT,
        Option("Head for the lowest point of the parabola", id="478a263a"): """
            A parabola that bends downwards has no lowest point. Its vertex is its top.""",
    },
    hints=[r"The step is $-\lambda g$, and $g$ points uphill."],
    solution=r"""$\lambda$ is negative, so the step goes *up* the gradient, towards the top of the
    parabola.""",
)

wells = TryThis(
    """Start from [(2, 0)](low), [(9, 7)](high), [(2, 8)](left) or [(9, 1)](corner), or click
    anywhere. Each of these four runs converges, and each to a different well.""",
    low=dict(x0=(2, 0, 2, 0)),
    high=dict(x0=(9, 7, 9, 7)),
    left=dict(x0=(2, 8, 2, 8)),
    corner=dict(x0=(9, 1, 9, 1)),
)


def _not_quick(lab: Any) -> str | None:
    if lab.phi.recipe != cl.shekel().recipe or "explicit" not in lab.runs or lab.x0 != _START:
        return "Use Explicit on Shekel, from (5, 0, 5, 0). Set up the challenge again."
    run = lab.runs["explicit"]
    if math.dist(run.x[-1], (4, 4, 4, 4)) > 0.5:
        return "It does not end in the deepest well. Watch where its longest step lands."
    if run.status == "max_iter":
        return "It is in the right well, but has not converged when its steps run out."
    return not_converged(run, within=70)


hurry = Challenge(
    """With $h = 0.1$, Explicit needs 268 steps. From the same start, make it converge to the
    deepest well in at most 70.""",
    start=dict(
        phi=cl.shekel(),
        x0=_START,
        h=0.1,
        p=2,
        eps=1e-5,
        tol=1e-8,
        max_iter=300,
        estimate="gradient",
        methods=["explicit", "flow"],
    ),
    diagnose=_not_quick,
    answer=dict(h=0.4),
    mistakes={
        "does not end": dict(h=1),
        "converges, but takes": dict(h=0.2),
        "not converged": dict(h=0.05),
        "from (5, 0, 5, 0)": dict(x0=(4, 3, 4, 3)),
    },
    hints=["The flow needs a time of about 28, and each step covers a time $h$."],
    solution=r"""$h = 0.4$ takes 58 steps. Beyond that it is a matter of luck: $h = 0.6$ works too,
    but $h = 0.5$ ends in the well at $(6, 6, 6, 6)$, and $h = 1$ in the one at $(8, 8, 8, 8)$. Near
    the rim $\kappa$ is almost 0, so a step can be long enough to fly over the well.""",
)

onwards = Choice(
    "Explicit goes on to converge at step 268. What does its curve do between now and then?",
    options={
        Option("It carries on down the same straight line", id="1093cf4a"): """
            The gradient does. But this curve is the distance to a point that we chose.""",
        Option("It bends down, ever more steeply", id="2a71f3e2"): """
            With $h = 0.1$ a step removes only a tenth of what is left, however near it is.""",
        Option("It dips, rises again, and goes level", id="352bd1cc"): RIGHT,
    },
    hints=["“Converges” is about the gradient. Is that what the picture plots?"],
    solution="It comes closest near step 125, and then moves *away*. So does BB.",
)

floor = Choice(
    "Explicit and BB level off at the same distance. Why?",
    options={
        Option("Rounding spoils the estimate of the curvature", id="117cc00e"): """
            That would stop the gradient from falling too, and that reaches $10^{-8}$.""",
        Option("With $h = 0.1$ the steps become too short", id="20b24d0f"): """
            Each step still removes a tenth of what is left. On a log axis that is a straight line,
            not a floor.""",
        Option("The minimiser is not quite at $(4, 4, 4, 4)$", id="6941ae4a"): RIGHT,
    },
    hints=["Two different methods stop at the same distance. What do they have in common?"],
    solution="""Both have converged, and to the same point. It is the point that we measure from
    that is slightly off.""",
)

offset = Number(
    r"""At $(4, 4, 4, 4)$ the other four wells give a gradient of length 0.0391. The curvature there
    is $\psi''(0)$ with $c = 0.1$, in every direction. How far does a step with $h = 1$ move from
    there?""",
    answer=0.0391 / 200,
    mistakes={
        0.0391 / 20: r"$\psi''(0) = 2c/c^3 = 2/c^2$.",
        0.0391 / 100: r"A factor 2 is missing from $\psi''(0)$.",
        1 / 200: r"That is $\lambda$. The step moves by $\lambda\lvert g\rvert$.",
        0.0391 * 200: "A stiffer well gives way less. Divide by the curvature.",
    },
    hints=[r"$\psi''(0) = 200$.", r"One step with $h = 1$ has length $\lvert g\rvert/\kappa$."],
    solution=r"""$0.0391/200 = 1.96\cdot10^{-4}$. That step ends at the bottom of the well, so its
    length is the floor in the figure.""",
)


# Figures


_WIDTH = SHEKEL_WIDTHS[0]
_RIM = math.sqrt(_WIDTH / 3)
_DISTANCES = linear_stops(0.02, 1, 0.02)
_LENGTHS = (100, 150, 300, 600, 1000, 1500)


def parabola_in_a_well() -> SliderFigure:
    """The parabola that fits the well −1/(r² + 0.1) at r."""
    return SliderFigure("r", "distance", _DISTANCES, 0.4, parabola_picture)


def one_well() -> SliderFigure:
    """A step in the same well, with and without the absolute value."""
    return SliderFigure("r", "distance", _DISTANCES, 0.4, well_picture)


def figure_4_2(steps: int = 300) -> SliderFigure:
    """Figure 4.2, with a slider for the number of steps on show."""
    runs = shekel_runs()
    return SliderFigure(
        "n", "steps shown", _LENGTHS, steps, lambda n: shekel_picture(runs, round(n))
    )


def bottom_of_the_well() -> SliderFigure:
    """Explicit's last steps, ever closer up."""
    return SliderFigure("×", "magnification", (1, 3, 10, 30, 100, 300, 1000), 30, bottom_picture)


@cache
def _well() -> Objective:
    return cl.objective(f"-1/(x^2 + {_WIDTH})")


def _slope_and_curvature(r: float) -> tuple[float, float]:
    spread = r**2 + _WIDTH
    return 2 * r / spread**2, (2 * _WIDTH - 6 * r**2) / spread**3


def parabola_picture(r: float) -> Picture:
    """The well, and the parabola with its height, slope and curvature at r."""
    x, height = np.linspace(-1, 1.5, 251), -1 / (r**2 + _WIDTH)
    slope, kappa = _slope_and_curvature(r)
    traces = [
        Trace("threshold", np.c_[x, height + slope * (x - r) + kappa * (x - r) ** 2 / 2]),
        Trace("point", np.array([[r, height]])),
    ]
    backdrop = graph_of(_well(), "The deepest well, alone", ("r", -1, 1.5), ("ψ", -11, 1))
    return Picture(
        [Panel(backdrop, traces, "A narrow well, and the parabola that fits it at r.")],
        [Line("model", "Parabola", "threshold", message=f"κ = {kappa:.3g}".replace("-", "−"))],
    )


def well_picture(r: float) -> Picture:
    """The same, with the rim, and where a step with h = 1 lands."""
    fitted, (slope, kappa) = parabola_picture(r), _slope_and_curvature(r)
    (panel,), lines = fitted.panels, list(fitted.lines)
    inside = np.array([(-_RIM, -11), (_RIM, -11), (_RIM, 1), (-_RIM, 1)])
    traces = [Trace("marked region", inside, label="inside the rim"), *panel.traces]
    for style, label, divisor in (("rule0", "1/κ", kappa), ("explicit", "1/|κ|", abs(kappa))):
        ends = np.array([r, r - slope / divisor])
        heights = -1 / (ends**2 + _WIDTH)
        traces.append(Trace(style, np.c_[ends, heights]))
        fate = f"Lands {'lower' if heights[1] < heights[0] else 'higher'}, at r = {ends[1]:.3f}."
        lines.append(Line(style, f"λ = {label}", style, message=fate.replace("-", "−")))
    return Picture([Panel(panel.backdrop, traces, "A narrow well, and two steps from r.")], lines)


@cache
def _round_the_centre() -> tuple[Objective, Plane]:
    """Shekel in the plane of the run, with the origin at the centre of the deepest well."""
    phi = cl.objective(
        " ".join(
            f"- 1/(2(x + {4 - a})^2 + 2(y + {4 - b})^2 + {width})".replace("+ -", "- ")
            for (a, b, *_), width in zip(SHEKEL_WELLS, SHEKEL_WIDTHS, strict=True)
        )
    )
    return phi, Plane("", ((0,), (1,)), ("x₁ − 4", "x₂ − 4"), (0.0, 0.0), ((-1, 1), (-1, 1)))


def bottom_picture(magnification: float) -> Picture:
    """Unmagnified, the view is about as wide as the well."""
    (phi, plane), reach = _round_the_centre(), 0.3 / magnification
    traces = [
        Trace("explicit", shekel_runs()["explicit"].x[:, :2] - 4, label="Explicit"),
        Trace("marked point", np.zeros((1, 2)), label="centre"),
        Trace("minimiser", cl.shekel().minimisers[:1, :2] - 4),
    ]
    backdrop = Contours(
        name="bottom",
        limits=((-reach, reach), (-reach, reach)),
        labels=plane.labels,
        title="The bottom of the deepest well",
        square=True,
        phi=phi,
        plane=plane,
    )
    return Picture([Panel(backdrop, traces, "The run passes the centre and ends beyond it.")])


@cache
def shekel_runs() -> dict[str, Run]:
    """The three algorithms with the settings in the caption of Figure 4.2."""
    rules = {
        "explicit": cl.GradientDifference(h=0.1, eps=1e-5),
        "bb": cl.BarzilaiBorwein(h=0.1, first_step=0.1),
        "fixed": cl.Fixed(0.1),
    }
    return {
        name: cl.descend(cl.shekel(), (5, 0, 5, 0), rule, max_iter=_LENGTHS[-1])
        for name, rule in rules.items()
    }


def shekel_picture(runs: dict[str, Run], steps: int) -> Picture:
    """The first `steps` steps of each run."""
    shown = {name: replace(run, x=run.x[: steps + 1]) for name, run in runs.items()}
    return comparison(shown, SHEKEL_WELLS[0], ((0, steps), (1e-5, 1e2)))


# Saved copies of the lesson still ask for this.

distance = Number(
    "In the picture the start is at $(5, 0)$ and the deepest well at $(4, 4)$. How far apart are "
    "they in four dimensions?",
    answer=math.sqrt(34),
    mistakes={
        math.sqrt(17): "That is the distance on the screen. Each axis stands for two coordinates.",
        34: "That is the square of the distance.",
        2 * math.sqrt(17): "It is the *squared* distance that doubles.",
    },
    hints=["The points are $(5, 0, 5, 0)$ and $(4, 4, 4, 4)$."],
    solution=r"""$\sqrt{1 + 16 + 1 + 16} = \sqrt{34} = 5.83$. Every length in this plane is $\sqrt2$
    times what it seems, so shapes and angles are true.""",
)
