"""When a decimal may stand for an exact number: in a chain of equalities, or in a formula."""

from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np
import sympy as sp

from curvlab._util.lanes import Array
from curvlab.notation.answers import Side
from curvlab.notation.expression import value_of
from curvlab.notation.numerals import precision

THREE_DIGITS = 5e-3
_FLOAT_ERROR = 1e-12  # relative
_ROUGHEST = 0.1  # relative error of anything that counts as rounded
_MOST_DECIMALS = 6
_LONGEST = 400  # characters of LaTeX; the fit evaluates the formula some hundred times
_NEWTON_STEPS = 6


def is_within(gap: float, tolerance: float, size: float) -> bool:
    """The boundary counts, though in floats 1.05 − 1 is a little more than 0.05."""
    return abs(gap) <= (tolerance + _FLOAT_ERROR) * size


def check_chain(sides: list[Side], tolerance: float) -> None:
    """Refuse numbers that are set equal and are not, but for rounding."""
    for left, right in pairwise(sides):
        a, b = value_of(left.tree), value_of(right.tree)
        gap, size = abs(a - b), max(abs(a), abs(b))
        is_rounded = is_within(gap, _ROUGHEST, size) and (
            _rounds(left, a, b) or _rounds(right, b, a)
        )
        is_close = is_within(gap, tolerance, size) and not (a.is_integer() and b.is_integer())
        if not (is_rounded or is_close or is_within(gap, 0, size)):
            raise ValueError(
                f"The sides of your answer differ: one is {a:.6g} and the next {b:.6g}. "
                f"Which do you mean?"
            )


def _rounds(side: Side, value: float, exact: float) -> bool:
    """Whether `side` is `exact` rounded, cut short, or raised to a whole number."""
    if not side.is_numeral:
        return False
    unit = precision(*side.numerals.values())[1] * side.scale
    share = 0.999 if unit == 1 or abs(value) < abs(exact) else 0.501
    return abs(value - exact) < share * unit


def is_rounding_of(
    expected: Array, side: Side, values: Callable[[Mapping[sp.Float, float]], Array], digits: int
) -> bool:
    """Whether `side` gives `expected` once its decimals are moved by a rounding error.

    Only decimals of at least `digits` digits move. `values` evaluates it with others put in.
    """
    places = {}
    for atom in sorted(side.tree.atoms(sp.Float), key=float):
        if numeral := side.numerals.get(abs(float(atom))):
            count, place = precision(numeral)
            if count >= digits:
                places[atom] = place
    scale = np.abs(expected) + (np.median(np.abs(expected)) or 1.0)

    def misfit(shifts: Array) -> Array:
        moved = zip(places.items(), shifts.tolist(), strict=True)
        decimals = {atom: float(atom) + shift * place for (atom, place), shift in moved}
        return (values(decimals) - expected) / scale

    if not 0 < len(places) <= _MOST_DECIMALS or len(side.latex) > _LONGEST:
        return False
    shifts = np.zeros(len(places))
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            error = misfit(shifts)
            if not abs(error).max() < _ROUGHEST:
                return False
            if abs(error).max() < 1e-11:
                moves = zip(places.items(), shifts.tolist(), strict=True)
                return all(
                    _is_slight(float(atom), place, shift, digits) for (atom, place), shift in moves
                )
            slopes = np.array([misfit(shifts + 1e-3 * e) - error for e in np.eye(len(places))])
            if not np.isfinite(slopes).all():
                return False
            shifts -= np.linalg.lstsq(1e3 * slopes.T, error, rcond=1e-7)[0]
    return False


def _is_slight(decimal: float, place: float, shift: float, digits: int) -> bool:
    """Digits may be cut off, and those after the third may have suffered in the working.

    But 12.001 is not 12: a constant that those digits could hold exactly has no rounding error.
    """
    if digits < 3:
        return abs(shift) < 0.501
    is_exact = abs(shift - round(shift)) < 1e-3
    return abs(shift) < 0.99 or (abs(shift * place) < 1e-3 * abs(decimal) and not is_exact)
