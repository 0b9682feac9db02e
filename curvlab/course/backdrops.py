"""Backdrops for the lessons' figures. An axis is its label, its low end and its high end."""

from typing import Any

from curvlab.experiments.planes import default_plane, planes_of
from curvlab.objectives.base import Objective, View
from curvlab.pictures.model import Backdrop
from curvlab.pictures.relief import Contours, Graph

Axis = tuple[str, float, float]


def chart_axes(title: str, across: Axis, up: Axis, log: str = "", **more: Any) -> Backdrop:
    """`log` names the logarithmic axes: "x", "y" or "xy"."""
    return Backdrop(**_frame(title, across, up), log=("x" in log, "y" in log), **more)


def graph_of(phi: Objective, title: str, across: Axis, up: Axis) -> Graph:
    """The graph of a function of one variable."""
    return Graph(**_frame(title, across, up), phi=phi)


def contours(phi: Objective, limits: View, title: str = "Level curves of φ") -> Contours:
    """The level curves of a function of two variables, with equal scales."""
    frame = _frame(title, ("x₁", *limits[0]), ("x₂", *limits[1]))
    frame["name"] = "landscape"  # where a path that leaves gets an arrow
    return Contours(**frame, square=True, phi=phi, plane=planes_of(phi)[str(default_plane(phi))])


def _frame(title: str, across: Axis, up: Axis) -> dict[str, Any]:
    return dict(name=title, title=title, labels=(across[0], up[0]), limits=(across[1:], up[1:]))
