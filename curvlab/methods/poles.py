"""Whether a move would leap a pole of φ, or a gap in its domain.

The two ends of a move can look innocent, as 3 and −10 do on x + 1/x². A formula says where to look:
at the zeros of its divisors, and of what stands under its roots and logarithms. A Python function
has to give itself away by its curvature. Either way the suspect is then examined closely, because
sin(x)/x has no pole.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import numpy as np

from curvlab._util.lanes import Array, Mask, Scalar, dot, inner, norm, some
from curvlab.derivatives.calculus import Calculus
from curvlab.derivatives.callables import Callables

if TYPE_CHECKING:  # sympy loads slowly, and a run on |x|^a or a quadratic needs none
    from curvlab.derivatives.compiled import Compiled

Vector: TypeAlias = Sequence[Scalar]
Ends: TypeAlias = tuple[Sequence[Any], Sequence[Any]]  # ∇φ and ∇²φ at both ends of a move
Score: TypeAlias = Callable[[Array, Array], Array]  # at points (d, k, n), along directions (d, k)

ZOOMS = 15  # each by a factor of 8
SAMPLES = np.linspace(-1, 1, 17)
OFF_CENTRE = np.pi / 6  # so that no sample is exactly the 0 of sin(x)/x
DISTANCES = 10.0 ** -np.arange(1, 8)


def _is_formula(calculus: Calculus) -> TypeGuard["Compiled"]:
    return calculus.is_formula


@lru_cache(maxsize=64)
def _divisors(calculus: "Compiled") -> list["Compiled"]:
    from curvlab.derivatives.divisors import divisors

    return list(map(calculus.alike, divisors(calculus.expression, calculus.variables)))


def may_have_poles(calculus: Calculus) -> bool:
    """False if φ is known to be finite everywhere, which spares the search."""
    if _is_formula(calculus):
        return bool(_divisors(calculus))
    return isinstance(calculus, Callables)


def blocked(calculus: Calculus, y: Vector, target: Vector, ends: Ends, among: Mask) -> Mask:
    """Whether a pole or a gap lies between y and `target`, in the lanes `among`."""
    move = [b - a for a, b in zip(y, target, strict=True)]
    found = among & False
    for suspect, score in _suspects(calculus, y, target, ends, move):
        if some(suspect := suspect & among & np.logical_not(found)):
            lanes = np.flatnonzero(suspect)
            start, step = (np.reshape(v, (len(y), -1))[:, lanes] for v in (y, move))
            hit = np.zeros(np.size(suspect), bool)
            hit[lanes] = _examine(calculus, score, start, step)
            found = found | (hit if np.ndim(suspect) else bool(hit[0]))
    return found


def _suspects(
    calculus: Calculus, y: Vector, target: Vector, ends: Ends, move: Vector
) -> list[tuple[Mask, Score]]:
    if _is_formula(calculus):
        return [
            (_may_vanish(divisor, y, target, move), _nearness(divisor))
            for divisor in _divisors(calculus)
        ]
    (slope, bend), (new_slope, new_bend) = (_along(move, *end) for end in ends)
    unexplained = abs(new_slope - slope - (bend + new_bend) / 2)
    odd = unexplained > 0.1 * abs(new_bend - bend) + 1e-6 * (abs(slope) + abs(new_slope))
    long = inner(move, move) > 1e-12 * inner(y, y)
    return [(odd & long, lambda points, u: _oddity(_curvatures(calculus, points, u)))]


def _oddity(samples: Array) -> Array:
    return abs(samples - np.median(samples, axis=1, keepdims=True))


def _along(move: Vector, gradient: Vector, hessian: Any) -> tuple[Scalar, Scalar]:
    """f′(0) and f″(0), where f(t) is the function at y + t·move."""
    if type(hessian) is np.ndarray:
        v = np.array(move)
        return inner(gradient, move), dot(np.einsum("ij...,j...->i...", hessian, v), v)
    return inner(gradient, move), inner([inner(row, move) for row in hessian], move)


def _may_vanish(divisor: "Compiled", y: Vector, target: Vector, move: Vector) -> Mask:
    """A convex function stays above its tangent, and a concave one above its chord."""
    value, gradient, hessian = divisor.jet(y)
    slope, bend = _along(move, gradient, hessian)
    end = divisor.value(np.array(target))
    clear = (value * end > 0) & (value * (value + slope) > 0)
    return np.logical_not(clear & (value * (value + slope + bend / 2) > 0))


def _nearness(divisor: "Compiled") -> Score:
    def score(points: Array, _: Array) -> Array:
        values = _values(divisor, points)
        changes_sign = np.diff(np.sign(values), prepend=np.sign(values[:, :1])) != 0
        return np.where(changes_sign, np.inf, 1 / abs(values))

    return score


def _examine(calculus: Calculus, score: Score, start: Array, step: Array) -> Mask:
    """Zoom in on the highest score, and see whether φ is undefined or blows up there."""
    u, lanes = step / norm(step), np.arange(start.shape[1])
    exact = _is_formula(calculus)
    centre, best = np.full(len(lanes), OFF_CENTRE), np.zeros(len(lanes))
    gap, rising = np.zeros(len(lanes), bool), np.ones(len(lanes), bool)
    for zoom in range(ZOOMS):
        t = (centre[:, None] + OFF_CENTRE * SAMPLES / 8**zoom).clip(0, 1)
        points = start[..., None] + step[..., None] * t
        if zoom < 6:  # any closer, and a divisor may round to 0
            gap |= rising & ~np.isfinite(_values(calculus, points)).all(axis=1)
        # A curvature by differences is too blurred for the last zooms, but the slope is sharp.
        scores = score(points, u) if zoom < 4 or exact else _oddity(_slopes(calculus, points, u))
        peak = scores.argmax(axis=1)
        centre = t[lanes, peak]
        if zoom < 4:  # a pole stands out no less as one comes closer
            rising &= scores[lanes, peak] >= best / 4
            best = scores[lanes, peak]
        if not (rising & ~gap).any():
            return gap
    inside = (centre > 0) & (centre < 1)
    return gap | (rising & inside & _is_pole(calculus, start + step * centre, u))


def _is_pole(calculus: Calculus, x: Array, u: Array) -> Mask:
    """Whether the slope grows like a power of the distance, at least as it does for a log."""
    offsets = (u * (1 + 1e-3 * norm(x)))[..., None] * DISTANCES
    pole = np.zeros(x.shape[1], bool)
    for side in (1, -1):
        rises = np.diff(_slopes(calculus, x[..., None] + side * offsets, u))
        growth = rises[:, 1:] / rises[:, :-1]
        steady = abs(growth[:, 1:] / growth[:, :-1] - 1) < 0.05
        pole |= (steady & (growth[:, 1:] > 8)).any(axis=1)
    return pole


def _values(calculus: Calculus, points: Array) -> Array:
    return calculus.value(points.reshape(len(points), -1)).reshape(points.shape[1:])


def _slopes(calculus: Calculus, points: Array, u: Array) -> Array:
    gradients = calculus.gradient(points.reshape(len(u), -1)).reshape(points.shape)
    return (gradients * u[..., None]).sum(axis=0)


def _curvatures(calculus: Calculus, points: Array, u: Array) -> Array:
    directions = np.repeat(u, points.shape[2], axis=1)
    lanes = points.reshape(len(u), -1)
    curvature = calculus.cheap_curvature if isinstance(calculus, Callables) else calculus.curvature
    return curvature(lanes, directions).reshape(points.shape[1:])
