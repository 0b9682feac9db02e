"""Runs that keep every iterate."""

from collections.abc import Callable, Generator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from curvlab._util import checks
from curvlab._util.lanes import Array, take
from curvlab._util.tasks import complete
from curvlab.methods.batch import narrowed
from curvlab.methods.custom import as_rule
from curvlab.methods.engine import DEFAULT_TOL, Descent
from curvlab.methods.results import Evaluations, Origin, Run
from curvlab.methods.rules import Rule
from curvlab.methods.schemes import SCHEMES, explicit
from curvlab.methods.state import State
from curvlab.methods.verdict import verdict_on
from curvlab.objectives.base import Objective
from curvlab.objectives.given import with_start


def descend(
    phi: Objective | str | Callable[..., Any],
    x0: ArrayLike,
    rule: Rule | Callable[..., Any],
    scheme: str = "explicit",
    max_iter: int = 1000,
    tol: float = DEFAULT_TOL,
) -> Run:
    """Run the gradient method from x0 until |∇φ| <= tol, for at most `max_iter` steps.

    A method that fails is a result, not an exception: see `Run.status` and `Run.message`.
    """
    phi, start = with_start(phi, x0)
    rule, limits = check_single(as_rule(rule)), check_limits(scheme, max_iter, tol)
    with np.errstate(all="ignore"):
        return complete(stepwise(phi, start, rule, *limits))


def stepwise(
    phi: Objective,
    start: Array,
    rule: Rule,
    scheme: str,
    max_iter: int,
    tol: float,
    before_step: Callable[[State], bool | None] | None = None,
) -> Generator[None, None, Run]:
    """`descend` with checked arguments. If `before_step` says so, that step is the last.

    It pauses after each step. The caller silences NumPy's warnings.
    """
    descent = Descent(phi.calculus, start, rule, scheme, max_iter, tol)
    x, grad_norm, steps, spent = [start], [descent.state.grad_norm], [], [descent.evaluations]
    while descent.running:
        if before_step and before_step(descent.state):
            descent.max_iter = descent.state.n + 1
        descent.advance()
        if descent.state.n == len(x):
            x.append(descent.state.x)
            grad_norm.append(descent.state.grad_norm)
            steps.append(descent.state.previous_step)
            spent.append(descent.evaluations)
        yield
    lengths = np.array(steps, float)
    return _run(phi, rule, descent, 0, np.array(x), np.array(grad_norm), lengths, spent)


def descend_together(
    phi: Objective, starts: Array, rule: Rule, scheme: str, max_iter: int, tol: float
) -> Generator[None, None, list[Run]]:
    """What `descend` gives for each column of `starts`, in one batch that pauses at each step."""
    x = np.empty((max_iter + 1, *starts.shape))
    grad_norm, steps = np.empty((2, max_iter + 1, starts.shape[1]))
    spent = np.empty((max_iter + 1, 3, starts.shape[1]), int)
    with np.errstate(all="ignore"):
        descent = Descent(phi.calculus, starts, rule, scheme, max_iter, tol)
    x[0], grad_norm[0] = starts, descent.ledger.grad_norm
    while True:
        state, lanes = descent.state, descent.lanes
        x[state.n][:, lanes], grad_norm[state.n, lanes] = state.x, state.grad_norm
        steps[state.n, lanes] = state.previous_step if state.n else np.nan
        for row, count in zip(spent[state.n], descent.evaluations, strict=True):
            row[lanes] = count
        if not descent.running:
            break
        yield
        with np.errstate(all="ignore"):
            descent.advance()
    runs = []
    for lane, n in enumerate(descent.ledger.iterations):
        # A run that converged left the arrays before its last step could be copied from them.
        history = x[: n + 1, :, lane], grad_norm[: n + 1, lane], steps[1 : n + 1, lane]
        history[0][n], history[1][n] = descent.ledger.x[:, lane], descent.ledger.grad_norm[lane]
        history[2][n - 1 :] = descent.ledger.last_step[lane]
        with np.errstate(all="ignore"):
            runs.append(_run(phi, rule, descent, lane, *history, spent[: n + 1, :, lane]))
        yield
    return runs


def check_limits(scheme: str, max_iter: int, tol: float) -> tuple[str, int, float]:
    """The three arguments that `descend` and `descend_many` share."""
    return (
        checks.choice("scheme", scheme, SCHEMES),
        checks.count("max_iter", max_iter),
        checks.number("tol", tol, least=0),
    )


def check_single(rule: Rule) -> Rule:
    """`rule` itself, if its settings are for one run."""
    for name in varied_settings(rule):
        raise TypeError(f"{name} must be one number here; descend_many takes arrays of them.")
    return rule


def varied_settings(rule: Rule) -> dict[str, Array]:
    """The settings of `rule` that differ from run to run."""
    varied: dict[str, Array] = {}
    for name, value in vars(rule).items():
        if isinstance(value, Rule):
            varied |= {f"{name}.{key}": inner for key, inner in varied_settings(value).items()}
        elif isinstance(value, np.ndarray):
            varied[name] = value
    return varied


def _run(
    phi: Objective,
    rule: Rule,
    descent: Descent,
    lane: int,
    x: Array,
    grad_norm: Array,
    steps: Array,
    spent: Any,
) -> Run:
    ledger = descent.ledger
    spent = np.array(spent)
    spent[-1] = ledger.evaluations[:, lane]  # with what a last, failed step cost
    value = phi.calculus.value(x.T)
    own_rule = narrowed(rule, partial(take, lanes=lane))
    status, message, caveat = verdict_on(descent, lane, own_rule, x, value, grad_norm[0])
    return Run(
        x,
        np.where(np.isnan(value), np.inf, value),  # outside its domain φ counts as +∞
        grad_norm,
        steps,
        status,
        f"{message} {phi.mismatch}".strip(),
        Evaluations(*ledger.evaluations[:, lane].tolist()),
        caveat,
        evaluations_so_far=spent,
        _origin=Origin(phi, own_rule, "explicit" if descent.scheme is explicit else "implicit"),
    )
