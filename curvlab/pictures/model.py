"""A picture as plain data: panels of a still backdrop and the traces that move over it."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np

from curvlab._util.lanes import Array
from curvlab.objectives.base import View

ASPECTS = 0.65, 2.4  # the narrowest and the widest axes that keep both scales equal
FAR = 1e3  # a point more panels away than this is pulled in, for renderers choke on 1e300


@dataclass(frozen=True, eq=False)
class Ground:
    """What lies between the axes and under the traces. Grids have their lowest row first."""

    extent: View  # of the grids
    height: Array | None = None  # at nodes: 0 in the valleys, 1 on the heights, NaN off the domain
    light: Array | float = 1.0  # the factor on the colour of each node
    cells: Array | None = None  # a map's colours, as RGB from 0 to 1
    contours: Array | None = None  # points to join, with NaN between one line and the next
    graph: Array | None = None  # a curve, above which there is no ground


@dataclass(frozen=True, kw_only=True)
class Backdrop:
    """Axes and labels. Equal backdrops look the same, so each is computed and sent once."""

    name: str
    limits: View
    labels: tuple[str, str]
    title: str = ""
    log: tuple[bool, bool] = (False, False)
    square: bool = False  # widen the limits until both axes have the same scale
    grid: bool = True
    picks: Literal["", "x", "y", "xy"] = ""  # the coordinates that a click sets

    def ground(self) -> Ground | None:
        """Plain axes have none."""
        return None

    @property
    def has_equal_scales(self) -> bool:
        """Not if the variables have very different ranges, for then angles mean little."""
        (left, right), (bottom, top) = self.limits
        return self.square and 1 / 4 < (right - left) / (top - bottom) < 4

    def widened(self, aspect: float) -> View:
        """What axes show that are `aspect` times as wide as they are high."""
        if not self.has_equal_scales:
            return self.limits
        (left, right), (bottom, top) = self.limits
        width, height = right - left, top - bottom
        across, up = max(height * aspect - width, 0) / 2, max(width / aspect - height, 0) / 2
        return (left - across, right + across), (bottom - up, top + up)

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
    rule: str = ""  # the formula behind its steps: "curvature", "fixed" or none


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
