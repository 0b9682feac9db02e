"""The landscape as a surface in three dimensions, with the paths lying on it."""

from collections.abc import Callable

import numpy as np
from matplotlib.colors import LightSource
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d import Axes3D

from curvlab._util.lanes import Array
from curvlab.experiments.looks import Camera
from curvlab.pictures.layout import Box
from curvlab.pictures.palette import Theme
from curvlab.pictures.relief import Contours, sample
from curvlab.plots.sheet import DPI, FONT, HEADING, lettered

LOG_HEIGHT = "The height is on a log scale, which bends even a convex bowl outwards."


class Surface(Axes3D):
    """Axes that can be rotated. Paths are drawn over the surface, so none is hidden by it."""

    height_at: Callable[[Array], Array]  # of points in the plane, once it is dressed
    _magnification = 1.0

    def __init__(self, figure: Figure, room: Box) -> None:
        size = np.tile(figure.get_size_inches() * DPI, 2)
        super().__init__(figure, tuple(room / size), computed_zorder=False)

    @property
    def camera(self) -> Camera:
        """From where it is seen."""
        return float(self.elev), float(self.azim), self._magnification

    @camera.setter
    def camera(self, camera: Camera) -> None:
        self.elev, self.azim, self._magnification = camera
        # At 1 the surface fills its room, and its ticks still fit however it is turned.
        self.set_box_aspect((1, 1, 0.7), zoom=0.96 * self._magnification)


def dress_surface(ax: Surface, backdrop: Contours, theme: Theme) -> None:
    """Draw the surface and its axes."""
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
    ax.height_at = lambda points: scaled(backdrop.phi(backdrop.plane.lift(points)))
