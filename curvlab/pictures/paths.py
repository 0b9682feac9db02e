"""Runs and the flow in one form, so that every panel treats them alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from curvlab._util.lanes import Array
from curvlab.experiments.outcome import Outcome
from curvlab.experiments.registry import METHODS
from curvlab.experiments.settings import Settings
from curvlab.methods.results import Flow, Run, Status
from curvlab.pictures.model import Backdrop, Trace
from curvlab.pictures.palette import LIGHT

LABELS = {name: method.label for name, method in METHODS.items()}
_ALONG = np.linspace(0, 1, 257)


@dataclass(frozen=True, eq=False)
class Path:
    """Point i belongs to step n[i]. For the flow that is t/h."""

    method: str
    style: str
    n: Array
    x: Array
    result: Run | Flow

    def trace(self, points: Array) -> Trace:
        """A trace of as many of its first points as are given."""
        return Trace(self.style, points, self.n[: len(points)], self.method)

    @property
    def label(self) -> str:
        """Its name on the picture. Only a built-in method has the style of its own name."""
        return LABELS.get(self.method, self.method) if self.style == self.method else self.method

    @property
    def failed(self) -> bool:
        """Whether it ended before its time, or at a point that is no minimum."""
        result = self.result
        return result.status not in (Status.CONVERGED, Status.MAX_ITER) or bool(result.caveat)


def traces_of(
    backdrop: Backdrop, paths: list[Path], place: Callable[[Path], Array], named: bool = False
) -> list[Trace]:
    """Each path at the points that `place` gives it, with a cross where one has failed."""
    traces = [path.trace(place(path)) for path in paths]
    outlines = [_outline(backdrop, trace) for trace in traces]
    for i, (path, outline) in enumerate(zip(paths, outlines, strict=True)):
        swell = min(sum(_covers(upper, outline) for upper in outlines[i + 1 :]), 2)
        label = path.label if named else ""
        traces[i] = replace(traces[i], swell=swell, label=label)
    ends = [
        Trace(f"{path.style} end", trace.points[-1:], trace.clock[-1:], path.method)
        for path, trace in zip(paths, traces, strict=True)
        if path.failed and trace.clock is not None
    ]
    return traces + ends


def _outline(backdrop: Backdrop, trace: Trace) -> Array | None:
    """Evenly spaced points of a run, as complex fractions of the panel."""
    if trace.style == "flow" or len(trace.points) < 2:  # the flow is wide enough already
        return None
    points = backdrop.fractions(trace.points).clip(-0.1, 1.1).view(complex)[:, 0]
    length = np.zeros(len(points))
    np.abs(points[1:] - points[:-1]).cumsum(out=length[1:])
    return np.interp(length[-1] * _ALONG, length, points)


def _covers(upper: Array | None, lower: Array | None) -> bool:
    if upper is None or lower is None:
        return False
    gaps = np.abs(lower[::16, None] - upper).min(axis=1)
    return bool(np.count_nonzero(gaps < 0.006) > 0.7 * len(gaps))


def label_of(settings: Settings, method: str) -> str:
    """A method's name in the results."""
    return method if method in settings.rules else LABELS.get(method, method)


def style_of(settings: Settings, method: str) -> str:
    """The name of a method's style in the palette."""
    return f"rule{list(settings.rules).index(method)}" if method in settings.rules else method


def paths_of(outcome: Outcome) -> list[Path]:
    """In the order of drawing: the flow and the rivals underneath, the student's rules on top."""
    settings, flow = outcome.settings, outcome.drawn_flow
    paths = [
        Path(name, style_of(settings, name), *_iterates(settings, run), run)
        for name, run in outcome.runs.items()
    ]
    if flow is not None:
        with np.errstate(over="ignore"):
            paths.append(Path("flow", "flow", np.minimum(flow.t / settings.h, 1e30), flow.x, flow))
    return sorted(paths, key=lambda path: list(LIGHT.styles).index(path.style))


def _iterates(settings: Settings, run: Run) -> tuple[Array, Array]:
    """A run that overflows from inside the view gets one more point, to show it leaving."""
    x = run.x
    if run.status is Status.DIVERGED:
        centre, width = np.mean(settings.phi.view, axis=1), np.ptp(settings.phi.view)
        if np.abs(x[-1] - centre).max() < width:
            downhill = -settings.phi.gradient(x[-1]) / run.grad_norm[-1]
            x = np.vstack([x, x[-1] + 20 * width * downhill])
    return np.arange(len(x), dtype=float), x
