"""The built-in methods of a lab. One record declares each: its rule, settings, name and look."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from curvlab._util import checks
from curvlab.methods import rivals, rules
from curvlab.objectives.stops import COARSE, linear_stops, log_stops

STEP_SETTINGS = ("h", "p", "eps", "lam")
LAMBDA_STOPS = log_stops(1e-6, 10, (1, 1.5, 2, 3, 4, 5, 7))
_BETA_STOPS = (*linear_stops(0, 0.78, 0.02), *linear_stops(0.8, 0.99, 0.01))
_DECADES = partial(log_stops, high=100, mantissas=COARSE)


class Tuning(NamedTuple):
    """A slider that belongs to one method. A default of None is the objective's own λ."""

    symbol: str
    meaning: str
    default: float | None
    stops: tuple[float, ...]
    check: Callable[[str, Any], float] = partial(checks.number, above=0)


class Appearance(NamedTuple):
    """The colour in each theme, the marker in matplotlib's letters, and the dash."""

    light: str
    dark: str
    marker: str = ""
    dash: tuple[float, ...] = ()


@dataclass(frozen=True)
class Method:
    """`build` makes its rule from the settings that it `shares`, and from its `tunings`.

    Both come as keywords. The tuning `beta` of `adam` is the lab's setting `adam_beta`. In prose,
    words that match the pattern `term` are explained by `meaning`.
    """

    label: str
    term: str
    meaning: str
    appearance: Appearance
    build: Callable[..., Any]
    shares: tuple[str, ...] = ()
    tunings: Mapping[str, Tuning] = field(default_factory=dict)
    scheme: str = "explicit"
    formula: str = ""  # which step rule the lab can show for it


def _curvature(h: Any, p: Any, eps: Any, estimate: str) -> rules.Rule:
    if estimate == "exact":
        return rules.Curvature(h, p)
    if estimate == "value":
        return rules.ValueDifference(h, p, eps)
    return rules.GradientDifference(h, p, "previous" if estimate == "previous" else eps)


def _share(name: str, given: Any, or_zero: bool = False) -> float:
    return float(rules.fraction(name, checks.number(name, given), or_zero=or_zero))


_LENGTH = Tuning("λ", "step length", None, LAMBDA_STOPS)
_MOMENTUM = Tuning("β", "momentum", 0.9, _BETA_STOPS, partial(_share, or_zero=True))
_MEMORY = Tuning("M", "memory", 10, linear_stops(1, 30, 1), partial(checks.count, least=1))

# The hues are Okabe and Ito's, deepened until they serve as text.
PAPER_METHODS = {
    "explicit": Method(
        "Explicit",
        "explicit",
        "An explicit step follows the gradient at the point where it starts.",
        Appearance("#0068a8", "#62bdf2", "o"),
        _curvature,
        shares=("h", "p", "eps", "estimate"),
        formula="curvature",
    ),
    "implicit": Method(
        "Implicit",
        "implicit",
        "An implicit step follows the gradient at the point where it lands, so it has an equation "
        "to solve.",
        Appearance("#c24e00", "#ff9550", "s"),
        _curvature,
        shares=("h", "p", "eps", "estimate"),
        scheme="implicit",
        formula="curvature",
    ),
    "bb": Method(
        "BB",
        "Barzilai–Borwein|BB",
        "Barzilai–Borwein reads the curvature off its last two iterates.",
        Appearance("#007d58", "#3bd9a9", "^"),
        rules.BarzilaiBorwein,
        shares=("h", "p", "first_step"),
        formula="curvature",
    ),
    "fixed": Method(
        "Fixed step",
        "fixed step",
        "The same step length λ at every step.",
        Appearance("#ab4189", "#eda3d2", "D"),
        rules.Fixed,
        shares=("lam",),
        formula="fixed",
    ),
    "flow": Method(
        "Flow",
        "flow",
        "The smooth motion that the steps approach as h shrinks. Step n is at time t = nh.",
        Appearance("#566074", "#c3cad6"),
        lambda **_: None,  # it takes no steps
        shares=("p", "t_end"),
    ),
}
RIVALS = {
    "armijo": Method(
        "Armijo",
        "Armijo",
        "Armijo’s search shortens a trial step until φ has fallen enough.",
        Appearance("#877200", "#e8d45c", "s", (7, 3)),
        rivals.Armijo,
        tunings={
            "first_step": Tuning("λ₀", "first trial", 1.0, _DECADES(1e-4)),
            "shrink": Tuning("ρ", "shrinking", 0.5, linear_stops(0.05, 0.9, 0.05), _share),
        },
    ),
    "safeguarded": Method(
        "Safeguarded BB",
        "safeguarded BB",
        "BB, with each step halved until φ is below the highest of its last values.",
        Appearance("#6420b0", "#a583ff", "^", (11, 2)),
        lambda memory, **shared: rivals.Safeguarded(rules.BarzilaiBorwein(**shared), memory),
        shares=("h", "p", "first_step"),
        tunings={"memory": _MEMORY},
    ),
    "adaptive": Method(
        "Adaptive step",
        "adaptive step",
        "A step length that follows how fast the gradient has just changed.",
        Appearance("#007d7d", "#659a9a", "v", (2, 2)),
        rivals.Adaptive,
        tunings={"first_step": Tuning("λ₀", "first step", 1e-6, _DECADES(1e-8))},
    ),
    "heavy_ball": Method(
        "Heavy ball",
        "heavy ball",
        "A fixed step, plus the share β of the last move.",
        Appearance("#772a24", "#ffbebe", "o", (9, 2, 2, 2)),
        rivals.HeavyBall,
        tunings={"lam": _LENGTH, "beta": _MOMENTUM},
    ),
    "nesterov": Method(
        "Nesterov",
        "Nesterov",
        "The heavy ball, with the gradient taken where the momentum is about to lead.",
        Appearance("#a0596b", "#d07d88", "D", (5, 2, 2, 2)),
        rivals.Nesterov,
        tunings={"lam": _LENGTH, "beta": _MOMENTUM},
    ),
    "adam": Method(
        "Adam",
        "Adam",
        "Momentum, with each coordinate divided by the usual size of its gradient.",
        Appearance("#885f94", "#a688c4", "p", (4, 4)),
        lambda lam, beta: rivals.Adam(lam, beta1=beta),
        tunings={"lam": _LENGTH._replace(default=0.1), "beta": _MOMENTUM},
    ),
    "newton": Method(
        "Newton",
        "Newton(?!['’])",
        "Goes to where the quadratic that fits φ is level. It needs the Hessian.",
        Appearance("#3d3d3d", "#d6d6d6", "P", (16, 4)),
        rivals.Newton,
        tunings={"h": Tuning("h", "damping", 1.0, linear_stops(0.05, 2, 0.05))},
    ),
    "cg": Method(
        "Conjugate gradients",
        "conjugate gradients",
        "A line search along the gradient, bent by the last direction.",
        Appearance("#b80058", "#ff5c93", "d", (6, 2, 6, 5)),
        rivals.ConjugateGradient,
    ),
}
METHODS = PAPER_METHODS | RIVALS


def tunings_of(name: str) -> dict[str, Tuning]:
    """A method's own sliders, by their names as settings of a lab."""
    return {f"{name}_{keyword}": tuning for keyword, tuning in METHODS[name].tunings.items()}


TUNINGS = {key: tuning for name in METHODS for key, tuning in tunings_of(name).items()}
