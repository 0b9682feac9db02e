"""The planes in which a function of two or more variables is shown."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from curvlab._util.lanes import Array
from curvlab.objectives.base import Objective, View

MOST_VARIABLES = 5  # planes are offered for pairs among the first few variables
MIRROR = "x1=x3,x2=x4"


@dataclass(frozen=True)
class Plane:
    """Each of its two axes moves one variable, or two together. The others stay at `anchor`."""

    title: str
    groups: tuple[tuple[int, ...], tuple[int, ...]]
    labels: tuple[str, str]
    anchor: tuple[float, ...]
    view: View

    def project(self, x: Array) -> Array:
        """The coordinates in the plane of the points nearest to the rows of x."""
        first, *second = (x.take(pair, axis=-1) for pair in zip(*self.groups, strict=True))
        return (first + second[0]) / 2 if second else first

    def lift(self, points: ArrayLike) -> Array:
        """The points in space that have these coordinates in the plane."""
        flat = np.asarray(points, dtype=float)
        x = np.tile(self.anchor, (*flat.shape[:-1], 1))
        for axis, group in enumerate(self.groups):
            x[..., group] = flat[..., axis, None]
        return x

    def holds(self, x: Array) -> bool:
        """Whether every row of x lies in the plane, to far less than a pixel."""
        size = max(high - low for low, high in self.view)
        return bool((np.abs(self.lift(self.project(x)) - x) <= 1e-6 * (size + np.abs(x))).all())


def planes_of(phi: Objective) -> dict[str, Plane]:
    """The planes on offer, by name. Each passes through the lowest minimiser, if one is known."""
    if phi.dim == 1:
        return {}
    names = phi.variables
    if phi.dim == 2:
        return {"x1,x2": Plane("", ((0,), (1,)), (names[0], names[1]), (0.0, 0.0), phi.view)}
    anchor = tuple(phi.minimisers[0].tolist()) if len(phi.minimisers) else phi.start
    where = "the minimiser" if len(phi.minimisers) else "the default start"
    planes = {}
    if phi.dim == 4:  # the paper's run on Shekel never leaves this plane
        labels = f"{names[0]} = {names[2]}", f"{names[1]} = {names[3]}"
        planes[MIRROR] = Plane(", ".join(labels), ((0, 2), (1, 3)), labels, anchor, phi.view[:2])
    for i, j in combinations(range(min(phi.dim, MOST_VARIABLES)), 2):
        title = f"({names[i]}, {names[j]}) through {where}"
        view = phi.view[i], phi.view[j]
        planes[f"x{i + 1},x{j + 1}"] = Plane(
            title, ((i,), (j,)), (names[i], names[j]), anchor, view
        )
    return planes


def default_plane(phi: Objective) -> str | None:
    """The mirror plane if the default start lies in it, else that of the first two variables."""
    if phi.dim == 4 and phi.start[:2] == phi.start[2:]:
        return MIRROR
    return "x1,x2" if phi.dim > 1 else None
