"""Why a run or the flow ended, and the sentence that says so."""

from enum import Enum, IntEnum
from typing import Self

from curvlab.methods.results import Status


class Ending(IntEnum):
    """Why a run ends. They are numbered, so that an array can hold one for each lane."""

    status: Status
    sentence: str

    def __new__(cls, status: Status, sentence: str) -> Self:
        ending = int.__new__(cls, number := len(cls) + 1)
        ending._value_, ending.status, ending.sentence = number, status, sentence
        return ending

    CONVERGED = Status.CONVERGED, "Reached |∇φ| = {g} after {steps}{detail}."
    CUT_SHORT = (
        Status.MAX_ITER,
        "After {steps} |∇φ| has gone from {g0} to {g}; only more steps would show how it ends.",
    )
    CYCLE = (
        Status.CYCLING,
        "The iterates repeat with period {detail}, and come no closer; {advice}.",
    )
    ESCAPED = Status.DIVERGED, "The iterates ran off to |x| = {size} in {steps}: {advice}."
    OVERFLOW = Status.DIVERGED, "The next step goes so far that the numbers overflow: {advice}."
    BOTTOMLESS = (
        Status.DIVERGED,
        "The next step has no end: φ falls faster than |y − x|²/(2λ) rises, "
        "and has no minimum that way.",
    )
    NO_MOVE = (
        Status.STALLED,
        "The next step is too short to change x in floating point, with |∇φ| = {g}; {advice}.",
    )
    JITTER = (
        Status.STALLED,
        "The iterates only jitter in their last digits, with |∇φ| = {g}; {advice}.",
    )
    ESTIMATE_LOST = (
        Status.STALLED,
        "At step {n}, with |∇φ| = {g}, the estimate of the curvature is lost in rounding; "
        "{advice}.",
    )
    STEP_OUT_OF_RANGE = (
        Status.STALLED,
        "At step {n}, with |∇φ| = {g}, λ no longer fits in a float; {advice}.",
    )
    UNSOLVED = (
        Status.STALLED,
        "The next step finds no solution of the implicit equation, as happens at a kink, at a "
        "pole, at the edge of the domain, or in rounding noise.",
    )
    BAD_START = (
        Status.UNDEFINED,
        "φ or its gradient is not finite at the start; choose another point.",
    )
    LEFT_DOMAIN = (
        Status.UNDEFINED,
        "The next step lands where φ or its gradient is not defined; {advice}.",
    )
    FLAT = (
        Status.UNDEFINED,
        "At step {n}, where |x| = {size}, the curvature along the gradient is zero to rounding, "
        "so λ would be infinite; start elsewhere or use a fixed step.",
    )
    NO_CURVATURE = (
        Status.UNDEFINED,
        "At step {n} the curvature along the gradient is not finite; start elsewhere.",
    )
    BAD_PROBE = (
        Status.UNDEFINED,
        "At step {n} the probe lands where φ is not finite; try a smaller ε.",
    )
    BAD_RULE = Status.UNDEFINED, "{detail}"
    NO_DESCENT = (
        Status.STALLED,
        "At step {n}, with |∇φ| = {g}, the line search finds no lower point: "
        "φ is level to rounding here, or has a kink.",
    )
    SINGULAR = (
        Status.UNDEFINED,
        "At step {n} the Hessian is singular or not finite, so Newton's step does not exist; "
        "start elsewhere.",
    )
    WITHIN_ERROR = (
        Status.CONVERGED,
        "Reached |∇φ| = {g}, which is within the gradient's own error, after {steps}{detail}.",
    )
    COARSE_VALUES = (
        Status.STALLED,
        "At step {n} the values of φ are rounded too coarsely for differences to show its slope; "
        "give the gradient, or compute φ with more digits.",
    )


class Halt(Enum):
    """Why the flow's curve ends."""

    TIME_UP = Status.MAX_ITER, "At {when} it is still moving, with |∇φ| = {g}."
    AT_REST = Status.CONVERGED, "At rest from {when}, with |∇φ| = {g}{caveat}."
    ESCAPED = Status.DIVERGED, "By {when} it has run off to infinity: φ has no minimum that way."
    RUNS_OFF = (
        Status.DIVERGED,
        "It runs off along a valley that levels out without a minimum: "
        "by {when} it is out at |x| = {size}.",
    )
    POLE = Status.DIVERGED, "At {when} it falls into a pole, where φ has no lower bound."
    EDGE = (
        Status.UNDEFINED,
        "At {when} it meets a point of infinite slope: a cusp of φ, or the edge of its domain.",
    )
    UNDEFINED = Status.UNDEFINED, "At {when} it meets a point where φ or its slope is not finite."
    INSTANT = Status.UNDEFINED, "The curvature along the gradient is zero: the speed is infinite."
    KINK = (
        Status.STALLED,
        "At {when} it meets a kink, where φ has no second derivative, and can go no further.",
    )
    TOO_NARROW = (
        Status.STALLED,
        "At {when} it is creeping along a valley, at |x| = {size}, "
        "that is too narrow to follow in floating point.",
    )
    OUT_OF_STEPS = (
        Status.MAX_ITER,
        "At {when} the solver has used up its steps. The flow is still moving, with |∇φ| = {g}.",
    )


CAVEATS = {
    "": "",
    "saddle": ", but this is a saddle, not a minimum; move the start a little",
    "maximum": ", but this is a local maximum, not a minimum; move the start a little",
    "not a minimum": ", but this is not a minimum: φ levels off here, and falls again beyond",
    "flat": ", but only because φ is nearly flat here; start elsewhere",
}
