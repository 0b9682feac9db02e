"""φ as ground: the graph of one variable, and shaded contours of two."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap
from matplotlib.path import Path as Outline
from scipy.interpolate import PchipInterpolator

from curvlab.experiments.planes import Plane
from curvlab.lanes import Array
from curvlab.objectives.base import Objective, View
from curvlab.pictures.model import Backdrop
from curvlab.pictures.palette import Theme
from curvlab.plots.axes import limits_of

LEVELS = 18
SHADOW = 0.11  # the most that a slope darkens or lightens its colour


@dataclass(frozen=True, kw_only=True)
class Graph(Backdrop):
    """The graph of a function of one variable, with ground beneath it."""

    phi: Objective
    grid: bool = False

    def wash(self, limits: View, theme: Theme) -> Array:
        return ramp(theme)(np.linspace(0.05, 0.9, 64)[:, None])[..., :3]

    def paint(self, ax: Axes, theme: Theme) -> None:
        x = np.linspace(*ax.get_xlim(), 801)
        x, y = self.points(self.fractions(np.c_[x, self.phi(x)])).T
        bottom, top = ax.get_ylim()
        ground, sky = np.nan_to_num(y, nan=2 * bottom - top), 2 * top - bottom
        ax.fill_between(x, np.minimum(ground, sky), sky, color=theme.paper, zorder=0.4)
        ax.plot(x, y, c=theme.ink, lw=1.1)


@dataclass(frozen=True, kw_only=True)
class Contours(Backdrop):
    """Level curves of φ in a plane, over its relief."""

    phi: Objective
    plane: Plane
    grid: bool = False

    def wash(self, limits: View, theme: Theme) -> Array | None:
        _, _, height, levels = _survey(self.phi, self.plane, limits, self.rough)
        if len(levels) < 2:
            return None
        # Colour and slope follow the level's rank, so a floor has as much relief as a wall.
        ranks = PchipInterpolator(levels, np.linspace(0, 1, len(levels)))
        rank = ranks(np.clip(height, levels[0], levels[-1]))
        north, east = np.gradient(np.nan_to_num(rank, nan=1), 1 / len(rank))
        lit = (east - north) / np.sqrt(2 * (6 + east**2 + north**2))  # from the north-west
        colours = ramp(theme)(rank**1.15)[..., :3]
        return np.clip(colours * (1 + SHADOW * (lit[..., None] - 0.2)), 0, 1)

    def paint(self, ax: Axes, theme: Theme) -> None:
        draw_levels(ax, self.phi, self.plane, theme.ink, 0.24, self.rough)


def draw_levels(
    ax: Axes, phi: Objective, plane: Plane, colour: str, opacity: float, rough: bool = False
) -> None:
    """With matplotlib's own tracer, but not `contour`, which costs more than the tracing."""
    u, v, height, levels = _survey(phi, plane, limits_of(ax), rough)
    traced: Any = contour_generator(u, v, height, line_type="ChunkCombinedCode").multi_lines(
        levels[1:-1]
    )
    outlines = [Outline(points, codes) for (points,), (codes,) in traced if points is not None]
    ink: dict[str, Any] = {"edgecolors": colour, "alpha": opacity, "linewidths": 0.55}
    ax.add_collection(PathCollection(outlines, facecolors="none", zorder=0.5, **ink), autolim=False)


@lru_cache(maxsize=2)
def ramp(theme: Theme) -> Colormap:
    """The colours of the ground, from 0 in the valleys to 1 on the heights."""
    colours = LinearSegmentedColormap.from_list("", theme.relief, 512)
    return colours.with_extremes(bad=theme.faint)


def sample(phi: Objective, plane: Plane, limits: View, count: int) -> tuple[Array, Array, Array]:
    """φ on a grid over these limits, clipped so that differences of it cannot overflow."""
    count = count if phi.dim <= 20 else 61
    u, v = np.meshgrid(*(np.linspace(low, high, count) for low, high in limits))
    return u, v, np.clip(phi(plane.lift(np.stack([u, v], axis=-1))), -1e150, 1e150)


@lru_cache(maxsize=1)
def _survey(phi: Objective, plane: Plane, limits: View, rough: bool) -> tuple[Array, ...]:
    """The grid, the heights, and levels from the lowest height to the highest."""
    u, v, height = sample(phi, plane, limits, 121 if rough else 241)
    shared = height[::2, ::2] if len(height) == 241 else height  # or the levels would differ
    finite = shared[np.isfinite(shared)]
    # Level k encloses a share (k/N)² of the view: evenly spaced rings, however steep φ is.
    levels: Any = np.quantile(finite, np.linspace(0, 1, LEVELS + 1) ** 2) if finite.size else []
    return u, v, height, np.unique(levels)
