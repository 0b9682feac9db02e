"""The landscape as a surface in three dimensions, with the paths lying on it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.colors import LightSource
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d import Axes3D

from curvlab._util.lanes import Array
from curvlab.pictures.layout import Box
from curvlab.pictures.model import Panel
from curvlab.pictures.palette import Theme
from curvlab.pictures.relief import Contours, sample
from curvlab.plots.sheet import DPI, FONT, HEADING, lettered
from curvlab.plots.still import head_options, line_options, up_to

Height = Callable[[Array], Array]
LOG_HEIGHT = "The height is on a log scale, which bends even a convex bowl outwards."


def add_surface_axes(figure: Figure, room: Box) -> Axes3D:
    """Axes that can be rotated. Paths are drawn over the surface, so none is hidden by it."""
    width, height = figure.get_size_inches() * DPI
    rectangle = room.left / width, room.bottom / height, room.width / width, room.height / height
    ax = figure.add_axes(Axes3D(figure, rectangle, elev=42, azim=-58, computed_zorder=False))
    return ax


def dress_surface(ax: Axes3D, backdrop: Contours, theme: Theme) -> Height:
    """Draw the surface, and return the function that lifts points of the plane on to it."""
    u, v, values = sample(backdrop.phi, backdrop.plane, backdrop.limits, (49, 49))
    finite = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    lowest = min([finite.min(), *backdrop.phi(backdrop.phi.minimisers)])
    # Where a few corners tower over the rest, only a logarithm leaves anything to see.
    steep = finite.max() - lowest > 30 * (np.median(finite) - lowest) > 30

    def scaled(values: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.log10(1 + np.maximum(values - lowest, 0)) if steep else values

    ranks = values.argsort(axis=None).argsort().reshape(values.shape) / values.size
    colours = LightSource().shade_rgb(
        theme.colours_of(ranks**0.5), ranks, 0.25, "soft", len(ranks) / 2
    )
    surface = ax.plot_surface(u, v, scaled(values), facecolors=colours, shade=False, zorder=0)
    surface.set(edgecolor=(theme.quiet, 0.4), linewidth=0.15)
    bottom, top = scaled(np.array([lowest, finite.max()]))
    ax.set(xlim=backdrop.limits[0], ylim=backdrop.limits[1], facecolor=theme.paper)
    ax.set_zlim(bottom, top if top > bottom else bottom + abs(bottom) + 1)
    ax.set_autoscale_on(False)
    bring_closer(ax, 1)
    labels = *backdrop.labels, "log₁₀(1 + φ − min φ)" if steep else "φ"
    for axis, label in zip((ax.xaxis, ax.yaxis, ax.zaxis), labels, strict=True):
        axis.set_label_text(lettered(label), color=theme.ink, fontsize=10, **FONT)
        axis.set_pane_color(theme.paper)
        axis.line.set_color(theme.quiet)
        axis.labelpad = 0
    ax.grid(False)
    ax.tick_params(colors=theme.ink, labelsize=8, pad=0)
    words = {"transform": ax.transAxes, "color": theme.ink, "va": "top", **FONT}
    ax.text2D(0.02, 0.99, lettered(backdrop.title), fontsize=12, **words | HEADING)
    if steep:
        ax.text2D(0.02, 0.94, LOG_HEIGHT, fontsize=10, **words)
    return lambda points: scaled(backdrop.phi(backdrop.plane.lift(points)))


def bring_closer(ax: Axes3D, factor: float) -> None:
    """At 1 the surface fills its room, and its ticks still fit however it is turned."""
    ax.set_box_aspect((1, 1, 0.7), zoom=0.96 * factor)


def draw_on_surface(
    ax: Axes3D, panel: Panel, height: Height, theme: Theme, step: float | None
) -> list[Any]:
    """Draw the traces at the height of the surface, leaving out what lies beyond its edges."""
    artists = []
    for trace in panel.traces:
        points = up_to(trace, trace.points, step)
        inside = np.abs(panel.backdrop.fractions(points) - 0.5).max(axis=1, keepdims=True) <= 0.5
        lifted = np.where(inside, np.c_[points, height(points)], np.nan)
        style = theme.styles[trace.style]
        artists += ax.plot(*lifted.T, zorder=3, **line_options(style, theme))
        if step is not None and trace.clock is not None and style.width:
            artists += ax.plot(*lifted[-1:].T, zorder=4, **head_options(style, theme))
    return artists
