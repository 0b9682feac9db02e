"""Which part of the landscape is on show."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from curvlab.experiments.outcome import conduct
from curvlab.experiments.settings import Settings
from curvlab.methods.results import Status
from curvlab.objectives.base import View

MARGIN = 0.16  # round what must be seen, as a share of its larger side
_TAME = (Status.CONVERGED, Status.CYCLING)  # the others could be anywhere
CLOSEST = 0.4  # the least share of the whole view that a crop keeps


def landscape_limits(settings: Settings) -> View:
    """The view that was chosen, or else a crop to where the runs went when the start was set.

    So neither a slider nor a dragged start moves the axes.
    """
    if settings.view:
        return settings.view
    framed = settings.framed_for or settings
    return framed.crop or _cropped(framed)


def held_crop(settings: Settings) -> View | None:
    """The crop on show, if a link to these settings would not come to the same by itself."""
    shown = landscape_limits(settings)
    afresh = replace(settings, framed_for=None, crop=None, marks={})
    return None if shown == landscape_limits(afresh) else shown


def whole_view(settings: Settings) -> View:
    """The view that was chosen, or else the objective's, widened if the start lies well outside."""
    if settings.view:
        return settings.view
    settings = settings.framed_for or settings
    start = np.array(settings.x0)
    one = settings.phi.dim == 1
    view = settings.phi.view if one else settings.slice.view
    limits = []
    for (low, high), x in zip(view, start if one else settings.slice.project(start), strict=True):
        x = float(np.clip(x, -1e100, 1e100))
        if not low <= x <= high:
            low, high = min(low, x - 0.1 * (high - x)), max(high, x + 0.1 * (x - low))
        limits.append((low, high))
    return tuple(limits)


@lru_cache(maxsize=16)
def _cropped(settings: Settings) -> View:
    whole = whole_view(settings)
    if settings.phi.dim == 1 or settings.phi.minimisers_are_numerical:  # chosen round them already
        return whole
    low, high = np.transpose(whole)
    # BB may leap anywhere, and the flow is slow to compute and lies close to the implicit run.
    # Nothing can interrupt this, so it is kept short.
    quick = {*settings.methods} - {"flow", "bb", *settings.rules} if settings.phi.dim <= 10 else ()
    runs = conduct(settings.changed(methods=quick, max_iter=min(settings.max_iter, 1000))).runs
    paths = (run.x for run in runs.values() if run.status in _TAME)
    visited = np.vstack([settings.x0, settings.phi.minimisers, *paths])
    points = np.vstack([settings.slice.project(visited), *settings.marks.values()])
    shares = (points - low) / (high - low)
    shares = shares[((shares >= 0) & (shares <= 1)).all(axis=1)]
    if not len(shares):
        return whole
    first, last = shares.min(axis=0), shares.max(axis=0)
    reach = np.maximum((last - first) / 2 + MARGIN * (last - first).max(), CLOSEST / 2)
    # In twentieths, so that slightly different runs get the same picture.
    ends = np.clip(np.round(20 * ((first + last) / 2 + [-reach, reach])) / 20, -0.05, 1.05)
    return tuple(map(tuple, (low + (high - low) * ends).T.tolist()))
