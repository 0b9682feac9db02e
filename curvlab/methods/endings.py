"""Why a run ended, and the sentence that says so."""

from enum import IntEnum, auto

from curvlab._util.lanes import Array, norm
from curvlab.methods.results import Status


class Ending(IntEnum):
    """The causes behind the statuses."""

    CONVERGED = auto()
    CUT_SHORT = auto()
    CYCLE = auto()
    ESCAPED = auto()
    OVERFLOW = auto()
    BOTTOMLESS = auto()
    NO_MOVE = auto()
    JITTER = auto()
    ESTIMATE_LOST = auto()
    STEP_OUT_OF_RANGE = auto()
    UNSOLVED = auto()
    BAD_START = auto()
    LEFT_DOMAIN = auto()
    FLAT = auto()
    NO_CURVATURE = auto()
    BAD_PROBE = auto()
    BAD_RULE = auto()
    NO_DESCENT = auto()
    SINGULAR = auto()
    WITHIN_ERROR = auto()
    COARSE_VALUES = auto()


ENDINGS: dict[Ending, tuple[Status, str]] = {
    Ending.CONVERGED: (Status.CONVERGED, "Reached |∇φ| = {g} after {steps}{detail}."),
    Ending.CUT_SHORT: (
        Status.MAX_ITER,
        "After {steps} |∇φ| has gone from {g0} to {g}; only more steps would show how it ends.",
    ),
    Ending.CYCLE: (
        Status.CYCLING,
        "The iterates repeat with period {detail}, and come no closer; {advice}.",
    ),
    Ending.ESCAPED: (
        Status.DIVERGED,
        "The iterates ran off to |x| = {size} in {steps}: {advice}.",
    ),
    Ending.OVERFLOW: (
        Status.DIVERGED,
        "The next step goes so far that the numbers overflow: {advice}.",
    ),
    Ending.BOTTOMLESS: (
        Status.DIVERGED,
        "The next step has no end: φ falls faster than |y − x|²/(2λ) rises, "
        "and has no minimum that way.",
    ),
    Ending.NO_MOVE: (
        Status.STALLED,
        "The next step is too short to change x in floating point, with |∇φ| = {g}; {advice}.",
    ),
    Ending.JITTER: (
        Status.STALLED,
        "The iterates only jitter in their last digits, with |∇φ| = {g}; {advice}.",
    ),
    Ending.ESTIMATE_LOST: (
        Status.STALLED,
        "At step {n}, with |∇φ| = {g}, the estimate of the curvature is lost in rounding; "
        "{advice}.",
    ),
    Ending.STEP_OUT_OF_RANGE: (
        Status.STALLED,
        "At step {n}, with |∇φ| = {g}, λ no longer fits in a float; {advice}.",
    ),
    Ending.UNSOLVED: (
        Status.STALLED,
        "The next step finds no solution of the implicit equation, as happens at a kink, at a "
        "pole, at the edge of the domain, or in rounding noise.",
    ),
    Ending.BAD_START: (
        Status.UNDEFINED,
        "φ or its gradient is not finite at the start; choose another point.",
    ),
    Ending.LEFT_DOMAIN: (
        Status.UNDEFINED,
        "The next step lands where φ or its gradient is not defined; {advice}.",
    ),
    Ending.FLAT: (
        Status.UNDEFINED,
        "At step {n}, where |x| = {size}, the curvature along the gradient is zero to rounding, "
        "so λ would be infinite; start elsewhere or use a fixed step.",
    ),
    Ending.NO_CURVATURE: (
        Status.UNDEFINED,
        "At step {n} the curvature along the gradient is not finite; start elsewhere.",
    ),
    Ending.BAD_PROBE: (
        Status.UNDEFINED,
        "At step {n} the probe lands where φ is not finite; try a smaller ε.",
    ),
    Ending.BAD_RULE: (Status.UNDEFINED, "{detail}"),
    Ending.NO_DESCENT: (
        Status.STALLED,
        "At step {n}, with |∇φ| = {g}, the line search finds no lower point: "
        "φ is level to rounding here, or has a kink.",
    ),
    Ending.SINGULAR: (
        Status.UNDEFINED,
        "At step {n} the Hessian is singular or not finite, so Newton's step does not exist; "
        "start elsewhere.",
    ),
    Ending.WITHIN_ERROR: (
        Status.CONVERGED,
        "Reached |∇φ| = {g}, which is within the gradient's own error, after {steps}{detail}.",
    ),
    Ending.COARSE_VALUES: (
        Status.STALLED,
        "At step {n} the values of φ are rounded too coarsely for differences to show its slope; "
        "give the gradient, or compute φ with more digits.",
    ),
}

CAVEATS = {
    "": "",
    "saddle": ", but this is a saddle, not a minimum; move the start a little",
    "maximum": ", but this is a local maximum, not a minimum; move the start a little",
    "not a minimum": ", but this is not a minimum: φ levels off here, and falls again beyond",
    "flat": ", but only because φ is nearly flat here; start elsewhere",
}


def describe(
    ending: Ending, n: int, x: Array, grad_norm: Array | list[float], detail: str, advice: str
) -> tuple[Status, str]:
    """The status and message of a run that ended at x after n steps."""
    status, sentence = ENDINGS[ending]
    return status, sentence.format(
        n=n,
        steps=f"{n:,} step{'s' * (n != 1)}",
        g=f"{grad_norm[-1]:.3g}",
        g0=f"{grad_norm[0]:.3g}",
        size=f"{norm(x):.3g}",
        detail=detail,
        advice=advice,
    )


def cycle(x: Array, period: int) -> str:
    """The period of the cycle in which these iterates end, and how far out it lies."""
    sizes = norm(x[-period:].T)
    low, high = f"{sizes.min():.3g}", f"{sizes.max():.3g}"
    return f"{period}, " + (f"at |x| = {high}" if low == high else f"with |x| from {low} to {high}")
