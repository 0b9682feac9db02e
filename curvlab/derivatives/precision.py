"""Finding out whether a Python function works in double, single or half precision."""

from collections.abc import Callable
from typing import Any

import numpy as np

from curvlab._util.lanes import ROUNDING, Array

_DISTANCES = 1e-4, 1e-2, 0.1, 0.3


@np.errstate(all="ignore")
def precision_near(function: Callable[[Array], Any], x: Array) -> float:
    """The relative rounding of its results. A function in double precision is called once.

    Their type may say so. After `float(...)` or `.item()` only their digits do: several different
    results, at points with no round coordinates, all fit in the shorter type.
    """
    direction = np.maximum(abs(x), 1) * np.cos(np.arange(1, len(x) + 1))
    kinds: list[Any] = [np.float16, np.float32]
    seen = set()
    for distance in _DISTANCES:
        result = np.asarray(function(x + distance * direction))
        if result.dtype in kinds:
            return float(np.finfo(result.dtype).eps)
        if result.dtype == float and np.isfinite(result).all():
            kinds = [kind for kind in kinds if (result.astype(kind) == result).all()]
            if not kinds:
                return ROUNDING
            seen.add(result.tobytes())
    return float(np.finfo(kinds[0]).eps) if len(seen) > 2 else ROUNDING
