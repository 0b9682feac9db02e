"""The implicit step as a crossing point and as a minimum."""

import numpy as np

from curvlab.methods.rules import Curvature
from curvlab.methods.run import descend
from curvlab.objectives.power import power
from curvlab.objectives.stops import FINE, log_stops
from curvlab.plots.panel import Backdrop, Line, Panel, Picture, Trace
from curvlab.widgets.sketch import Sketch

__all__ = ["resolvent"]

_SPAN = (-1.4, 1.4)


def resolvent() -> Sketch:
    """One explicit and one implicit step on x⁴ from 1."""
    return Sketch("h", log_stops(0.2, 100, FINE), 2, resolvent_picture)


def resolvent_picture(h: float) -> Picture:
    """Both steps lie on the line of height (1 − y)/λ."""
    phi, y = power(4), np.linspace(*_SPAN, 281)
    explicit, implicit = (
        descend(phi, 1, Curvature(h), scheme, max_iter=1) for scheme in ("explicit", "implicit")
    )
    lam, far, near = explicit.steps[0], explicit.x[1, 0], implicit.x[1, 0]
    slope, values = explicit.grad_norm[0], phi(y[:, None])
    crossing = [
        Trace("curve", np.c_[y, phi.gradient(y[:, None])]),
        Trace("threshold", np.c_[y, (1 - y) / lam]),
        Trace("guide", np.array([[1, 0], [1, slope], [far, slope]])),
        Trace("explicit", np.array([[far, slope], [far, 0]])),
        Trace("implicit", np.array([[near, implicit.grad_norm[1]], [near, 0]])),
        Trace("point", np.array([[1.0, 0]])),
    ]
    lowest = implicit.value[1] + (near - 1) ** 2 / (2 * lam)
    tethered = [
        Trace("curve", np.c_[y, values]),
        Trace("threshold", np.c_[y, values + (y - 1) ** 2 / (2 * lam)]),
        Trace("implicit", np.array([[near, lowest], [near, implicit.value[1]]])),
        Trace("point", np.array([[1.0, 1]])),
    ]
    slopes = Backdrop(
        name="slopes",
        limits=(_SPAN, (-2, 5)),
        labels=("y", "slope"),
        title="φ′(y), and the dashed line (1 − y)/λ",
    )
    heights = Backdrop(
        name="heights",
        limits=(_SPAN, (-0.1, 2)),
        labels=("y", "height"),
        title="φ(y), and dashed with (y − 1)²/(2λ) added",
    )
    panels = [
        Panel(slopes, crossing, "A falling line crosses the rising graph of the derivative once."),
        Panel(heights, tethered, "The implicit step minimises φ plus a penalty for moving."),
    ]
    lines = [
        Line(name, name.capitalize(), name, True, message=f"λ = {lam:.3g} takes 1 to {end:.3g}.")
        for name, end in (("explicit", far), ("implicit", near))
    ]
    return Picture(panels, lines)
