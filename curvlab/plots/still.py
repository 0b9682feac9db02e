"""A whole picture drawn by matplotlib: for files, saved notebooks and the ipympl view."""

import textwrap
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from curvlab._util.lanes import Array
from curvlab.experiments.looks import Look
from curvlab.pictures.layout import Box, Screen
from curvlab.pictures.model import Backdrop, Line, Panel, Picture, Trace
from curvlab.pictures.palette import THEMES, Style, Theme
from curvlab.pictures.relief import Contours
from curvlab.plots.axes import add_axes, dress
from curvlab.plots.sheet import DPI, FONT, POINT, Sheet, lettered, own_style
from curvlab.plots.surface import Surface, dress_surface

LINE_HEIGHT = 21
MARKER_GAP = 11  # pixels; markers that are closer would hide the line


@own_style()
def still(picture: Picture, look: Look | None = None) -> Sheet:
    """A figure that pyplot knows nothing of, with a legend that says how each method fared."""
    look = look or Look()
    screen = still_screen(picture, look.large)
    theme = THEMES[screen.theme]
    width = max(room.left + room.width for room in screen.rooms)
    caption = textwrap.wrap(lettered(picture.caption), round(width / 6.8))
    entries: list[tuple[Artist, str]] = [
        (Line2D([], [], **line_options(theme.styles[line.style], theme)), _entry(line))
        for line in picture.lines
    ]
    entries += [(Patch(facecolor=colour), meaning) for colour, meaning in picture.key]
    entries += [(Patch(visible=False), text) for text in caption]
    gap = 40 if look.mode == "surface" else 10  # the labels of a surface may leave its room
    figure, rooms = lay_out(screen, footer=LINE_HEIGHT * len(entries) + gap * bool(entries))
    for panel, room in zip(picture.panels, rooms, strict=True):
        ax = axes_for(figure, room, panel.backdrop, look.mode == "surface")
        draw_backdrop(ax, panel.backdrop, theme)
        if isinstance(ax, Surface):
            ax.camera = look.camera
        draw_traces(ax, panel, theme, look.step)
    if entries:
        style = {"frameon": False, "fontsize": 10.5, "handlelength": 3, "labelcolor": theme.ink}
        for text in figure.legend(*zip(*entries, strict=True), **style, loc="lower left").texts:
            text.set(**FONT)
    return figure


def _entry(line: Line) -> str:
    facts = line.result or line.message
    return lettered(f"{line.label}: {facts}" if facts else line.label)


def still_screen(picture: Picture, lead: str = "landscape") -> Screen:
    """The rooms when no browser has a say: large panels in a row, the rest in a column beside."""
    large = picture.large or len(picture.panels)
    small = len(picture.panels) - large
    width = min((1080 - 340 * bool(small)) / large, 600)
    height = 460 if small else 380
    rooms = [Box(i * width, 0, width, height) for i in range(large)]
    rooms += [Box(large * width, i * height / small, 340, height / small) for i in range(small)][
        ::-1
    ]
    names = [panel.backdrop.name for panel in picture.panels]
    if lead in names[large:]:
        rooms.insert(names.index(lead), rooms.pop(0))
    return Screen(tuple(rooms))


def lay_out(screen: Screen, footer: float = 0) -> tuple[Sheet, list[Box]]:
    """An empty figure, and the room for each panel in it."""
    rooms = [room._replace(bottom=room.bottom + footer) for room in screen.rooms]
    width = max(room.left + room.width for room in rooms)
    height = max(room.bottom + room.height for room in rooms)
    paper = THEMES[screen.theme].paper
    return Sheet((width / DPI, height / DPI), DPI * screen.scale, facecolor=paper), rooms


def axes_for(figure: Sheet, room: Box, backdrop: Backdrop, surface: bool) -> Axes:
    """With `surface`, contours get three dimensions."""
    if surface and isinstance(backdrop, Contours):
        return figure.add_axes(Surface(figure, room))
    return add_axes(figure, room)


def draw_backdrop(ax: Axes, backdrop: Backdrop, theme: Theme) -> None:
    """On the axes that `axes_for` gave."""
    if isinstance(ax, Surface) and isinstance(backdrop, Contours):
        dress_surface(ax, backdrop, theme)
    else:
        dress(ax, backdrop, theme)


