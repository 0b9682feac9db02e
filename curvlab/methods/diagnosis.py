"""Telling the endings apart, lane by lane."""

from typing import Any

import numpy as np

from curvlab._util.lanes import LARGE_DIMENSION, ROUNDING, Array, Mask, Scalar, norm, some
from curvlab.derivatives.calculus import Calculus
from curvlab.methods.batch import Batch, narrowed
from curvlab.methods.endings import Ending
from curvlab.methods.rules import Curvature
from curvlab.methods.state import State

LONGEST_PERIOD = 32
TAIL = LONGEST_PERIOD + 2  # iterates needed to see two in a row come back
FAR = 1e3  # times the size of the start
LARGEST_ERROR = 0.01  # a gradient that is less certain than this cannot show convergence


def tail_length(x: Array) -> int:
    """Huge iterates are too dear to keep so many of. Eight still show a period of up to 6."""
    return TAIL if len(x) <= LARGE_DIMENSION else 8


def within_error(batch: Batch) -> Mask:
    """Whether an inexact gradient has become small, and no larger than its own error."""
    state, calculus = batch.state, batch.state.phi.calculus
    # Without these limits, a function that is all noise would pass anywhere.
    largest_error = np.maximum(1e-6 * batch.start_slope, LARGEST_ERROR)
    limit = np.maximum(1e-6 * batch.start_slope, min(10 * calculus.resolution, LARGEST_ERROR))
    small = np.asarray(state.grad_norm <= limit)
    if small.any():
        only = batch.only(small)
        error = calculus.gradient_error(only(state.x), only(state.gradient))
        small[small.copy()] = (only(state.grad_norm) <= error) & (error <= only(largest_error))
    return small[()]


def why_level(batch: Batch, level: Mask, ending: Ending) -> Any:
    """The gradient seems to vanish. That is `ending`, unless rounding has hidden the slope."""
    calculus = batch.state.phi.calculus
    if not calculus.resolution:
        return ending
    hidden = calculus.hides_slope(batch.only(level)(batch.state.x))
    return _first((hidden, Ending.COARSE_VALUES), (True, ending))


def why_no_step(batch: Batch, failed: Mask, step: Scalar) -> Any:
    """The rule gave λ = 0, ∞ or NaN. The exact curvature tells a flat φ from a lost estimate."""
    only = batch.only(failed)
    # The narrowed state has a meter of its own: the diagnosis is no part of the method's cost.
    state, rule = batch.state.narrowed(only), narrowed(batch.rule, only).core
    step, start_size, start_slope = only([step, batch.start_size, batch.start_slope])
    exact = state.curvature
    estimate = rule.curvature(state) if isinstance(rule, Curvature) else exact
    # Thrown far up a straight wall, a run finds no curvature. The cause is the throw.
    thrown = (state.x_norm > FAR * start_size) & (state.grad_norm >= start_slope)
    return _first(
        (thrown & ((exact == 0) | (estimate == 0)), Ending.ESCAPED),
        (exact == 0, Ending.FLAT),
        (estimate == 0, Ending.ESTIMATE_LOST),
        (~np.isfinite(exact), Ending.NO_CURVATURE),
        (~np.isfinite(estimate), Ending.BAD_PROBE),
        (np.isinf(step) & (state.grad_norm > 1), Ending.OVERFLOW),
        (True, Ending.STEP_OUT_OF_RANGE),
    )


def why_no_move(batch: Batch, failed: Mask, new: State, found: Mask) -> Any:
    """The step to `new` cannot be kept."""
    x, target, grad_norm, found = batch.only(failed)([batch.state.x, new.x, new.grad_norm, found])
    far = ~(norm(target) < 1e6 * (1 + norm(x)))
    unsolved = np.logical_not(found)
    return _first(
        (unsolved & far, Ending.BOTTOMLESS),
        (unsolved, batch.rule.dead_end),
        (norm(target - x) == 0, Ending.NO_MOVE),
        (np.isnan(grad_norm) & ~far, Ending.LEFT_DOMAIN),
        (True, Ending.OVERFLOW),
    )


def at_last_step(batch: Batch) -> tuple[Any, Any]:
    """The ending of a run that used all its steps, and its period (0 if it has none)."""
    tail, growth = batch.tail, batch.state.grad_norm / batch.start_slope
    last = tail[-1]
    period = np.zeros(last.shape[1:], int)
    if len(tail) < 4:
        return period + Ending.CUT_SHORT, period
    stride = norm(last - tail[-2]) + norm(tail[-2] - tail[-3])
    slack = 1e-8 * stride
    for candidate in range(len(tail) - 2, 1, -1):
        # Two iterates must come back, because Barzilai–Borwein remembers the previous one.
        if some(abs(last[0] - tail[-1 - candidate][0]) <= slack):  # a cheap first look
            miss = norm(last - tail[-1 - candidate]) + norm(tail[-2] - tail[-2 - candidate])
            period = np.where(miss <= slack, candidate, period)
    size = norm(last)
    far = np.asarray(
        (size > FAR * batch.start_size) & (growth > 1e3) & (len(tail) == tail_length(last))
    )
    receding = np.zeros_like(far)
    if far.any():
        receding[far] = _receding(batch.state.phi.calculus, [x[..., far] for x in tail])
    ending = _first(
        (stride <= 64 * ROUNDING * size, Ending.JITTER),
        (period > 0, Ending.CYCLE),
        (receding, Ending.ESCAPED),
        (True, Ending.CUT_SHORT),
    )
    return ending, period


def _receding(calculus: Calculus, tail: list[Array]) -> Mask:
    """Whether the iterates move outwards, and not on a long way down to a minimiser."""
    sizes = np.array([norm(x) for x in tail])
    climbing = calculus.value(tail[-1]) > calculus.value(tail[-3])
    endless = keeps_falling(calculus, tail[-1], tail[-1] - tail[-3])
    return (sizes[2:] > sizes[:-2]).all(axis=0) & (climbing | endless)


def keeps_falling(calculus: Calculus, x: Array, stride: Array) -> Mask:
    """Whether φ never turns up again, from x onwards to a billion strides like this one."""
    ahead = x[..., None] + stride[..., None] * 2.0 ** np.arange(-4, 30)
    values = calculus.value(ahead.reshape(len(x), -1)).reshape(ahead.shape[1:])
    return ~(np.diff(values) > 1e-9 * abs(values[..., :-1])).any(axis=-1)


def _first(*cases: tuple[Mask, Ending]) -> Any:
    result: Any = 0
    for holds, ending in reversed(cases):  # np.select takes several times as long
        result = np.where(holds, int(ending), result)
    return result
