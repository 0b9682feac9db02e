"""Runs and the flow in one form, so that every panel treats them alike."""

from dataclasses import dataclass

import numpy as np

from curvlab.experiments.outcome import Outcome
from curvlab.experiments.settings import Settings
from curvlab.lanes import Array
from curvlab.methods.results import Flow, Run, Status
from curvlab.plots.palette import LIGHT
from curvlab.plots.panel import Trace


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


def style_of(settings: Settings, method: str) -> str:
    """The name of a method's style in the palette."""
    return f"rule{list(settings.rules).index(method)}" if method in settings.rules else method


def paths_of(outcome: Outcome) -> list[Path]:
    """In the order of drawing: the flow underneath, the student's own rules on top."""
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
    centre, width = np.mean(settings.phi.view, axis=1), np.ptp(settings.phi.view)
    if run.status is Status.DIVERGED and np.abs(x[-1] - centre).max() < width:
        x = np.vstack([x, x[-1] - 20 * width * (settings.phi.gradient(x[-1]) / run.grad_norm[-1])])
    return np.arange(len(x), dtype=float), x
