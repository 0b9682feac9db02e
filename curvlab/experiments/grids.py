"""The runs behind the maps: one for each cell of a grid of starts, or of settings."""

import math
from collections.abc import Generator
from typing import Any, TypeAlias

import numpy as np

from curvlab._util.lanes import Array, norm
from curvlab.experiments.registry import METHODS, tunings_of
from curvlab.experiments.settings import Settings
from curvlab.experiments.sliders import Slider, slider_for
from curvlab.experiments.step_rules import method
from curvlab.methods.many import descend_many_in_slices
from curvlab.methods.results import ManyRuns
from curvlab.objectives.base import View
from curvlab.objectives.power import Power

Work: TypeAlias = Generator[float, None, ManyRuns]


def basin_runs(settings: Settings, name: str, limits: View, size: int) -> Work:
    """One method from size × size starts in the plane on show. Row 0 is the lowest."""
    grid = np.meshgrid(*(centres(*side, size) for side in limits))
    return _runs(settings, name, settings.slice.lift(np.stack(grid, axis=-1)))


def phase_runs(settings: Settings, name: str, axis: str, size: int) -> Work:
    """One method from the present start, over the ranges of its `phase_axes`."""
    across, up = phase_axes(settings, name, axis)
    varied = {across.name: _along(across, size), up.name: _along(up, size)[:, None]}
    starts = np.broadcast_to(settings.x0, (size, size, settings.phi.dim))
    return _runs(settings, name, starts, **varied)


def phase_axes(settings: Settings, name: str, axis: str) -> list[Slider]:
    """The sliders across and upwards: h, and p or ε. A rival that has no h has its own instead."""
    own = name in settings.rivals and "h" not in METHODS[name].shares
    return [slider_for(settings, key) for key in (tunings_of(name) if own else ("h", axis))]


@np.errstate(all="ignore")
def threshold(settings: Settings, p: Array) -> Array | None:
    """On |x|^a, the h at which θ = h·a^(p−2)·|x₀|^((a−1)(p−2))/(a−1) equals 2 (Section 4.2)."""
    if not isinstance(power := settings.phi.calculus, Power):
        return None
    slope = norm(power.gradient(np.array(settings.x0)))
    return np.clip(2 * (power.a - 1) / slope ** (p - 2), 1e-300, 1e300)


def centres(low: float, high: float, size: int, log: bool = False) -> Array:
    """The values that a row of cells stands for. They are short, so that they can be typed."""
    shares = (np.arange(size) + 0.5) / size
    exact = low * (high / low) ** shares if log else low + (high - low) * shares
    return np.array([rounded(value, low, high, log) for value in exact.tolist()])


def rounded(value: float, low: float, high: float, log: bool) -> float:
    """With no more digits than a hand can aim on this axis: it moves by under 1/600 of that."""
    if log:
        return float(f"{value:.3g}")
    return round(value, 2 - math.floor(math.log10((high - low) / 3))) + 0.0


def _along(slider: Slider, size: int) -> Array:
    return centres(*slider.range, size, slider.is_logarithmic)


def _runs(settings: Settings, name: str, starts: Array, **varied: Any) -> Work:
    rule, scheme = method(settings, name, **varied)
    return descend_many_in_slices(
        settings.phi, starts, rule, scheme, settings.max_iter, settings.tol
    )
