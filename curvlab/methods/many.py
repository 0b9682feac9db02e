"""Many runs at once, keeping only how each one ends."""

from collections.abc import Callable, Generator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from curvlab._util import checks
from curvlab._util.lanes import Array, take
from curvlab._util.tasks import complete
from curvlab.methods.batch import narrowed
from curvlab.methods.custom import Custom, as_rule
from curvlab.methods.endings import Ending
from curvlab.methods.engine import DEFAULT_TOL, Descent
from curvlab.methods.results import ManyRuns, Status
from curvlab.methods.rules import Rule
from curvlab.methods.run import check_limits, varied_settings
from curvlab.methods.schemes import scheme_storage
from curvlab.methods.stationary import caveat_at
from curvlab.objectives.base import Objective
from curvlab.objectives.given import as_objective

# Coordinates in one batch. Fewer leave NumPy's overhead to dominate. With more, the allocator hands
# memory back to the system at each step, and pays for it again in page faults.
BLOCK = 40_000
STORAGE = 1_000_000  # other numbers in one batch, such as the entries of its Hessians
STATUS_OF = np.array([None, *(ending.status for ending in Ending)], dtype=object)


def descend_many(
    phi: Objective | str,
    starts: ArrayLike,
    rule: Rule | Callable[..., Any],
    scheme: str = "explicit",
    max_iter: int = 1000,
    tol: float = DEFAULT_TOL,
) -> ManyRuns:
    """`descend` from each row of `starts`. Memory grows with the runs, not with their steps.

    The rule's settings may be arrays. They broadcast against the starts as in NumPy, so one start
    goes with many values of h.
    """
    return complete(descend_many_in_slices(as_objective(phi), starts, rule, scheme, max_iter, tol))


def descend_many_in_slices(
    phi: Objective,
    starts: ArrayLike,
    rule: Rule | Callable[..., Any],
    scheme: str,
    max_iter: int,
    tol: float,
) -> Generator[float, None, ManyRuns]:
    """`descend_many`, pausing after each step to report the share of the work that is done."""
    limits = check_limits(scheme, max_iter, tol)
    points, rule, shape = _line_up(phi.dim, starts, as_rule(rule))
    total = len(points)
    x, grad_norm = np.empty_like(points), np.empty(total)
    iterations, ending = np.empty((2, total), int)
    storage = max(rule.storage(phi.dim) + scheme_storage(scheme, phi.calculus), 1)
    width = min(max(BLOCK // phi.dim, 64), max(STORAGE // storage, 1))
    if isinstance(rule.core, Custom):  # a student's rule is written for a single run
        width = 1
    for first in range(0, total, width):
        lanes = np.arange(first, min(first + width, total))
        chosen = first if width == 1 else lanes
        rule_of_block = narrowed(rule, partial(take, lanes=chosen))
        with np.errstate(all="ignore"):
            descent = Descent(phi.calculus, points[chosen].T, rule_of_block, *limits)
        while descent.running:
            left = len(descent.lanes) * (1 - descent.state.n / max_iter)
            yield (first + len(lanes) - left) / total
            with np.errstate(all="ignore"):
                descent.advance()
        ledger = descent.ledger
        x[lanes], grad_norm[lanes] = ledger.x.T, ledger.grad_norm
        iterations[lanes], ending[lanes] = ledger.iterations, ledger.ending
    status = STATUS_OF[ending]

    @np.errstate(all="ignore")
    def caveats() -> NDArray[np.object_]:
        found = np.full(total, "", object)
        for run in np.flatnonzero(status == Status.CONVERGED):
            found[run] = caveat_at(phi.calculus, x[run], points[run])
        return found.reshape(shape)

    return ManyRuns(
        x.reshape(*shape, phi.dim),
        grad_norm.reshape(shape),
        iterations.reshape(shape),
        status.reshape(shape),
        _caveats=caveats,
    )


def _line_up(dim: int, starts: ArrayLike, rule: Rule) -> tuple[Array, Rule, tuple[int, ...]]:
    """One row of starts and one entry of each varied setting for every run, and their shape."""
    points = checks.finite_array("starts", starts)
    if dim == 1 and (points.ndim < 2 or points.shape[-1] != 1):
        points = points[..., None]
    if points.shape[-1:] != (dim,):
        raise ValueError(f"starts must have shape (k, {dim}), but has shape {points.shape}.")
    varied = varied_settings(rule)
    shapes = {"starts": points.shape[:-1]} | {name: v.shape for name, v in varied.items()}
    try:
        shape = np.broadcast_shapes((1,), *shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {size}" for name, size in shapes.items())
        raise ValueError(f"The numbers of runs do not match: {listed}.") from None

    def spread(setting: Any) -> Any:
        return np.broadcast_to(setting, shape).ravel() if type(setting) is np.ndarray else setting

    return np.broadcast_to(points, (*shape, dim)).reshape(-1, dim), narrowed(rule, spread), shape
