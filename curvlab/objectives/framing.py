"""What a formula and a Python function share: a start and a view, given or chosen."""

import math
from typing import Any

import numpy as np

from curvlab._util.lanes import Array
from curvlab.derivatives.calculus import Calculus
from curvlab.derivatives.callables import Callables
from curvlab.objectives import survey
from curvlab.objectives.base import Objective, View, check_array, check_point

LONGEST_NAME = 40
FARTHEST = 1e100


def framed(calculus: Calculus, start: Any, view: Any, **labels: Any) -> Objective:
    """An objective with this start and view. Either is chosen by a survey if it is None."""
    point = None if start is None else check_point("start", start, calculus.dim)
    if point is not None and abs(point).max() > FARTHEST:
        raise ValueError(f"start must lie within ±{FARTHEST:g}.")
    if isinstance(calculus, Callables):
        inside = survey.point_in_domain(calculus) if point is None else point
        calculus.measure_precision(np.zeros(calculus.dim) if inside is None else inside)
    box = survey.choose_view(calculus, point) if view is None else _check_view(view, calculus.dim)
    if point is None:
        point = survey.choose_start(calculus, box)
    _check_domain(calculus, point, start is not None)
    return Objective(
        calculus=calculus,
        view=box,
        start=tuple(point.tolist()),
        defaults=survey.choose_defaults(calculus, box, point),
        locate_minimisers=lambda: survey.minimisers_in(calculus, box),
        minimisers_are_numerical=True,
        **labels,
    )


@np.errstate(all="ignore")
def _check_domain(calculus: Calculus, start: Array, was_given: bool) -> None:
    if isinstance(calculus, Callables):
        calculus.check_at(start)
    if math.isfinite(calculus.value(start)):
        return
    if was_given:
        raise ValueError("start must be a point at which the function has a finite value.")
    raise ValueError(
        "The function has no finite real value at any point that was tried. Check its roots, "
        "logarithms and divisors, or give a start inside its domain."
    )


def _check_view(view: Any, dim: int) -> View:
    """(low, high) for each variable. One pair serves for them all."""
    sides = check_array("view", view)
    if sides.shape not in ((2,), (1, 2), (dim, 2)):
        raise ValueError(f"view must hold (low, high) for each of the {dim} variables.")
    low, high = np.broadcast_to(sides, (dim, 2)).T
    if abs(sides).max() > FARTHEST or not (high - low > 1e-9 * abs(high) + 1 / FARTHEST).all():
        raise ValueError(f"view must have each low below its high, within ±{FARTHEST:g}.")
    return tuple(zip(low.tolist(), high.tolist(), strict=True))
