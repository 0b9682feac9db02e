"""Shekel: one of its wells in section, and Figure 4.2 of the paper."""

from dataclasses import replace

import numpy as np

from curvlab.figures.lesson08 import comparison
from curvlab.methods.results import Run
from curvlab.methods.rules import BarzilaiBorwein, Fixed, GradientDifference
from curvlab.methods.run import descend
from curvlab.objectives.catalogue import SHEKEL_WELLS, SHEKEL_WIDTHS, shekel
from curvlab.objectives.stops import linear_stops
from curvlab.plots.panel import Backdrop, Line, Panel, Picture, Trace
from curvlab.widgets.sketch import Sketch

__all__ = ["figure_4_2", "one_well"]

_WIDTH = SHEKEL_WIDTHS[0]
_LENGTHS = (150, 300, 600, 1000, 1500)


def one_well() -> Sketch:
    """A step in the well −1/(r² + 0.1), with and without the absolute value."""
    return Sketch("r", linear_stops(0.02, 1, 0.02), 0.5, well_picture)


def figure_4_2() -> Sketch:
    """Figure 4.2, with a slider for the number of steps on show."""
    runs = shekel_runs()
    return Sketch("steps", _LENGTHS, 300, lambda steps: shekel_picture(runs, round(steps)))


def well_picture(r: float) -> Picture:
    """The quadratic model at r, and where a step with h = 1 lands."""
    x, spread = np.linspace(-1, 1.5, 251), r**2 + _WIDTH
    slope, kappa = 2 * r / spread**2, (2 * _WIDTH - 6 * r**2) / spread**3
    traces = [
        Trace("curve", np.c_[x, -1 / (x**2 + _WIDTH)]),
        Trace("guide", np.c_[x, -1 / spread + slope * (x - r) + kappa * (x - r) ** 2 / 2]),
    ]
    lines = [Line("model", "Quadratic model", "guide", True, message=f"κ = {kappa:.3g}")]
    for style, label, divisor in (("rule0", "1/κ", kappa), ("explicit", "1/|κ|", abs(kappa))):
        ends = np.array([r, r - slope / divisor])
        heights = -1 / (ends**2 + _WIDTH)
        traces.append(Trace(style, np.c_[ends, heights]))
        fate = f"Lands {'lower' if heights[1] < heights[0] else 'higher'}, at r = {ends[1]:.3f}."
        lines.append(Line(style, f"Step with λ = {label}", style, True, message=fate))
    traces.append(Trace("point", np.array([[r, -1 / spread]])))
    backdrop = Backdrop(
        name="well",
        limits=((-1, 1.5), (-11, 1)),
        labels=("r", "ψ"),
        title="The deepest well, alone",
    )
    return Picture([Panel(backdrop, traces, "A narrow well, and two steps from r.")], lines)


def shekel_runs() -> dict[str, Run]:
    """The three algorithms with the settings in the caption of Figure 4.2."""
    rules = {
        "explicit": GradientDifference(h=0.1, eps=1e-5),
        "bb": BarzilaiBorwein(h=0.1, first_step=0.1),
        "fixed": Fixed(0.1),
    }
    return {
        name: descend(shekel(), (5, 0, 5, 0), rule, max_iter=_LENGTHS[-1])
        for name, rule in rules.items()
    }


def shekel_picture(runs: dict[str, Run], steps: int) -> Picture:
    """The first `steps` steps of each run."""
    shown = {name: replace(run, x=run.x[: steps + 1]) for name, run in runs.items()}
    return comparison(shown, SHEKEL_WELLS[0], ((0, steps), (1e-5, 1e2)))
