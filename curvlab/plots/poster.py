"""A still with its panels where live.css will put them, so that the live picture causes no jump.

The lengths are those of a window of 1366×768, or of a phone of 390×844. In any other, the still
is stretched as they are.
"""

import textwrap
from dataclasses import dataclass

from curvlab.pictures.model import Picture
from curvlab.pictures.palette import LIGHT
from curvlab.plots.axes import Box
from curvlab.plots.sheet import DPI, FONT, Sheet, lettered, own_style
from curvlab.plots.still import add_legend, draw_panels, legend_of

GAP = 10.5
LETTER = 6.6  # the mean width of one
PHONE, TALL_PHONE = Box(0, 0, 374, 382), Box(0, 0, 374, 619)
PHONE_LINE, PHONE_CONTROL = 17.7, 28  # their heights


@dataclass(frozen=True)
class Frame:
    """A widget's size, and what its caption above and its controls below take of the height."""

    width: float
    height: float
    head: float
    foot: float


@own_style()
def poster(picture: Picture, frame: Frame, lead: int = 0) -> Sheet:
    """The panel `lead` is the first large one. The settings stand in place of the controls."""
    figure = Sheet((frame.width / DPI, frame.height / DPI), 1.5 * DPI, facecolor=LIGHT.paper)
    whole = Box(0, frame.foot, frame.width, frame.height - frame.head - frame.foot)
    first, *rooms, results = _divide(whole, picture)
    rooms.insert(lead, first)
    draw_panels(figure, picture.panels, rooms, LIGHT)

    entries = legend_of(picture, LIGHT, letters=round(results.width / LETTER) - 5)
    corner = results.left / frame.width, (results.bottom + results.height) / frame.height
    add_legend(figure, entries, LIGHT, loc="upper left", bbox_to_anchor=corner, borderpad=0)
    caption = textwrap.fill(lettered(picture.caption), round(frame.width / LETTER))
    figure.text(0.005, 0.01, caption, fontsize=10.5, color=LIGHT.quiet, va="bottom", **FONT)
    return figure


@own_style()
def phone_poster(picture: Picture, controls: int = 1, lead: int = 0, tall: bool = False) -> Sheet:
    """The panel `lead` alone, with as much of the legend as fits beneath it."""
    whole = TALL_PHONE if tall else PHONE
    figure = Sheet((whole.width / DPI, whole.height / DPI), 1.5 * DPI, facecolor=LIGHT.paper)
    foot = PHONE_LINE * min(max(_rows(picture), 2), 3) + PHONE_CONTROL * controls
    foot = min(foot, whole.height / 2)
    room = whole._replace(bottom=foot, height=whole.height - foot)
    draw_panels(figure, [picture.panels[lead]], [room], LIGHT)
    entries = legend_of(picture, LIGHT)[: int(foot / PHONE_LINE)]
    corner = 0, foot / whole.height
    add_legend(figure, entries, LIGHT, loc="upper left", bbox_to_anchor=corner, borderpad=-0.4)
    return figure


def _rows(picture: Picture) -> float:
    """The room that results.js keeps for the results."""
    return len(picture.lines) + 0.55 * len(picture.key) + len(picture.notes)


def _divide(whole: Box, picture: Picture) -> list[Box]:
    """The large panels, the small ones, and the results."""
    large = picture.large or len(picture.panels)
    small = len(picture.panels) - large
    if large > 1 or not small:
        below = 0.38 * whole.height if small else 105
        above = whole._replace(bottom=whole.bottom + below + 4.5, height=whole.height - below - 4.5)
        strip = whole._replace(height=below)
        return [*_row(above, [1] * large), *_row(strip, [1] * small + [1.3])]
    side = max(249, 0.3 * whole.width)
    left, top = whole.width - side, whole.bottom + whole.height - (0 if picture.key else 30)
    height = min(345, (top - whole.bottom - 35 * _rows(picture)) / small)
    column = [Box(left, top - (i + 1) * height, side, height) for i in range(small)]
    results = Box(left, whole.bottom, side, top - whole.bottom - small * height)
    return [whole._replace(width=left - GAP), *column, results]


def _row(box: Box, shares: list[float]) -> list[Box]:
    unit = (box.width - GAP * (len(shares) - 1)) / sum(shares)
    return [
        box._replace(left=unit * sum(shares[:i]) + GAP * i, width=unit * share)
        for i, share in enumerate(shares)
    ]
