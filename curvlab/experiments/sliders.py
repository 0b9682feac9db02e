"""The settings that have a slider, and where each slider stops."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from curvlab.experiments.registry import LAMBDA_STOPS, METHODS, tunings_of
from curvlab.experiments.settings import Settings
from curvlab.notation.glossary import SYMBOLS
from curvlab.objectives.stops import COARSE, FINE, linear_stops, log_stops

H_STOPS = log_stops(0.01, 20, FINE)
_STEP_SLIDERS = {
    "h": ("h", H_STOPS),
    "p": ("p", linear_stops(1, 4, 0.05)),
    "eps": ("ε", log_stops(1e-16, 1, COARSE)),
    "lam": ("λ", LAMBDA_STOPS),
}
_OF_PHI = "phi."  # a formula may well have a parameter called h


@dataclass(frozen=True)
class Slider:
    """One slider, at the value that the settings give it."""

    name: str
    label: str
    stops: tuple[float, ...]
    value: float
    meaning: str = ""
    owner: str = ""  # the rival that it tunes

    @property
    def title(self) -> str:
        """What tells it from the others when it is read aloud."""
        return f"{self.label} of {self.owner}" if self.owner else self.label

    @property
    def index(self) -> int:
        """The stop nearest to the value, which may have been typed."""
        return int(np.abs(np.subtract(self.stops, np.clip(self.value, *self.range))).argmin())

    @property
    def range(self) -> tuple[float, float]:
        """The first and last stops."""
        return self.stops[0], self.stops[-1]

    @property
    def is_logarithmic(self) -> bool:
        """Whether its stops run through decades."""
        return 0 < 100 * self.stops[0] < self.stops[-1]

    @property
    def moves_phi(self) -> bool:
        """Whether it sets a parameter of φ."""
        return self.name.startswith(_OF_PHI)

    @property
    def parameter(self) -> str:
        """The name of the parameter of φ that it sets, if it sets one."""
        return self.name.removeprefix(_OF_PHI)

    def change(self, value: float) -> dict[str, Any]:
        """The change of settings that puts it at `value`."""
        if self.moves_phi:
            return {"parameters": {self.parameter: value}}
        return {self.name: value}


def slider_for(settings: Settings, name: str) -> Slider:
    """That of h, p, eps, lam or a rival's setting."""
    value = getattr(settings, name)
    for owner, record in METHODS.items():
        if tuning := tunings_of(owner).get(name):
            return Slider(name, tuning.symbol, tuning.stops, value, tuning.meaning, record.label)
    label, stops = _STEP_SLIDERS[name]
    return Slider(name, label, stops, value, SYMBOLS[label].name)


def sliders_of(settings: Settings) -> dict[str, Slider]:
    """h, p, ε and λ, the settings of the rivals that are on, then the parameters of φ."""
    built_in = (name for name in settings.methods if name not in settings.rules)
    tuned = [key for name in built_in for key in tunings_of(name)]
    sliders = [slider_for(settings, name) for name in (*_STEP_SLIDERS, *tuned)]
    sliders += [
        Slider(_OF_PHI + name, parameter.label, parameter.stops, parameter.value, parameter.meaning)
        for name, parameter in settings.phi.parameters.items()
    ]
    return {slider.name: slider for slider in sliders}
