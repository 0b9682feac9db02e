"""The two estimates of the curvature of x⁴: what they measure, and how far off they are."""

import numpy as np

from curvlab.lanes import Array, Scalar
from curvlab.objectives.stops import COARSE, MEDIUM, log_stops
from curvlab.plots.panel import Backdrop, Line, Panel, Picture, Trace
from curvlab.widgets.sketch import Sketch

__all__ = ["estimate_errors", "probes"]

_EXACT = "Exact curvature"
_BY_GRADIENTS, _BY_VALUES = "Gradient difference (20)", "Value difference (24)"


def probes() -> Sketch:
    """The secant behind (20) and the parabola behind (24), on x⁴ at x = 1, as ε moves."""
    return Sketch("ε", log_stops(0.001, 0.25, MEDIUM), 0.15, probes_picture)


def estimate_errors() -> Sketch:
    """The relative error of (20) and (24) against ε, as x moves towards the minimiser of x⁴."""
    return Sketch("x", log_stops(0.001, 1, COARSE), 1, errors_picture)


def estimates(x: float, eps: Scalar) -> tuple[Scalar, Scalar]:
    """κ by (20) and (24). The rules would refuse an estimate that is noise; this shows it."""
    reach = eps * 4 * x**3
    by_gradients = (4 * (x + reach) ** 3 - 4 * x**3) / reach
    by_values = ((x + reach) ** 4 + (x - reach) ** 4 - 2 * x**4) / reach**2
    return by_gradients, by_values


def probes_picture(eps: float) -> Picture:
    """Each estimate beside the exact tangent or parabola that it stands for."""
    by_gradients, by_values = estimates(1, eps)
    x, probed = np.linspace(-0.2, 2.2, 121), 1 + 4 * eps * np.array([-1, 0, 1])
    ends = np.array([-1, 3])  # out of sight, so that the line's markers are too
    central_slope = (probed[2] ** 4 - probed[0] ** 4) / (8 * eps)
    slopes = [
        Trace("curve", np.c_[x, 4 * x**3]),
        Trace("guide", np.c_[x, 4 + 12 * (x - 1)]),
        Trace("explicit", np.c_[ends, 4 + by_gradients * (ends - 1)]),
        Trace("point", np.c_[probed[1:], 4 * probed[1:] ** 3]),
    ]
    values = [
        Trace("curve", np.c_[x, x**4]),
        Trace("guide", np.c_[x, 1 + 4 * (x - 1) + 6 * (x - 1) ** 2]),
        Trace("rule2", np.c_[x, 1 + (central_slope + by_values * (x - 1) / 2) * (x - 1)][::5]),
        Trace("point", np.c_[probed, probed**4]),
    ]
    return Picture(
        [
            _probe_panel("φ′", "Two gradients give a secant", (-6, 36), slopes),
            _probe_panel("φ", "Three values give a parabola", (-3, 18), values),
        ],
        [
            Line("exact", _EXACT, "guide", True, message="κ = 12"),
            Line("20", _BY_GRADIENTS, "explicit", True, message=f"κ ≈ {by_gradients:.4f}"),
            Line("24", _BY_VALUES, "rule2", True, message=f"κ ≈ {by_values:.4f}"),
        ],
    )


def _probe_panel(name: str, title: str, heights: tuple[float, float], traces: list[Trace]) -> Panel:
    backdrop = Backdrop(name=name, limits=((-0.2, 2.2), heights), labels=("x", name), title=title)
    return Panel(backdrop, traces, f"The graph of {name}. {title}.")


def errors_picture(x: float) -> Picture:
    """Both errors at x, on logarithmic axes."""
    eps: Array = np.geomspace(1e-16, 1, 97)
    errors = [np.abs(kappa / (12 * x**2) - 1) for kappa in estimates(x, eps)]
    backdrop = Backdrop(
        name="errors",
        limits=((1e-16, 1), (1e-11, 1e2)),
        labels=("ε", "relative error in κ"),
        title="Rounding on the left, truncation on the right",
        log=(True, True),
    )
    traces = [Trace("explicit", np.c_[eps, errors[0]]), Trace("rule2", np.c_[eps, errors[1]])]
    lines = [
        Line(label, label, trace.style, True, message=f"At ε = 10⁻⁶ its error is {error[60]:.0e}.")
        for label, trace, error in zip((_BY_GRADIENTS, _BY_VALUES), traces, errors, strict=True)
    ]
    return Picture([Panel(backdrop, traces, "Each error falls with ε, then rises again.")], lines)
