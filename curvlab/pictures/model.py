"""A picture as plain data: panels of a still backdrop and the traces that move over it."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import ClassVar, Literal

import numpy as np
from matplotlib.axes import Axes

from curvlab.lanes import Array
from curvlab.objectives.base import View
from curvlab.pictures.palette import Theme

FAR = 1e3  # a point more panels away than this is pulled in, for renderers choke on 1e300


@dataclass(frozen=True, kw_only=True)
class Backdrop:
    """Axes and labels. Equal backdrops look the same, so each is painted once."""

    name: str
    limits: View
    labels: tuple[str, str]
    title: str = ""
    log: tuple[bool, bool] = (False, False)
    square: bool = False  # widen the limits until both axes have the same scale
    grid: bool = True
    picks: Literal["", "x", "y", "xy"] = ""  # the coordinates that a click sets
    rough: bool = False  # only passed through in a drag, so its painting may be coarse

    blocky: ClassVar[bool] = False  # the pixels of its wash are cells, and must not be blended

    @property
    def bare(self) -> "Backdrop":
        """The same axes with nothing between them."""
        names = (entry.name for entry in fields(Backdrop) if entry.name != "rough")
        return Backdrop(**{name: getattr(self, name) for name in names})

    def wash(self, limits: View, theme: Theme) -> Array | None:
        """A small RGB image, lowest row first, to be stretched under all that is painted."""
        return None

    def paint(self, ax: Axes, theme: Theme) -> None:
        """Draw whatever lies between the axes, for their present limits."""

    @np.errstate(all="ignore")
    def fractions(self, points: Array) -> Array:
        """Where the points lie, from 0 at the low limits to 1 at the high ones."""
        result = np.empty(points.shape)
        for axis, (low, high) in enumerate(self.limits):
            column = points[:, axis]
            if self.log[axis]:
                column, low, high = np.log(np.maximum(column, 5e-324)), np.log(low), np.log(high)
            result[:, axis] = (column - low) / (high - low)
        if np.abs(result).max(initial=0) <= FAR:
            return result
        if self.picks != "xy":  # on a graph a far point must stay above its own x
            return np.clip(result, -FAR, FAR)
        result = np.clip(result, -1e300, 1e300)  # in a plane it must keep its direction
        return result / np.maximum(np.abs(result).max(axis=1, keepdims=True) / FAR, 1)

    def until_gone(self, points: Array) -> Array:
        """A path up to where it leaves for good. Joining pulled-in points draws false lines."""
        ends = zip(points[-1].tolist(), self.limits, strict=True)
        if all(low <= x <= high for x, (low, high) in ends):
            return points
        near = np.flatnonzero(np.abs(self.fractions(points)).max(axis=1) < 0.999 * FAR)
        return points[: near.max(initial=-1) + 2]

    @np.errstate(all="ignore")
    def points(self, fractions: Array) -> Array:
        """The inverse of `fractions`."""
        result = np.empty(fractions.shape)
        for axis, (low, high) in enumerate(self.limits):
            along = fractions[:, axis]
            if self.log[axis]:
                result[:, axis] = np.exp(np.log(low) * (1 - along) + np.log(high) * along)
            else:
                result[:, axis] = low + (high - low) * along
        return np.clip(result, -1e300, 1e300)


@dataclass(frozen=True, eq=False)
class Trace:
    """Points to join or mark. With a `clock`, point i appears when play reaches clock[i]."""

    style: str
    points: Array  # (m, 2)
    clock: Array | None = None
    method: str = ""  # the line of results that it belongs to
    label: str = ""  # written beside it on the picture
    swell: int = 0  # how many traces cover it; it is drawn that much bolder, to stay visible


@dataclass(frozen=True, eq=False)
class Panel:
    """One pair of axes."""

    backdrop: Backdrop
    traces: list[Trace]
    description: str  # for those who cannot see it


@dataclass(frozen=True)
class Line:
    """A method's line of results. With a `result`, its `cost` and `message` open on request."""

    method: str
    label: str
    style: str
    _: KW_ONLY
    status: str = ""
    result: str = ""
    cost: str = ""
    message: str = ""
    rule: Literal["", "curvature", "fixed"] = ""  # the formula behind its steps


@dataclass(frozen=True, eq=False)
class Picture:
    """All that is on screen."""

    panels: list[Panel]
    lines: list[Line] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    iterates: dict[str, Array] = field(default_factory=dict)  # rows of λ, |g|, |κ|, x
    last_step: int = 0
    h: float = 1.0
    p: float = 2.0
    large: int | None = None  # how many panels are large, the rest being small; None: all
    key: Sequence[tuple[str, str]] = ()  # a map's colours and their meanings
    caption: str = ""  # what a file needs in order to stand alone
