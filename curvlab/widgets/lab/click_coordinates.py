"""From a place in a panel to the setting that it stands for."""

import numpy as np

from curvlab._util import checks
from curvlab.experiments.grids import centres, rounded
from curvlab.experiments.settings import Settings
from curvlab.pictures.model import Backdrop


def picked(backdrop: Backdrop, at: object, cells: int = 0) -> list[float]:
    """The coordinates at these fractions of the panel.

    On a map of `cells` a side they are those of the cell's own run: one a hair away may end
    quite differently.
    """
    fractions = checks.finite_array("at", at).reshape(1, 2)
    axes = zip(backdrop.limits, backdrop.log, strict=True)
    if cells:
        places = np.clip(fractions[0] * cells, 0, cells - 1).astype(int)
        return [
            float(centres(low, high, cells, log)[i])
            for i, ((low, high), log) in zip(places, axes, strict=True)
        ]
    point = backdrop.points(fractions)[0].tolist()
    return [rounded(x, low, high, log) for x, ((low, high), log) in zip(point, axes, strict=True)]


def picked_start(settings: Settings, backdrop: Backdrop, at: object) -> list[float]:
    """The start that a click on a landscape means."""
    point = picked(backdrop, at)
    if backdrop.picks == "xy":
        return settings.slice.lift(point).tolist()
    return [point["xy".index(backdrop.picks)]]
