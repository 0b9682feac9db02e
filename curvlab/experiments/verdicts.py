"""How each method fared: a few words, and behind them the full message and the cost."""

from typing import Any

import numpy as np

from curvlab._util.lanes import Array, norm
from curvlab.experiments.outcome import Outcome, out_of_sight
from curvlab.experiments.registry import METHODS
from curvlab.experiments.settings import Settings
from curvlab.methods.endings import CAVEATS
from curvlab.methods.results import Flow, Run, Status

_CAVEATS = {
    "saddle": "stops at a saddle",
    "maximum": "stops at a maximum",
    "not a minimum": "stops at no minimum",
    "flat": "stops on flat ground",
}
_FAILURES = {
    Status.MAX_ITER: "not there after {n:,} steps",
    Status.CYCLING: "cycles",
    Status.DIVERGED: "diverges",
    Status.STALLED: "stalls at step {n:,}",
    Status.UNDEFINED: "undefined at step {n:,}",
}
_FAILURES_OF_FLOW = {Status.DIVERGED: "runs off", Status.STALLED: "stalls"}
ALMOST = 1e-5  # of the view: so near a minimiser, a run that is cut short lies in its basin
_AT_REST = "It is drawn in full when the start comes to rest."


def verdicts_on(outcome: Outcome) -> dict[str, dict[str, Any]]:
    """For each method that is switched on: its result and message, and any status and cost."""
    settings, flow = outcome.settings, outcome.drawn_flow
    reports = {name: _of_run(settings, name, run) for name, run in outcome.runs.items()}
    if flow is not None:
        reports["flow"] = _of_flow(settings, flow)
    elif "flow" in settings.methods:
        reports["flow"] = {"result": "…", "message": _AT_REST}
    for report in reports.values():
        report["message"] = in_course_terms(report["message"])
    return reports


def in_course_terms(message: str) -> str:
    """A message that stands alone uses the paper's names. A page has the course's."""
    # No control sets the tolerance, so advice to raise it would not help.
    message = message.replace(", so raise tol", "").replace("raise tol or the", "try a longer")
    return message.replace("|∇φ|", "|g|").replace("hypothesis (H)", "the funnel condition (H)")


def destination(point: Array) -> str:
    """A minimiser, and whether one decimal names it exactly."""
    exact = np.abs(point - point.round(1)).max() < 1e-7
    return f"converges {'to' if exact else 'near'} {_place(point)}"


def _place(point: Array) -> str:
    shown = [f"{round(x, 1) + 0:g}".replace("-", "−") for x in point[:4].tolist()]
    return shown[0] if len(point) == 1 else f"({', '.join(shown + ['…'] * (len(point) > 4))})"


def _of_run(settings: Settings, name: str, run: Run) -> dict[str, Any]:
    n = len(run.steps)
    if run.status is Status.CONVERGED:
        result = _arrival(settings, run, f"in {n:,} step{'s' * (n != 1)}")
    elif run.status is Status.MAX_ITER and n < settings.max_iter:
        far = norm(run.x[-2] - run.x[0]) > out_of_sight(settings)  # where `draft` looked
        place = "far out of sight" if far else "at a minimiser"
        return {"result": f"{place} by step {n:,}…", "message": _AT_REST}
    elif run.status is Status.MAX_ITER and run.value[-1] > run.value[0]:
        result = f"above its start after {n:,} steps"
    elif run.status is Status.MAX_ITER and _is_almost_there(settings, run.x[-1]):
        result = f"almost there after {n:,} steps"
    else:
        result = _FAILURES[run.status].format(n=n)
    counts = zip(run.evaluations, ("value", "gradient", "Hessian"), strict=True)
    cost = ", ".join(f"{count:,} {what}{'s' * (count > 1)}" for count, what in counts if count)
    facts = {"status": run.status.value, "result": result, "message": run.message}
    return facts | {"cost": cost, "rule": "" if name in settings.rules else METHODS[name].formula}


def _is_almost_there(settings: Settings, end: Array) -> bool:
    if settings.phi.dim == 1:  # which has no basin map to agree with
        return False
    width = np.ptp(settings.slice.view, axis=1).max()
    return bool((norm((settings.phi.minimisers - end).T) <= ALMOST * width).any())


def _of_flow(settings: Settings, flow: Flow) -> dict[str, Any]:
    """The flow, judged as the runs are: by |∇φ| <= tol within the time of the last step."""
    tol, h, last = settings.tol, settings.h, settings.max_iter * settings.h
    logs = np.log(np.maximum(flow.grad_norm, 1e-300))
    arrived = np.flatnonzero(flow.grad_norm <= tol)
    status, message = flow.status, flow.message
    if arrived.size and arrived[0] > 0:
        around = [arrived[0], arrived[0] - 1]
        time = np.interp(np.log(max(tol, 1e-300)), logs[around], flow.t[around])
        if time <= last:
            reached = f"Reaches |g| = {tol:g} at t = {time:.3g}, the time of step {time / h:.0f}"
            # A flow that goes on from there has only met flat ground.
            caveat = "flat" if status is Status.DIVERGED else flow.caveat
            result = _CAVEATS.get(caveat) or _arrival(settings, flow, f"at t = {time:.3g}")
            message = f"{reached}{CAVEATS[caveat]}."
            return {"status": Status.CONVERGED.value, "result": result, "message": message}
    if flow.t[-1 - (status is Status.CONVERGED)] > last and status is not Status.DIVERGED:
        slope = np.exp(np.interp(last, flow.t, logs))
        message = f"At t = {last:.3g}, the time of step {settings.max_iter}, |g| = {slope:.2g}."
        status, result = Status.MAX_ITER, f"still moving at t = {last:.3g}"
    elif status is Status.CONVERGED:
        result = _arrival(settings, flow, f"at t = {flow.t[max(len(flow.t) - 2, 0)]:.3g}")
    else:
        result = _FAILURES_OF_FLOW.get(status, "still moving" if status == "max_iter" else status)
    return {"status": status.value, "result": str(result), "message": message}


def _arrival(settings: Settings, result: Run | Flow, when: str) -> str:
    if result.caveat:
        return _CAVEATS[result.caveat]
    minimisers, end = settings.phi.minimisers, result.x[-1]
    if len(minimisers) < 2:
        return f"converges {when}"
    nearest = minimisers[norm((minimisers - end).T).argmin()]
    near = norm(nearest - end) < 0.02 * np.ptp(settings.phi.view)
    return f"{destination(nearest if near else end)} {when}"
