"""What h does to the zigzag of Cauchy's method."""

import numpy as np

from curvlab.methods.many import descend_many
from curvlab.methods.rules import Curvature
from curvlab.objectives.gallery import bowl
from curvlab.objectives.stops import linear_stops
from curvlab.plots.panel import Backdrop, Line, Panel, Picture, Trace
from curvlab.widgets.sketch import Sketch

__all__ = ["steps_against_h"]

_H = np.array(linear_stops(0.1, 1.9, 0.02))


def steps_against_h() -> Sketch:
    """The steps that the explicit method needs on a quadratic, from Cauchy's worst start."""
    return Sketch("K", (2, 5, 10, 20, 50, 100), 50, steps_picture)


def steps_picture(condition: float) -> Picture:
    """One run for each h, from (2, 2/K) until |∇φ| ≤ 1e-8."""
    start = (2, 2 / condition)
    steps = descend_many(bowl(condition, 0), start, Curvature(_H), max_iter=2000).iterations
    cauchy, shorter = steps[_H == 1][0], np.median(steps[(_H >= 0.7) & (_H < 1)])
    backdrop = Backdrop(
        name="steps",
        limits=((0, 2), (10, 2000)),
        labels=("h", "steps"),
        title="Steps until |∇φ| ≤ 10⁻⁸",
        log=(False, True),
    )
    traces = [Trace("explicit", np.c_[_H, steps]), Trace("point", np.array([[1.0, cauchy]]))]
    typical = f"The median for 0.7 ≤ h < 1 is {shorter:.0f} steps."
    lines = [
        Line("explicit", "Explicit", "explicit", True, message=typical),
        Line("cauchy", "Cauchy, h = 1", "point", True, message=f"{cauchy} steps."),
    ]
    return Picture([Panel(backdrop, traces, "The number of steps for each h.")], lines)
