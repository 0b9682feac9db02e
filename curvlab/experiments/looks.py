"""How a lab is being looked at. None of it changes a run."""

import reprlib
from dataclasses import dataclass, fields, replace
from typing import Any

from curvlab._util import checks
from curvlab.experiments.settings import Settings

MODES = ("live", "zoom", "surface")
PANELS = ("landscape", "time", "history")
MAGNIFICATIONS = 0.5, 4

Camera = tuple[float, float, float]  # elevation and azimuth in degrees, and magnification


@dataclass(frozen=True)
class Look:
    """docs/api.md lists the fields, among a lab's settings."""

    mode: str = "live"
    large: str = "landscape"
    camera: Camera = (42, -58, 1)
    step: float | None = None  # how far play has got; None shows everything

    def changed(self, settings: Settings, /, **changes: Any) -> "Look":
        """A checked copy, in which `settings` can be shown."""
        new = replace(self, **changes)
        mode = checks.choice("mode", new.mode, MODES)
        if mode == "surface" and settings.phi.dim == 1:
            if "mode" in changes:
                raise ValueError("mode 'surface' needs a function of two or more variables.")
            mode = "live"
        step = None if new.step is None else checks.number("step", new.step, least=0)
        return Look(mode, checks.choice("large", new.large, PANELS), _camera(new.camera), step)


LOOKS = tuple(entry.name for entry in fields(Look))


def take_looks(keywords: dict[str, Any]) -> dict[str, Any]:
    """Remove and return those that belong to a `Look`. The rest are for `Settings`."""
    return {name: keywords.pop(name) for name in LOOKS if name in keywords}


def _camera(given: Any) -> Camera:
    numbers, (least, most) = checks.finite_array("camera", given), MAGNIFICATIONS
    if numbers.shape != (3,) or not least <= numbers[2] <= most:
        raise ValueError(
            f"camera must be an elevation, an azimuth and a magnification from {least} to {most}, "
            f"not {reprlib.repr(given)}."
        )
    return tuple(numbers.tolist())
