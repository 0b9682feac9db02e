"""From a place in a panel to the setting that it stands for."""

import math

import numpy as np

from curvlab._util import checks
from curvlab.experiments.settings import Settings
from curvlab.pictures.model import Backdrop


def picked(backdrop: Backdrop, at: object) -> list[float]:
    """The coordinates at these fractions of the panel, with no more digits than a hand can aim."""
    point = backdrop.points(checks.finite_array("at", at).reshape(1, 2))[0]
    return [
        float(f"{value:.3g}") if log else round(value, 2 - math.floor(math.log10((high - low) / 3)))
        for value, (low, high), log in zip(
            point.tolist(), backdrop.limits, backdrop.log, strict=True
        )
    ]


def picked_start(settings: Settings, backdrop: Backdrop, at: object) -> list[float]:
    """The start that a click on a landscape or a basin map means."""
    point = picked(backdrop, at)
    if backdrop.picks == "xy":
        return (settings.slice.lift(point) + 0.0).tolist()
    return (np.array([point["xy".index(backdrop.picks)]]) + 0.0).tolist()
