"""Argument checks. Each raises an error that names the argument."""

import math
import reprlib
from collections.abc import Collection, Mapping
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray


def finite_array(name: str, value: Any) -> NDArray[np.float64]:
    """A float copy of `value`, which must hold finite real numbers."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "iufO" or value is None:
            raise TypeError
        array = given.astype(float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be numeric, not {reprlib.repr(value)}.") from None
    except OverflowError:
        raise ValueError(f"{name} is too large for a float.") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, not {reprlib.repr(value)}.")
    return array


def number(name: str, value: Any, *, above: float = -math.inf, least: float = -math.inf) -> float:
    """One finite number, greater than `above` and no less than `least`."""
    array = finite_array(name, value)
    if array.ndim:
        raise TypeError(f"{name} must be one number, not {reprlib.repr(value)}.")
    if array <= above:
        raise ValueError(f"{name} must be greater than {above:g}, not {array:g}.")
    if array < least:
        raise ValueError(f"{name} must be at least {least:g}, not {array:g}.")
    return float(array)


def count(name: str, value: Any, *, least: int = 0, most: float = math.inf) -> int:
    """A whole number from `least` to `most`. 1e3 counts as one."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or isinstance(value, bool):
        raise TypeError(f"{name} must be a whole number, not {reprlib.repr(value)}.")
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    if value > most:
        raise ValueError(f"{name} must be at most {most:,}, not {value:,}.")
    return int(value)


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """One of `options`."""
    if not isinstance(value, str) or value not in options:
        listed = ", ".join(map(repr, options))
        raise ValueError(f"{name} must be one of {listed}, not {reprlib.repr(value)}.")
    return value


def mapping(name: str, value: Any) -> Mapping[Any, Any]:
    """A dictionary."""
    if not isinstance(value, Mapping):
        raise TypeError(f"{name} must be a dictionary, not {reprlib.repr(value)}.")
    return value


def either(**synonyms: Any) -> Any:
    """The value of an argument that has two names, or None. It may be given under only one."""
    given = {name: value for name, value in synonyms.items() if value is not None}
    if len(given) > 1:
        raise TypeError(f"{' and '.join(given)} are the same argument; give only one of them.")
    return next(iter(given.values()), None)
