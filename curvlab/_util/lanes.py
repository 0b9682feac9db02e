"""Arithmetic that serves one run and many runs with the same formula.

Coordinates come first: a vector has shape (d,) for one run and (d, k) for k runs side by side,
each in its own *lane*. A scalar is then a number or has shape (k,), and `step * gradient`
broadcasts in both cases. Sums run in the same order for both, so they round alike.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Scalar: TypeAlias = Any  # a number, or one for each lane
Mask: TypeAlias = Any  # a truth value, or one for each lane

ROUNDING = float(np.finfo(float).eps)
SMALL_DIMENSION = 10  # up to here a Python loop over coordinates beats a NumPy call
LARGE_DIMENSION = 1000  # beyond it there is only one run, and each pass over a vector counts


def inner(a: Sequence[Scalar], b: Sequence[Scalar]) -> Scalar:
    """⟨a, b⟩ for lists of coordinates."""
    total = a[0] * b[0]
    for i in range(1, len(a)):
        total += a[i] * b[i]
    return total


def dot(a: Array, b: Array) -> Scalar:
    """⟨a, b⟩ in each lane."""
    if len(a) > SMALL_DIMENSION:
        return a @ b if a.ndim == 1 and len(a) > LARGE_DIMENSION else np.add.reduce(a * b)
    return np.float64(inner(a.tolist(), b.tolist())) if a.ndim == 1 else inner(list(a), list(b))


def component(a: Array, b: Array, length: Scalar) -> Scalar:
    """⟨a, b⟩/|b| in each lane, given |b|, also where ⟨a, b⟩ would overflow or underflow."""
    if len(a) > LARGE_DIMENSION and every(between(1e-290, abs(product := dot(a, b)), 1e290)):
        return product / length
    return dot(a, b / length)


def norm(a: Array) -> Scalar:
    """|a| in each lane, also where |a|² would overflow or underflow."""
    if a.ndim == 1 and len(a) <= SMALL_DIMENSION:
        entries = a.tolist()
        if 1e-300 < (square := inner(entries, entries)) < 1e300:
            return np.float64(math.sqrt(square))
    square = dot(a, a)
    length, safe = np.sqrt(square), between(1e-300, square, 1e300)
    if every(safe):
        return length
    return where(safe, length, np.hypot.reduce(np.abs(a)))


def coordinates(a: Array) -> list[Scalar]:
    """The rows of `a`; plain floats for one run, because their arithmetic is the fastest."""
    return a.tolist() if a.ndim == 1 else list(a)


def where(mask: Mask, yes: Any, no: Any) -> Any:
    """`yes` in the lanes where `mask` holds and `no` in the others. Lists go entry by entry."""
    if type(mask) is not np.ndarray:
        return yes if mask else no
    if type(yes) is list:
        return [where(mask, a, b) for a, b in zip(yes, no, strict=True)]
    return np.where(mask, yes, no)


def between(low: float, value: Scalar, high: float) -> Mask:
    """low < value < high. Two quick passes settle the usual case, that it holds in all lanes."""
    if type(value) is np.ndarray and value.size and low < _least(value) and largest(value) < high:
        return True
    return (value > low) & (value < high)


def largest(value: Scalar) -> float:
    """The maximum over the lanes, or NaN if one holds that. On few lanes `max` is slower."""
    return value.item(value.argmax()) if type(value) is np.ndarray else value


def _least(value: Array) -> float:
    return value.item(value.argmin())


def differs(a: Array, b: Array) -> Mask:
    """a ≠ b in each lane."""
    if a.ndim == 1:  # the first coordinates nearly always settle it
        few = SMALL_DIMENSION
        return np.True_ if a[:few].tolist() != b[:few].tolist() else (a != b).any()
    return first if every(first := a[0] != b[0]) else (a != b).any(axis=0)


def some(mask: Mask) -> bool:
    """Whether `mask` holds in any lane."""
    return bool(np.count_nonzero(mask) if type(mask) is np.ndarray else mask)  # faster than any()


def every(mask: Mask) -> bool:
    """Whether `mask` holds in all lanes."""
    return bool(np.count_nonzero(mask) == mask.size if type(mask) is np.ndarray else mask)


def take(value: Any, lanes: Any) -> Any:
    """The chosen lanes of an array, or of each array in a list. Anything else is shared."""
    if type(value) is list:
        return [take(entry, lanes) for entry in value]
    if type(value) is not np.ndarray:
        return value
    if value.ndim == 1 and isinstance(lanes, int):
        return value.item(lanes)
    return value.take(lanes, axis=-1)


def dropper(lanes: Any, count: int) -> Callable[[Any], Any]:
    """A function that removes these of `count` lanes from an array, or from each array in a list.

    It moves the last lanes into the gaps, in place, so its cost is that of the gaps alone.
    """
    left = count - len(lanes)
    first_beyond = lanes.searchsorted(left)
    stays = np.ones(len(lanes), bool)
    stays[lanes[first_beyond:] - left] = False
    gaps, fillers = lanes[:first_beyond], left + stays.nonzero()[0]

    def drop(value: Any) -> Any:
        if type(value) is list:
            return [drop(entry) for entry in value]
        if type(value) is not np.ndarray:
            return value
        for row in value if value.ndim == 2 else [value]:  # NumPy indexes one axis much faster
            row[gaps] = row[fillers]
        return value[..., :left]

    return drop
