"""Setting up axes for a backdrop. Lengths are CSS pixels, 96 to the inch.

Labels are plain Unicode, never mathtext: it is slow and not thread-safe, and a student's text
must stay text.
"""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, Locator, MaxNLocator, NullLocator

from curvlab.notation.printing import superscript, typeset_numbers
from curvlab.objectives.base import View
from curvlab.pictures.layout import Box
from curvlab.pictures.model import ASPECTS, Backdrop, Ground
from curvlab.pictures.palette import LIGHT, Theme
from curvlab.plots.sheet import DPI, FONT, HEADING, lettered

NARROW = 330  # a panel this narrow leaves it to its title to say what runs upwards


def add_axes(figure: Figure, room: Box) -> Axes:
    """Axes inside `room`, with fixed margins for the labels: a layout engine costs a frame."""
    left, right, top, bottom = 36 if room.width < NARROW else 44, 11, 26, 36
    width, height = figure.get_size_inches() * DPI
    return figure.add_axes(
        (
            (room.left + left) / width,
            (room.bottom + bottom) / height,
            (room.width - left - right) / width,
            (room.height - bottom - top) / height,
        )
    )


def dress(ax: Axes, backdrop: Backdrop, theme: Theme) -> None:
    """Limits, ticks, labels and the ground."""
    width, height = np.array(ax.bbox.size) * DPI / ax.figure.dpi
    narrow = width < NARROW - 55
    aspect = float(np.clip(width / height, *ASPECTS))
    limits = backdrop.widened(aspect)
    if backdrop.has_equal_scales and aspect != width / height:
        ax.set_box_aspect(1 / aspect)
    scales = ["log" if log else "linear" for log in backdrop.log]
    ax.set(xscale=scales[0], yscale=scales[1], xlim=limits[0], ylim=limits[1])
    ax.set(facecolor="none", autoscale_on=False, axisbelow=True)
    labels = backdrop.labels[0], "" if narrow else backdrop.labels[1]
    for axis, label, log, ticks in zip(
        (ax.xaxis, ax.yaxis), labels, backdrop.log, (width / 80, height / 60), strict=True
    ):
        count = max(3, round(ticks))
        axis.set_major_locator(_Decades(count) if log else MaxNLocator(count, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(_Numbers(log))
        axis.set_minor_locator(NullLocator())
        axis.set_label_text(lettered(label), color=theme.ink, fontsize=10.5, **FONT)
    ax.xaxis.set_label_coords(0.5, -19 / height)
    ax.yaxis.set_label_coords(-29 / width, 0.5)
    ax.tick_params(colors=theme.quiet, labelsize=9.5, length=0, pad=3)
    ax.tick_params(labelfontfamily=FONT["fontfamily"])
    ax.spines[:].set_visible(False)
    title = lettered(backdrop.title)
    size = min(10.5 if width < 400 else 12, 1.55 * (width + 24 * narrow) / max(len(title), 1))
    heading: dict[str, Any] = {"color": theme.ink, "fontsize": size, **HEADING}
    ax.set_title(title, loc="left", x=-24 * narrow / width, y=1, **heading)
    if backdrop.grid:
        ax.grid(color=theme.faint, linewidth=0.8)
        ax.spines["bottom"].set(visible=True, color=theme.quiet, linewidth=0.6)
    if ground := backdrop.ground():
        _draw_ground(ax, ground, theme)


def _draw_ground(ax: Axes, ground: Ground, theme: Theme) -> None:
    look: dict[str, Any] = {"origin": "lower", "aspect": "auto", "mouseover": False, "zorder": 0}
    if ground.cells is not None:  # which are even on screen, also along a log axis
        ax.imshow(
            ground.cells, extent=(0, 1, 0, 1), transform=ax.transAxes, interpolation="none", **look
        )
    if ground.height is not None:
        colours = theme.colours_of(ground.height) * np.asarray(ground.light)[..., None]
        half = np.ptp(ground.extent, axis=1) / (2 * np.array(ground.height.shape[::-1]) - 2)
        edges: Any = (ground.extent + np.c_[-half, half]).ravel()
        ax.imshow(colours.clip(0, 1), extent=edges, interpolation="bilinear", **look)
    if ground.contours is not None:
        ink, opacity = (theme.ink, 0.24) if ground.cells is None else (LIGHT.ink, 0.3)
        ax.plot(*ground.contours.T, c=ink, alpha=opacity, lw=0.55, zorder=0.5)
    if ground.graph is not None:
        (x, y), (bottom, top) = ground.graph.T, ax.get_ylim()
        floor, sky = np.nan_to_num(y, nan=2 * bottom - top), 2 * top - bottom
        ax.fill_between(x, np.minimum(floor, sky), sky, color=theme.paper, zorder=0.4)
        ax.plot(x, y, c=theme.ink, lw=1.1)


def limits_of(ax: Axes) -> View:
    """What the axes show now."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    return (float(left), float(right)), (float(bottom), float(top))


class _Decades(Locator):
    """Evenly spaced powers of ten, or plain numbers when less than two decades show."""

    def __init__(self, count: int) -> None:
        self.count = count

    def __call__(self) -> list[float]:
        low, high = np.log10(np.maximum(self.axis.get_view_interval(), 1e-320))  # type: ignore[union-attr]
        if 0.7 <= high - low < 2:
            decades = range(math.floor(low), math.ceil(high))
            return [mantissa * 10.0**decade for decade in decades for mantissa in (1, 2, 5)]
        if high - low < 2:
            return [t for t in MaxNLocator(self.count).tick_values(10**low, 10**high) if t > 0]
        powers = MaxNLocator(self.count + 1, integer=True, steps=[1, 2, 3, 4, 5, 10])
        return [10.0**power for power in powers.tick_values(low, high) if abs(power) < 308]


class _Numbers(Formatter):
    """As many digits as tell the ticks apart, and 10ⁿ on a log axis."""

    def __init__(self, log: bool) -> None:
        self.log = log

    def __call__(self, value: float, pos: int | None = None) -> str:
        if self.log and value > 0 and pos is not None:
            power = round(math.log10(value))
            if math.isclose(value, 10.0**power):
                return f"{value:g}" if -2 < power < 3 else f"10{superscript(power)}"
        low, high = self.axis.get_view_interval()  # type: ignore[union-attr]
        if not self.log and abs(value) < 1e-9 * (high - low):
            return "0"
        digits = 4 + max(0, round(math.log10(max(abs(low), abs(high)) / (high - low))))
        return typeset_numbers(f"{value:.{digits}g}")
