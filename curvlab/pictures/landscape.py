"""The panels of φ itself, with the paths on it."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from curvlab._util.lanes import Array
from curvlab.experiments.settings import Settings
from curvlab.notation.printing import superscript
from curvlab.objectives.base import Objective
from curvlab.objectives.power import Power
from curvlab.pictures.framing import landscape_limits
from curvlab.pictures.model import Backdrop, Panel, Trace
from curvlab.pictures.paths import Path, traces_of
from curvlab.pictures.relief import Contours, Graph


def landscape_panels(settings: Settings, paths: list[Path], rough: bool) -> list[Panel]:
    """In one dimension the graph of φ and x against t; otherwise the contours in a plane."""
    if settings.phi.dim == 1:
        return [_graph_panel(settings, paths), _time_panel(settings, paths)]
    return [_contour_panel(settings, paths, rough)]


def landmarks(settings: Settings, place: Callable[[Array], Array]) -> list[Trace]:
    """The minimisers and the start."""
    start = np.array([settings.x0])
    return [Trace("minimiser", place(settings.phi.minimisers)), Trace("start", place(start))]


def marked(settings: Settings) -> list[Trace]:
    """What the lesson points out."""
    traces = []
    for label, points in settings.marks.items():
        kind = "point" if len(points) == 1 else "region" if points[0] == points[-1] else "line"
        traces.append(Trace(f"marked {kind}", np.array(points), label=label))
    return traces


def _contour_panel(settings: Settings, paths: list[Path], rough: bool) -> Panel:
    phi, plane = settings.phi, settings.slice
    title = phi.name
    if phi.dim > 2:
        exact = plane.holds(np.vstack([settings.x0, *(path.x for path in paths)]))
        title = f"Slice {', '.join(plane.labels)}; " + (
            "paths lie in it" if exact else "paths projected"
        )
    backdrop = Contours(
        name="landscape",
        limits=landscape_limits(settings),
        labels=plane.labels,
        title=title,
        square=settings.view is None,
        picks="xy",
        phi=phi,
        plane=plane,
        rough=rough,
    )
    traces = traces_of(
        backdrop, paths, lambda path: backdrop.until_gone(plane.project(path.x)), True
    )
    description = f"Contours of {phi.name} with the path of each method. {plane.title or title}."
    return Panel(
        backdrop, marked(settings) + traces + landmarks(settings, plane.project), description
    )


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

    traces = traces_of(backdrop, paths, lambda path: on_graph(path.x), True)
    description = f"The graph of {backdrop.title} with the iterates of each method on it."
    return Panel(backdrop, marked(settings) + traces + landmarks(settings, on_graph), description)


def _time_panel(settings: Settings, paths: list[Path]) -> Panel:
    name = settings.phi.variables[0]
    end = settings.t_end if settings.keeps_time else settings.max_iter
    span, heights = (-0.04 * end, end), landscape_limits(settings)[0]
    tick, clock = (settings.h, "t = nh") if settings.keeps_time else (1, "step n")
    if "time" in settings.zoom:  # which is always kept as times
        (first, last), heights = settings.zoom["time"]
        span = first * (tick / settings.h), last * (tick / settings.h)
    backdrop = Backdrop(
        name="time",
        limits=(span, heights),
        labels=(clock, name),
        title=f"{name} against time" if settings.keeps_time else f"{name} at each step",
        picks="y",
    )
    traces = traces_of(backdrop, paths, lambda path: np.c_[path.n * tick, path.x], True)
    start = Trace("start", np.array([[0, settings.x0[0]]]))
    return Panel(backdrop, [*traces, start], f"{name} against {clock} for each method.")


def _titled(settings: Settings) -> str:
    calculus = settings.phi.calculus
    if isinstance(calculus, Power) and calculus.a % 2 == 0:
        return f"x{superscript(round(calculus.a))}"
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
