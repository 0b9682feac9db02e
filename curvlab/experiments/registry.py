"""The rivals that a lab offers, and the settings by which each is tuned."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from curvlab import checks
from curvlab.methods import rivals
from curvlab.methods.rules import Rule, fraction
from curvlab.objectives.stops import COARSE, linear_stops, log_stops

LAMBDA_STOPS = log_stops(1e-6, 10, (1, 1.5, 2, 3, 4, 5, 7))
_BETA_STOPS = (*linear_stops(0, 0.78, 0.02), *linear_stops(0.8, 0.99, 0.01))


class Rival(NamedTuple):
    """Its name on the page, and what makes its rule."""

    label: str
    build: Callable[..., Rule]


class Tuning(NamedTuple):
    """A setting of the lab that is passed to one rival as `keyword`, and has a slider."""

    rival: str
    keyword: str
    symbol: str
    meaning: str
    stops: tuple[float, ...]
    check: Callable[[str, Any], float]


def _share(name: str, given: Any, or_zero: bool = False) -> float:
    return float(fraction(name, checks.number(name, given), or_zero=or_zero))


_positive = partial(checks.number, above=0)


def _length(rival: str) -> Tuning:
    return Tuning(rival, "lam", "λ", "step length", LAMBDA_STOPS, _positive)


def _momentum(rival: str, keyword: str = "beta") -> Tuning:
    return Tuning(rival, keyword, "β", "momentum", _BETA_STOPS, partial(_share, or_zero=True))


def _first_step(rival: str, meaning: str, low: float) -> Tuning:
    return Tuning(rival, "first_step", "λ₀", meaning, log_stops(low, 100, COARSE), _positive)


RIVALS = {
    "armijo": Rival("Armijo", rivals.Armijo),
    "safeguarded": Rival("Safeguarded BB", rivals.Safeguarded),
    "adaptive": Rival("Adaptive step", rivals.Adaptive),
    "heavy_ball": Rival("Heavy ball", rivals.HeavyBall),
    "nesterov": Rival("Nesterov", rivals.Nesterov),
    "adam": Rival("Adam", rivals.Adam),
    "newton": Rival("Newton", rivals.Newton),
    "cg": Rival("Conjugate gradients", rivals.ConjugateGradient),
}

TUNINGS = {
    "armijo_first_step": _first_step("armijo", "first trial", 1e-4),
    "armijo_shrink": Tuning(
        "armijo", "shrink", "ρ", "shrinking", linear_stops(0.05, 0.9, 0.05), _share
    ),
    "safeguarded_memory": Tuning(
        "safeguarded",
        "memory",
        "M",
        "memory",
        linear_stops(1, 30, 1),
        partial(checks.count, least=1),
    ),
    "adaptive_first_step": _first_step("adaptive", "first step", 1e-8),
    "heavy_ball_lam": _length("heavy_ball"),
    "heavy_ball_beta": _momentum("heavy_ball"),
    "nesterov_lam": _length("nesterov"),
    "nesterov_beta": _momentum("nesterov"),
    "adam_lam": _length("adam"),
    "adam_beta": _momentum("adam", "beta1"),
    "newton_h": Tuning("newton", "h", "h", "damping", linear_stops(0.05, 2, 0.05), _positive),
}


def tunings_of(rival: str) -> list[str]:
    """The names of its settings."""
    return [name for name, tuning in TUNINGS.items() if tuning.rival == rival]
