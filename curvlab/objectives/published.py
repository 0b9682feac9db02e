"""An objective from a published test problem, which comes with a start but with no picture."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from curvlab._util.lanes import Array
from curvlab.derivatives.calculus import Calculus, polished
from curvlab.objectives import survey
from curvlab.objectives.base import Objective, View, numbered_variables

Point: TypeAlias = Sequence[float] | Array


def published(
    recipe: tuple[str, dict[str, Any]],
    name: str,
    formula: str,
    calculus: Calculus,
    start: Point,
    near: Sequence[Point],
    view: View | None = None,
) -> Objective:
    """`near` holds a point close to each minimiser, the lowest first."""
    x0 = np.array(start, float)
    view = view or _box_round(np.array([x0, *near]))
    return Objective(
        name=name,
        formula=formula,
        calculus=calculus,
        variables=numbered_variables(calculus.dim),
        view=view,
        start=tuple(x0.tolist()),
        defaults=replace(survey.choose_defaults(calculus, view, x0), max_iter=300),
        locate_minimisers=lambda: [polished(calculus, point) for point in near],
        recipe=recipe,
    )


def _box_round(points: Array) -> View:
    margin = survey.round_unit(np.ptp(points, axis=0).max() / 2)
    low = np.floor(points.min(axis=0) / margin - 0.5) * margin
    high = np.ceil(points.max(axis=0) / margin + 0.5) * margin
    return tuple(zip(low.round(12).tolist(), high.round(12).tolist(), strict=True))
