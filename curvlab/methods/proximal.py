"""The implicit step for any φ: a descent from x on Ψ(y) = φ(y) + |y − x|²/(2λ).

Newton's method on ∇Ψ = 0 alone may climb, or leap into another valley. Here each Newton step is
damped (Levenberg–Marquardt) until it is downhill and Ψ falls by as much as the slopes at its two
ends predict, which fails when a ridge lies between them. Nor may it leap a pole: see `poles`.

Vectors are lists of coordinates, so that a single run works on plain floats.
"""

from collections.abc import Sequence
from functools import reduce
from operator import add, sub
from typing import Any

import numpy as np

from curvlab._util.lanes import (
    ROUNDING,
    Array,
    Mask,
    Scalar,
    coordinates,
    every,
    inner,
    some,
    take,
    where,
)
from curvlab.derivatives.calculus import Calculus
from curvlab.methods.cholesky import solve_shifted
from curvlab.methods.poles import blocked, may_have_poles

MAX_TRIALS = 300
LAST_STEP = 1e-7  # a Newton step this small, relatively, leaves an error near rounding
NOISE = 16 * ROUNDING
FEW_LANES = 10  # fewer than this are faster one by one


def proximal_point(calculus: Calculus, x: Array, step: Scalar) -> tuple[Array, Mask, Scalar]:
    """The y near x with y = x − λ∇φ(y), whether it was found, and how many points were tried."""
    start = coordinates(x)
    weight = 1 / (float(step) if x.ndim == 1 else step)
    search = [start, weight, _survey(calculus, start, weight, start), 0.0]
    if x.ndim == 1:
        landing, solved, trials, _ = _descend(calculus, search, 1)
        return np.array(landing), solved, trials
    y, found, counts = np.empty_like(x), np.empty(x.shape[1], bool), np.empty(x.shape[1], int)
    pending = [(np.arange(x.shape[1]), search, 1)]
    while pending:  # lanes that have not ended go on without the others
        lanes, search, trials = pending.pop()
        y[:, lanes], found[lanes], trials, ended = _descend(calculus, search, trials)
        counts[lanes], left = trials, np.flatnonzero(np.logical_not(ended))
        groups: Any = [left] if len(left) >= FEW_LANES else left.tolist()
        pending += [(lanes[group], take(search, group), trials) for group in groups]
    return y, found, counts


def _survey(calculus: Calculus, x: list[Scalar], weight: Scalar, y: list[Scalar]) -> list[Any]:
    """y, its distance from x, Ψ(y), ∇Ψ(y), ∇φ(y) and ∇²φ(y)."""
    value, gradient, hessian = calculus.jet(y)
    moved = list(map(sub, y, x))
    pull = [weight * entry for entry in moved]
    psi = value + 0.5 * inner(pull, moved)
    return [y, _size(moved), psi, list(map(add, gradient, pull)), gradient, hessian]


def _size(vector: Sequence[Scalar]) -> Scalar:
    """The 1-norm: it has no squares to underflow."""
    return reduce(add, map(abs, vector))


def _descend(calculus: Calculus, search: list[Any], trials: int) -> tuple[Any, Mask, int, Mask]:
    """Until some lanes end: y, whether it was found, the trials, and which lanes those are.

    `search` holds x, 1/λ, the survey of the present point and the damping. It is kept up to date.
    """
    x, weight, here, damping = search
    has_poles = may_have_poles(calculus)
    while True:
        y, travelled, psi, slope, _, hessian = here
        move, pivot = solve_shifted(hessian, weight + damping, slope)
        target = list(map(sub, y, move))
        length, scale, convex = _size(move), _size(y), pivot > 0

        polished = (length <= LAST_STEP * travelled) & (length <= LAST_STEP * scale)
        if calculus.resolution:
            polished = polished | (length <= calculus.resolution * (1 + scale))
        solved = convex & (damping == 0) & (polished | (length <= NOISE * scale))
        stuck = convex & (damping > 0) & (length <= NOISE * (scale + travelled))
        ended = solved | stuck | (damping != damping) | (travelled > 1e50) | (trials >= MAX_TRIALS)
        if some(ended):
            found = solved | (_size(slope) <= 1e-7 * weight * travelled)
            landing = where(solved, target, y)
            if len(x) == 1 and some(cornered := stuck & (travelled > 100 * NOISE * scale)):
                # On a line, a descent that is stuck has reached a kink where Ψ is least.
                at_zero = cornered & (scale <= 100 * NOISE * travelled)
                landing, found = where(at_zero, [0.0], landing), found | cornered
            search[2:] = here, damping
            return landing, found, trials, ended

        there = _survey(calculus, x, weight, target)
        trials += 1
        new_psi, new_slope = there[2:4]
        fall = inner(slope, move)
        predicted = 0.5 * (fall + inner(new_slope, move))  # by the trapezoid rule
        trusted = (predicted > 0) & (abs(psi - new_psi - predicted) <= 0.3 * predicted)
        if not every(trusted):
            trusted = trusted | _passes_in_noise(calculus, here, there, length, predicted)
        accepted = convex & trusted
        if has_poles and some(accepted):
            leaps = blocked(calculus, y, target, (here[4:], there[4:]), accepted)
            accepted = accepted & np.logical_not(leaps)
        if every(accepted & (damping == 0)):
            here = there
        else:
            here = where(accepted, there, here)
            stiffness = fall / (length + 1e-300) / (length + 1e-300)
            damping = _next_damping(damping, accepted, stiffness, pivot, weight)


def _passes_in_noise(
    calculus: Calculus, here: list[Any], there: list[Any], length: Scalar, predicted: Scalar
) -> Mask:
    """Close to the solution the fall of Ψ drowns in rounding, and only slopes can be compared."""
    y, _, psi, slope = here[:4]
    new_psi, new_slope = there[2:4]
    level = (predicted > 0) & (abs(psi - new_psi) + predicted <= 16 * calculus.precision * abs(psi))
    near = max(1e-5, calculus.precision**0.5)
    closing = (length <= near * (1 + _size(y))) & (_size(new_slope) <= 0.5 * _size(slope))
    return level | closing


def _next_damping(
    damping: Scalar, accepted: Mask, stiffness: Scalar, pivot: Scalar, weight: Scalar
) -> Scalar:
    """`stiffness` is the damped curvature along the last move: tripling it cuts that to a third."""
    eased = where(3 * damping < stiffness, 0.0, damping / 4)
    raised = where(pivot > 0, damping + 2 * stiffness, 2 * (damping - pivot) + 0.1 * weight)
    return where(accepted, eased, raised)
