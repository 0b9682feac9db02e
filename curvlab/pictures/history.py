"""The panel of progress: how a measure of progress falls, on a log axis."""

import math
from functools import lru_cache

import numpy as np

from curvlab import theory
from curvlab._util.lanes import ROUNDING, Array, norm
from curvlab.experiments.settings import Settings
from curvlab.experiments.step_rules import method
from curvlab.methods.results import Flow, Run, Status
from curvlab.methods.rules import pace
from curvlab.objectives.base import Objective
from curvlab.pictures.model import Backdrop, Panel, Trace
from curvlab.pictures.paths import Path, traces_of

LABELS = {"gradient": "|g| = |∇φ|", "distance": "|x − x*|", "gap": "φ − φ*", "step": "λₙ"}
TITLES = {
    "gradient": "Size of the gradient",
    "distance": "Distance to the minimiser",
    "gap": "Height above the minimum",
    "step": "Step length λ",
}
CLOCK_LABELS = {"n": "step n", "t": "t = nh", "evaluations": "evaluations"}
_DEAREST_STEP = 20  # evaluations; a line search or an implicit step seldom averages more
BOUNDED_METRICS = ("gradient", "distance")


def history_panel(settings: Settings, paths: list[Path], bounds: dict[str, theory.Bound]) -> Panel:
    """The chosen metric for every path, and the bounds that apply."""
    phi, metric = settings.phi, settings.metric
    by_cost = settings.clock == "evaluations"
    costs = {
        path.method: path.result.evaluations_so_far.sum(axis=1)
        for path in paths
        if by_cost and isinstance(path.result, Run)
    }
    if by_cost:  # the flow has none
        paths = [path for path in paths if path.method in costs]
    title = TITLES[metric]
    if metric == "distance" and settings.target:
        title = f"Distance to ({', '.join(f'{x:g}' for x in settings.target[:4])})"
    elif metric in ("distance", "gap"):
        if not len(phi.minimisers):
            title, paths = "No minimiser is known", []
        elif phi.minimisers_are_numerical:
            title += " (found numerically)"
    backdrop = Backdrop(
        name="history",
        limits=settings.zoom.get(
            "history", (_span(settings), _range(phi, metric, settings.tol, settings.x0))
        ),
        labels=(CLOCK_LABELS[settings.clock], LABELS[metric]),
        title=title,
        log=(by_cost, True),
    )
    n = np.arange(settings.max_iter + 1, dtype=float)

    def timed(name: str, n: Array, values: Array) -> Array:
        times = costs[name] if by_cost else n * (settings.h if settings.clock == "t" else 1)
        return np.array([times[: len(values)], values[: len(times)]]).T

    def place(path: Path) -> Array:
        return timed(path.method, path.n, _measure(settings, path))

    with np.errstate(all="ignore"):
        traces = [
            Trace(
                f"{name} bound",
                timed(name, n, _promised(bound, metric, n)),
                label="ceiling",
            )
            for name, bound in bounds.items()
            if bound.applies
        ]
        traces += traces_of(backdrop, paths, place, named=True)
    return Panel(backdrop, traces, f"{title} against {backdrop.labels[0]}, on a log axis.")


def bounds_of(settings: Settings) -> dict[str, theory.Bound]:
    """What the paper promises for the two schemes, if the overlay is on."""
    if not (settings.bound and settings.metric in BOUNDED_METRICS):
        return {}
    names = [name for name in ("explicit", "implicit") if name in settings.methods]
    return {
        name: theory.bound(settings.phi, settings.x0, *method(settings, name)) for name in names
    }


def _span(settings: Settings) -> tuple[float, float]:
    """Steps differ tenfold in their cost, so evaluations get a log axis."""
    if settings.clock == "evaluations":
        return 0.85, _DEAREST_STEP * (settings.max_iter + 1.0)
    end = settings.max_iter if settings.clock == "n" else settings.t_end
    return -0.02 * end, 1.02 * end


def _promised(bound: theory.Bound, metric: str, n: Array) -> Array:
    return bound.grad_norm(n) if metric == "gradient" else bound.distance(n)


def _measure(settings: Settings, path: Path) -> Array:
    phi, result = settings.phi, path.result
    x, grad_norm = result.x, result.grad_norm
    if isinstance(result, Flow) and result.status is Status.CONVERGED:
        x, grad_norm = x[:-1], grad_norm[:-1]  # its rest is below what the solver resolves
    if settings.metric == "gradient":
        return grad_norm
    if settings.metric == "gap":
        return phi(x) - phi(phi.minimisers[0])
    if settings.metric == "distance":
        return norm((x - (settings.target or _aim(phi, x[-1]))).T)
    if isinstance(result, Flow):  # the step that (3) would take from each point of the flow
        curvature = phi.calculus.curvature(x.T, phi.gradient(x).T / grad_norm)
        return settings.h * pace(grad_norm, settings.p) / np.abs(curvature)
    return result.steps


def _aim(phi: Objective, end: Array) -> Array:
    """Of the lowest minimisers, the one nearest to where the run ended."""
    values = phi(phi.minimisers)
    lowest = phi.minimisers[values <= values[0] + 1e-9 * (1 + abs(values[0]))]
    return lowest[norm((lowest - end).T).argmin()]


@lru_cache(maxsize=16)
def _range(phi: Objective, metric: str, tol: float, x0: tuple[float, ...]) -> tuple[float, float]:
    """Whole decades that depend on φ, not on the sliders: the axes stand still in a drag."""
    low, high = _typical(phi, metric, max(tol, 1e-290) if tol else 1e-16)
    if metric != "step" and (metric == "gradient" or len(phi.minimisers)):
        high = max(high, _at(phi, metric, np.array([x0]))[0])
    top = math.ceil(math.log10(np.clip(high, 1e-280, 1e290)) + 0.3)
    return 10.0 ** min(math.floor(math.log10(max(low, 1e-300))), top - 2), 10.0**top


@np.errstate(all="ignore")
def _at(phi: Objective, metric: str, x: Array) -> Array:
    if metric == "gradient":
        values = norm(phi.gradient(x).T)
    elif metric == "gap":
        values = phi(x) - phi(phi.minimisers[0])
    elif metric == "distance":
        values = norm((x - phi.minimisers[0]).T)
    else:
        gradient = phi.gradient(x).T
        values = 1 / np.abs(phi.calculus.curvature(x.T, gradient / norm(gradient)))
    return np.where(np.isfinite(values), values, 0.0)


@lru_cache(maxsize=16)
def _typical(phi: Objective, metric: str, tol: float) -> tuple[float, float]:
    """The metric's range over the view, and on the way in to where |∇φ| falls to `tol`."""
    low, high = np.transpose(phi.view)
    x = np.random.default_rng(0).uniform(low, high, (64, phi.dim))
    if len(phi.minimisers):
        centre = phi.minimisers[0]
        inward = centre + np.geomspace(1, 1e-15, 31)[:, None] * (x[0] - centre)
        x = np.vstack([x, inward[_at(phi, "gradient", inward) > tol / 30]])
    elif metric in ("distance", "gap"):
        return 1e-8, 1.0
    values = _at(phi, metric, x)
    values = values[values > 0] if values.any() else np.ones(1)
    if metric == "gradient":
        return tol / 10, values.max()
    if metric == "step":
        return min(values.min(), phi.defaults.lam) / 100, 10 * values.max()
    floor = ROUNDING * abs(phi(phi.minimisers[0])) if metric == "gap" else 0
    return max(values.min(), floor), values.max()
