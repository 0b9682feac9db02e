"""Maps of many runs. Hue says how a run ended, and a deeper shade that it was faster."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from curvlab._util.lanes import Array, norm
from curvlab.experiments.grids import phase_axes, threshold
from curvlab.experiments.settings import Settings
from curvlab.experiments.sliders import slider_for
from curvlab.experiments.verdicts import ALMOST, destination
from curvlab.methods.results import ManyRuns, Status
from curvlab.objectives.base import View
from curvlab.pictures.model import Backdrop, Ground, Trace
from curvlab.pictures.palette import BASIN_HUES, OUTCOME_HUES, to_rgb
from curvlab.pictures.paths import label_of
from curvlab.pictures.relief import Contours

PALEST = 0.25
FAILURES = {
    "cycling": "cycles",
    "diverged": "diverges",
    "stalled": "stalls",
    "undefined": "becomes undefined",
}
Region = tuple[str, str, Any, Any]  # meaning, colour, which cells, and their depth of shade


@dataclass(frozen=True, eq=False)
class Cells:
    """A grid of colours, and what they mean."""

    colours: Array
    shares: dict[tuple[str, str], float]  # by colour and meaning
    steps: tuple[int, int] | None  # of the fastest and the slowest runs that converge


@dataclass(frozen=True, kw_only=True)
class Map(Backdrop):
    """Coloured cells that fill the limits, under the level curves of `landscape` if it has one."""

    cells: Cells
    landscape: Contours | None = None
    grid: bool = False

    def ground(self) -> Ground:
        contours = _level_curves(self.landscape) if self.landscape else None
        return Ground(self.limits, cells=self.cells.colours, contours=contours)


@lru_cache(maxsize=1)  # they stay the same while the map sharpens
def _level_curves(landscape: Contours) -> Array | None:
    return landscape.ground().contours


def key_of(maps: list[Map]) -> list[tuple[str, str]]:
    """Each colour and its meaning, with its share if there is only one map."""
    shares = {entry: share for chart in maps for entry, share in chart.cells.shares.items()}
    if len(maps) > 1:
        return list(shares)
    return [
        (colour, f"{meaning}: {f'{share:.0%}' if share >= 0.005 else 'under 1%'}")
        for (colour, meaning), share in shares.items()
    ]


def shades_of(maps: list[Map]) -> str:
    """What the depth of a colour means."""
    steps = maps[0].cells.steps
    if len(maps) > 1 or not steps:
        return "A deeper shade is faster."
    fast, slow = steps
    return f"A deeper shade is faster: from {slow:,} steps down to {fast:,}." * (fast < slow)


def basin_map(settings: Settings, name: str, limits: View, runs: ManyRuns) -> Map:
    """Where each start ends."""
    minimisers = settings.phi.minimisers
    width = max(high - low for low, high in settings.slice.view)
    converged = runs.status == Status.CONVERGED
    with np.errstate(all="ignore"):
        gaps = np.linalg.norm(runs.x[..., None, :] - minimisers, axis=-1)
    # A flat minimum stops a run some way off, and a slow run may be all but there.
    there = gaps <= np.where(converged, 0.05, ALMOST)[..., None] * width
    there &= gaps == gaps.min(axis=-1, keepdims=True, initial=np.inf)
    arrived = there.any(axis=-1)
    depth, speeds = _speed(runs, arrived)
    almost = (there & ~converged[..., None]).any(axis=(0, 1)).tolist()
    regions: list[Region] = [
        (destination(point) + ", or almost" * almost[i], BASIN_HUES[i], there[..., i], depth)
        for i, point in enumerate(minimisers[: len(BASIN_HUES)])
    ]
    named = there[..., : len(BASIN_HUES)].any(axis=-1)
    unfinished, near = (runs.status == "max_iter") & ~arrived, (gaps <= 0.05 * width).any(axis=-1)
    regions += [
        ("stops somewhere else", OUTCOME_HUES["elsewhere"], (converged | arrived) & ~named, 1),
        ("not there yet, but close", OUTCOME_HUES["near"], unfinished & near, 1),
        ("not there yet, and far off", OUTCOME_HUES["far"], unfinished & ~near, 1),
    ]
    return Map(
        name="basins",
        limits=limits,
        labels=settings.slice.labels,
        title=f"{label_of(settings, name)}: where each start ends",
        picks="xy",
        cells=_shade(regions + _failures(runs, ~arrived), speeds),
        landscape=Contours(
            name="", limits=limits, labels=("", ""), phi=settings.phi, plane=settings.slice
        ),
    )


def phase_map(settings: Settings, name: str, axis: str, runs: ManyRuns) -> Map:
    """How the run from the present start ends, for each pair of values of two sliders."""
    across, up = phase_axes(settings, name, axis)
    converged, unfinished = (runs.status == "converged"), (runs.status == "max_iter")
    depth, speeds = _speed(runs, converged)
    with np.errstate(all="ignore"):
        start = norm(settings.phi.gradient(settings.x0))
        way = np.log(start / runs.grad_norm) / np.log(start / max(settings.tol, 1e-16))
    regions: list[Region] = [
        ("converges", OUTCOME_HUES["converged"], converged, 0.3 + 0.7 * depth),
        (
            "not there yet: the gradient has fallen",
            OUTCOME_HUES["falling"],
            unfinished & (way > 0),
            0.15 + np.clip(way, 0, 0.85),
        ),
        (
            "not there yet: the gradient has grown",
            OUTCOME_HUES["growing"],
            unfinished & ~(way > 0),
            1,
        ),
    ]
    return Map(
        name=f"phases of {name}",
        limits=(across.range, up.range),
        labels=(across.label, up.label),
        title=f"{label_of(settings, name)}, after {settings.max_iter} steps",
        log=(across.is_logarithmic, up.is_logarithmic),
        picks="xy",
        cells=_shade(regions + _failures(runs, True), speeds),
    )


def threshold_traces(settings: Settings, axis: str) -> list[Trace]:
    """The curve θ = 2 of the explicit scheme. The paper states it for p >= 2 only."""
    low, high = slider_for(settings, axis).range
    up = np.linspace(2, high, 60) if axis == "p" else np.geomspace(low, high, 60)
    p = up if axis == "p" else np.full(60, settings.p)
    h = threshold(settings, p)
    return [] if h is None or p[0] < 2 else [Trace("threshold", np.c_[h, up], label="θ = 2")]


def _failures(runs: ManyRuns, among: Any) -> list[Region]:
    return [
        (meaning, OUTCOME_HUES[status], (runs.status == status) & among, 1)
        for status, meaning in FAILURES.items()
    ]


def _speed(runs: ManyRuns, arrived: Any) -> tuple[Any, tuple[int, int] | None]:
    """A depth of shade for each run, on a log scale of its steps, and the ends of that scale."""
    if not arrived.any():
        return 1, None
    fast, slow = map(round, np.quantile(np.maximum(runs.iterations[arrived], 1), [0.02, 1]))
    lateness = np.log(np.maximum(runs.iterations, fast) / fast) / (np.log(slow / fast) or 1)
    return 1 - (1 - PALEST) * np.minimum(lateness, 1), (fast, slow)


def _shade(regions: list[Region], steps: tuple[int, int] | None) -> Cells:
    colours, shares = np.ones((*regions[0][2].shape, 3)), {}
    for meaning, colour, cells, depth in regions:
        if cells.any():
            shade = np.broadcast_to(depth, cells.shape)[cells, None]
            colours[cells] = 1 - shade * (1 - to_rgb(colour))
            shares[colour, meaning] = float(cells.mean())
    return Cells(colours, shares, steps)