def draw_traces(ax: Axes, panel: Panel, theme: Theme, step: float | None) -> list[Artist]:
    """Draw the traces as far as `step`, or whole, and return the artists."""
    if isinstance(ax, Surface):
        return _draw_on_surface(ax, panel, theme, step)
    backdrop = panel.backdrop
    artists: list[Artist] = []
    for trace in panel.traces:
        style = theme.styles[trace.style].swollen(trace.swell)
        fractions = up_to(trace, backdrop.fractions(trace.points), step)
        points, options = backdrop.points(fractions), line_options(style, theme)
        if trace.clock is not None:
            options["markevery"] = _spaced(fractions * ax.bbox.size * DPI / ax.figure.dpi)
        artists += ax.plot(*points.T, **options)
        if style.fill:
            artists += ax.fill(*points.T, color=style.colour, alpha=style.fill, linewidth=0)
        if step is not None and trace.clock is not None and style.width:
            artists += ax.plot(*points[-1:].T, **head_options(style, theme))
        if trace.label and not trace.method and len(points):  # the legend names the methods
            middle = backdrop.points(np.clip(fractions, 0, 1).mean(axis=0, keepdims=True))[0]
            halo = [withStroke(linewidth=2.5, foreground=theme.paper)]
            look = {"textcoords": "offset points", "color": theme.ink, "path_effects": halo, **FONT}
            artists.append(
                ax.annotate(lettered(trace.label), tuple(middle), (0, 6), ha="center", **look)
            )
    return artists


def _draw_on_surface(ax: Surface, panel: Panel, theme: Theme, step: float | None) -> list[Any]:
    """Draw the traces at the height of the surface, leaving out what lies beyond its edges."""
    artists = []
    for trace in panel.traces:
        points = up_to(trace, trace.points, step)
        inside = np.abs(panel.backdrop.fractions(points) - 0.5).max(axis=1, keepdims=True) <= 0.5
        lifted = np.where(inside, np.c_[points, ax.height_at(points)], np.nan)
        style = theme.styles[trace.style]
        artists += ax.plot(*lifted.T, zorder=3, **line_options(style, theme))
        if step is not None and trace.clock is not None and style.width:
            artists += ax.plot(*lifted[-1:].T, zorder=4, **head_options(style, theme))
    return artists


def up_to(trace: Trace, points: Array, step: float | None) -> Array:
    """The points that play has reached. The flow's last one lies between two of its nodes."""
    if step is None or trace.clock is None or not len(points):
        return points
    reached = points[trace.clock <= step]
    if len(reached) in (0, len(points)) or trace.style != "flow":
        return reached
    return np.vstack([reached, [np.interp(step, trace.clock, column) for column in points.T]])


def line_options(style: Style, theme: Theme) -> dict[str, Any]:
    """The style as keywords for `plot`."""
    ring = style.marker == "ring"
    dashes = [length / style.width for length in style.dash]
    return {
        "color": style.colour,
        "alpha": style.opacity,
        "linewidth": style.width * POINT,
        "linestyle": (0, dashes) if dashes else "-" if style.width else "none",
        "solid_capstyle": "round",
        "marker": "o" if ring else style.marker,
        "markersize": style.size * POINT,
        "markerfacecolor": "none" if ring else theme.paper if style.hollow else style.colour,
        "markeredgecolor": style.colour if ring or style.hollow else theme.paper,
        "markeredgewidth": (2.5 if ring else 1.2 if style.hollow else 0.6) * POINT,
    }


def head_options(style: Style, theme: Theme) -> dict[str, Any]:
    """The larger marker that shows where a trace has got to in play."""
    size = 1.7 * style.size if style.marker else style.size
    head = replace(style, width=0, dash=(), marker=style.marker or "o", size=size)
    return line_options(replace(head, opacity=max(style.opacity, 0.7)), theme)


def _spaced(pixels: Array) -> list[int]:
    """Clear of the last two, since a zigzag comes back beside the one before the last."""
    chosen: list[int] = []
    points = (pixels @ np.array([1, 1j])).tolist()
    for index, point in enumerate(points):
        if all(abs(point - points[other]) >= MARKER_GAP for other in chosen[-2:]):
            chosen.append(index)
    return chosen
