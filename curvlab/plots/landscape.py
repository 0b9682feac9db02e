"""The left-hand panels: φ itself, with the paths on it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.path import Path as Outline

from curvlab.experiments.planes import Plane
from curvlab.experiments.settings import Settings
from curvlab.lanes import Array
from curvlab.objectives.base import Objective, View
from curvlab.plots.palette import Theme
from curvlab.plots.panel import Backdrop, Panel, Trace
from curvlab.plots.paths import Path

LEVELS = 16
BREADTH = 0.86  # of a plane beside a history, which makes better use of the width


@dataclass(frozen=True, kw_only=True)
class Graph(Backdrop):
    """The graph of a function of one variable."""

    phi: Objective

    def paint(self, ax: Axes, theme: Theme) -> None:
        x = np.linspace(*ax.get_xlim(), 801)
        ax.plot(*self.points(self.fractions(np.c_[x, self.phi(x)])).T, c=theme.ink, lw=1.1)


@dataclass(frozen=True, kw_only=True)
class Contours(Backdrop):
    """Level curves of φ in a plane."""

    phi: Objective
    plane: Plane
    grid: bool = False

    def paint(self, ax: Axes, theme: Theme) -> None:
        limits = ax.get_xlim(), ax.get_ylim()
        u, v, height = sample(self.phi, self.plane, limits, 121 if self.rough else 241)
        shared = height[::2, ::2] if len(height) == 241 else height  # or the levels would differ
        finite = shared[np.isfinite(shared)]
        if not finite.size or finite.min() == finite.max():
            return
        # Level k encloses a share (k/N)² of the view: evenly spaced rings, however steep φ is.
        levels = np.unique(np.quantile(finite, np.linspace(0, 1, LEVELS + 1) ** 2.2))
        ramp = LinearSegmentedColormap.from_list("", [theme.low, theme.high])
        shades, inner = ramp(np.linspace(0, 1, len(levels))), levels[1:-1]
        # Matplotlib's own tracer, without `contourf`, whose colour maps cost more than the tracing.
        whole = "ChunkCombinedCode"
        tracer = contour_generator(u, v, height, line_type=whole, fill_type=whole)
        bands = tracer.multi_filled([-np.inf, *inner, np.inf])
        _add_outlines(ax, bands, facecolors=shades, edgecolors="none", antialiaseds=False, zorder=0)
        ink = {"facecolors": "none", "edgecolors": theme.contour, "linewidths": 0.6}
        _add_outlines(ax, tracer.multi_lines(inner), **ink, zorder=0.5)


def _add_outlines(ax: Axes, traced: list[Any], **style: Any) -> None:
    outlines = [
        Outline(np.empty((0, 2))) if points is None else Outline(points, codes)
        for (points,), (codes,) in traced
    ]
    ax.add_collection(PathCollection(outlines, **style), autolim=False)


def sample(phi: Objective, plane: Plane, limits: View, count: int) -> tuple[Array, Array, Array]:
    """φ on a grid over these limits, clipped so that differences of it cannot overflow."""
    count = count if phi.dim <= 20 else 61
    u, v = np.meshgrid(*(np.linspace(low, high, count) for low, high in limits))
    return u, v, np.clip(phi(plane.lift(np.stack([u, v], axis=-1))), -1e150, 1e150)


def landscape_panels(settings: Settings, paths: list[Path], rough: bool) -> list[Panel]:
    """In one dimension the graph of φ and x against t; otherwise the contours in a plane."""
    if settings.phi.dim == 1:
        return [_graph_panel(settings, paths), _time_panel(settings, paths)]
    return [_contour_panel(settings, paths, rough)]


def marks(settings: Settings, place: Callable[[Array], Array]) -> list[Trace]:
    """The minimisers and the start."""
    start = np.array([settings.x0])
    return [Trace("minimiser", place(settings.phi.minimisers)), Trace("start", place(start))]


def _contour_panel(settings: Settings, paths: list[Path], rough: bool) -> Panel:
    phi, plane = settings.phi, settings.slice
    title = phi.name
    if phi.dim > 2:
        exact = all(plane.holds(path.x) for path in paths)
        title = f"Slice {plane.title}; " + ("paths lie in it" if exact else "paths projected")
    backdrop = Contours(
        name="landscape",
        limits=landscape_limits(settings),
        labels=plane.labels,
        title=title,
        square=settings.view is None,
        picks="xy",
        breadth=BREADTH,
        phi=phi,
        plane=plane,
        rough=rough,
    )
    traces = [path.trace(backdrop.until_gone(plane.project(path.x))) for path in paths]
    description = f"Contours of {phi.name} with the path of each method. {title}."
    return Panel(backdrop, traces + marks(settings, plane.project), description)


def _graph_panel(settings: Settings, paths: list[Path]) -> Panel:
    phi = settings.phi
    x_range, *y_range = landscape_limits(settings)
    backdrop = Graph(
        name="landscape",
        limits=(x_range, y_range[0] if y_range else _heights(phi, x_range)),
        labels=(phi.variables[0], f"φ({phi.variables[0]})"),
        title=_titled(settings),
        picks="x",
        phi=phi,
    )

    def on_graph(x: Array) -> Array:
        return np.c_[x, np.nan_to_num(phi(x), nan=backdrop.limits[1][0])]

    traces = [path.trace(on_graph(path.x)) for path in paths]
    description = f"The graph of {backdrop.title} with the iterates of each method on it."
    return Panel(backdrop, traces + marks(settings, on_graph), description)


def _time_panel(settings: Settings, paths: list[Path]) -> Panel:
    name = settings.phi.variables[0]
    whole = (-0.04 * settings.t_end, settings.t_end), landscape_limits(settings)[0]
    backdrop = Backdrop(
        name="time",
        limits=settings.zoom.get("time", whole),
        labels=("t = nh", name),
        title=f"{name} against time",
        picks="y",
    )
    traces = [path.trace(np.c_[path.n * settings.h, path.x]) for path in paths]
    start = Trace("start", np.array([[0, settings.x0[0]]]))
    return Panel(backdrop, [*traces, start], f"{name} against t = nh for each method.")


def landscape_limits(settings: Settings) -> View:
    """The view that was chosen, or else the objective's, widened if the start lies well outside."""
    if settings.view:
        return settings.view
    start = np.array(settings.x0)
    one = settings.phi.dim == 1
    view = settings.phi.view if one else settings.slice.view
    limits = []
    for (low, high), x in zip(view, start if one else settings.slice.project(start), strict=True):
        x, width = float(np.clip(x, -1e100, 1e100)), high - low
        slack = 0 if one else 0.1 * width
        if not low - slack <= x <= high + slack:
            low, high = min(low, x - 0.1 * (high - x)), max(high, x + 0.1 * (x - low))
        limits.append((low, high))
    return tuple(limits)


def _titled(settings: Settings) -> str:
    labelled = (f"{p.label} = {p.value:g}" for p in settings.phi.parameters.values())
    return ", ".join([settings.phi.name, *labelled])


@lru_cache(maxsize=4)
def _heights(phi: Objective, x_range: tuple[float, float]) -> tuple[float, float]:
    """A range for φ that leaves out its steepest flanks, where nothing would be seen."""
    values = phi(np.linspace(*x_range, 401))
    values = np.clip(values[np.isfinite(values)], -1e150, 1e150)
    if not values.size:
        return 0.0, 1.0
    base, top = np.quantile(values, [0.05, 0.8])
    low = max(values.min(), base - 3 * (top - base))
    high = min(values.max(), top + 0.2 * (top - low))
    if x_range[0] <= phi.start[0] <= x_range[1] and np.isfinite(phi(phi.start)):
        high = max(high, min(phi(phi.start), 1e150))
    margin = 0.07 * (high - low) if high - low > 1e-9 * abs(high) + 1e-290 else abs(high) + 1
    return float(low - margin), float(high + margin)
