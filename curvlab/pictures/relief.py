"""φ as ground: the graph of one variable, and shaded contours of two."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from contourpy import contour_generator

from curvlab._util.lanes import Array
from curvlab.derivatives.callables import Callables
from curvlab.experiments.planes import Plane
from curvlab.objectives.base import Objective, View
from curvlab.pictures.model import ASPECTS, Backdrop, Ground

LEVELS = 18  # in a square panel
SHADOW = 0.11  # the most that a slope darkens or lightens its colour


@dataclass(frozen=True, kw_only=True)
class Graph(Backdrop):
    """The graph of a function of one variable, with ground beneath it."""

    phi: Objective
    grid: bool = False

    @np.errstate(all="ignore")
    def ground(self) -> Ground:
        x = np.linspace(*self.limits[0], 801)
        graph = self.points(self.fractions(np.c_[x, self.phi(x)]))
        return Ground(self.limits, height=np.linspace([0.05] * 2, 0.9, 64), graph=graph)


@dataclass(frozen=True, kw_only=True)
class Contours(Backdrop):
    """Level curves of φ in a plane, over its relief."""

    phi: Objective
    plane: Plane
    rough: bool = False  # only passed through in a drag, so it may be coarse
    grid: bool = False

    @np.errstate(all="ignore")
    def ground(self) -> Ground:
        """Wider than the limits if need be, so that it fills a panel of any shape."""
        square = np.array(self.widened(1))
        extent = self.widened(ASPECTS[1])[0], self.widened(ASPECTS[0])[1]
        cells = np.ceil(_rough_cells(self.phi) * np.ptp(extent, axis=1) / np.ptp(square, axis=1))
        step = 1 if self.rough else 2
        u, v, values = sample(self.phi, self.plane, extent, (step * cells + 1).astype(int))
        # From the nodes that both grids have, or the contours would jump when a drag ends.
        shared, nodes = values[::step, ::step], np.dstack([u, v])[::step, ::step]
        inside = (abs(nodes - square.mean(axis=1)) <= 0.501 * np.ptp(square, axis=1)).all(axis=2)
        levels = _levels(shared, inside)
        if len(levels) < 2:
            return Ground(extent)
        # Colour and slope follow the level's rank, so a floor has as much relief as a wall.
        top = np.searchsorted(levels, np.nanmax(shared[inside]))
        rank = _ranks(levels, values) / np.clip(top, 1, LEVELS)
        north, east = np.gradient(np.nan_to_num(rank, nan=1), 1 / (step * _rough_cells(self.phi)))
        lit = (east - north) / np.sqrt(2 * (6 + east**2 + north**2))  # from the north-west
        return Ground(
            extent,
            height=np.minimum(rank, 1) ** 1.15,
            light=1 + SHADOW * (lit - 0.2),
            contours=_trace(u, v, values, levels[1:-1]),
        )


def sample(phi: Objective, plane: Plane, limits: View, counts: Any) -> tuple[Array, Array, Array]:
    """φ on a grid over these limits, clipped so that differences of it cannot overflow."""
    u, v = np.meshgrid(*(np.linspace(*side, n) for side, n in zip(limits, counts, strict=True)))
    bands = np.array_split(np.dstack([u, v]), min(1 + u.size * phi.dim // 200_000, len(u)))
    return u, v, np.vstack([phi(plane.lift(band)) for band in bands]).clip(-1e150, 1e150)


def _rough_cells(phi: Objective) -> int:
    """Across a square panel. Fewer where φ is dear to evaluate."""
    is_dear = phi.calculus.cost > 500 or isinstance(phi.calculus, Callables)
    return 15 if phi.dim > 20 else 32 if is_dear else 60


def _levels(values: Array, inside: Any) -> Array:
    """Level k encloses a share (k/N)² of what is `inside`: even rings, however steep φ is.

    The rings go on at that spacing, or a wider one, up to the highest value.
    """
    finite = np.isfinite(values)
    if not (finite & inside).any():
        return np.empty(0)
    inner = np.quantile(values[finite & inside], (np.arange(LEVELS) / LEVELS) ** 2)
    reach = np.mean(values[finite] <= inner[-1]) ** 0.5
    beyond = np.linspace(reach, 1, 2 + min(round((LEVELS - 1) * (1 / reach - 1)), 2 * LEVELS))
    *outer, highest = np.quantile(values[finite], beyond[1:] ** 2)
    # Out here equal areas can crowd the rings into a band. So the gaps keep up their growth.
    levels, gaps = list(inner), np.diff(inner)
    growth = np.fmin((gaps[-4] / gaps[-8]) ** (1 / 4), 1.5)
    for level in outer:
        if level - levels[-1] >= 0.8 * gaps[-1] * growth ** (len(levels) - LEVELS + 1):
            levels.append(level)
    return np.unique([*levels, highest])


def _ranks(levels: Array, values: Array) -> Array:
    """The number of the level at each value, with a smooth and monotone cubic between levels."""
    gaps = np.diff(levels)
    before, after = np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]]
    slopes = 3 * (before + after) / ((before + 2 * after) * before + (2 * before + after) * after)
    k = np.searchsorted(levels[1:-1], values)
    t = np.clip((values - levels[k]) / gaps[k], 0, 1)
    start, end = slopes[k] * gaps[k] - 1, slopes[k + 1] * gaps[k] - 1
    return k + t + t * (1 - t) * ((1 - t) * start - t * end)


def _trace(u: Array, v: Array, values: Array, levels: Array) -> Array:
    """The level curves, without the points that lie on the line through their neighbours."""
    traced: Any = contour_generator(u, v, values, line_type="ChunkCombinedNan").multi_lines(levels)
    gap = np.full((1, 2), np.nan)
    points = np.vstack(
        [gap, *(p for ((line,),) in traced if line is not None for p in (line, gap))]
    )
    for _ in range(2):
        z = (points / (u[0, 1] - u[0, 0], v[1, 0] - v[0, 0])).view(complex)[:, 0]
        chord, offset = z[2::2] - z[:-2:2], z[1:-1:2] - z[:-2:2]
        straight = abs((offset / chord).imag * chord) < 0.025  # of a cell
        points = np.delete(points, 1 + 2 * np.flatnonzero(straight), axis=0)
    return points
