"""What to tell the reader of a run that failed. One ending can have several causes."""

import numpy as np

from curvlab._util.lanes import ROUNDING, Array, norm
from curvlab.derivatives.calculus import Calculus
from curvlab.methods.diagnosis import keeps_falling
from curvlab.methods.endings import Ending
from curvlab.methods.rules import Curvature, Rule

OVERSHOOT = "with p < 2 explicit steps overshoot a minimiser"
CURE = "take p = 2 or the implicit scheme"


def advice(
    ending: Ending, calculus: Calculus, rule: Rule, explicit: bool, x: Array, value: Array
) -> str:
    """The cause and the cure, for the endings whose sentence leaves them open."""
    p = rule.p if isinstance(rule, Curvature) else 2
    overshoots = explicit and p < 2
    match ending:
        case Ending.CYCLE if overshoots:
            return f"{OVERSHOOT}, so a smaller h only shrinks the cycle: {CURE}"
        case Ending.CYCLE:
            return "a shorter step shrinks such a cycle or ends it"
        case Ending.ESCAPED | Ending.OVERFLOW:
            return _after_a_flight(calculus, x, value, overshoots)
        case Ending.NO_MOVE | Ending.JITTER:
            return _at_a_standstill(calculus, x, value, p, overshoots)
        case Ending.LEFT_DOMAIN if _falls_to_the_edge(calculus, x[-1]):
            return "φ falls all the way to the edge of its domain, so no step length will help"
        case Ending.LEFT_DOMAIN:
            return "try a shorter step"
        case Ending.STEP_OUT_OF_RANGE:
            return "bring p closer to 2" if p != 2 else "rescale φ, or bring h closer to 1"
        case Ending.ESTIMATE_LOST if not isinstance(getattr(rule.core, "eps", ""), str):
            return "try a larger ε"
        case Ending.ESTIMATE_LOST:
            return "raise tol or the step"
    return ""


def _after_a_flight(calculus: Calculus, x: Array, value: Array, overshoots: bool) -> str:
    if len(x) > 1 and value[-1] <= value.min() and keeps_falling(calculus, x[-1], x[-1] - x[-2]):
        return "φ keeps falling, and has no minimum that way"
    return f"{OVERSHOOT}; {CURE}" if overshoots else "the step is too long, so try a shorter one"


def _at_a_standstill(calculus: Calculus, x: Array, value: Array, p: float, overshoots: bool) -> str:
    gradient = calculus.gradient(x[-1])
    slope = norm(gradient)
    curvature = calculus.curvature(x[-1], gradient / slope)
    if slope <= 1e4 * ROUNDING * norm(x[-1]) * abs(curvature):  # g changes within x's last digits
        if curvature < 0 and slope > norm(calculus.gradient(x[0])):
            return "it has run into a pole or a cusp of φ"
        return "rounding allows no better, so raise tol"
    if overshoots and value[-1] > value.min():
        return f"it was thrown out to |x| = {norm(x[-1]):.3g}, because {OVERSHOOT}: {CURE}"
    if (p - 2) * np.log(slope) < -1:
        return "the factor |∇φ|^(p−2) makes λ tiny here, so bring p closer to 2"
    return "try a longer step"


def _falls_to_the_edge(calculus: Calculus, x: Array) -> bool:
    """Whether, straight downhill from x, φ is still falling where its domain ends."""
    gradient = calculus.gradient(x)
    downhill = -gradient / norm(gradient)
    inside, outside = 0.0, 1e-12 * (norm(x) or 1)
    while np.isfinite(calculus.value(x + outside * downhill)):
        inside, outside = outside, 2 * outside
        if outside > 1e6 * (1 + norm(x)):
            return False
    for _ in range(40):
        middle = (inside + outside) / 2
        if not np.isfinite(slope := calculus.gradient(x + middle * downhill) @ downhill):
            outside = middle
        elif slope < 0:
            inside = middle
        else:
            return False
    return True
