"""The continuous flow (SDC), which the iterates follow as h shrinks."""

from collections.abc import Generator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from curvlab._util import checks
from curvlab._util.lanes import Array, norm
from curvlab._util.tasks import complete
from curvlab.methods.curve import Curve, Halt, follow
from curvlab.methods.endings import CAVEATS
from curvlab.methods.results import Flow, Status
from curvlab.methods.stationary import caveat_at
from curvlab.objectives.base import Objective
from curvlab.objectives.given import with_start

ACCURACY = 1e-11
_GRID = np.linspace(0, 1, 101)

VERDICTS = {
    Halt.TIME_UP: (Status.MAX_ITER, "At {when} it is still moving, with |∇φ| = {g}."),
    Halt.AT_REST: (Status.CONVERGED, "At rest from {when}, with |∇φ| = {g}{caveat}."),
    Halt.ESCAPED: (
        Status.DIVERGED,
        "By {when} it has run off to infinity: φ has no minimum that way.",
    ),
    Halt.RUNS_OFF: (
        Status.DIVERGED,
        "It runs off along a valley that levels out without a minimum: "
        "by {when} it is out at |x| = {size}.",
    ),
    Halt.POLE: (Status.DIVERGED, "At {when} it falls into a pole, where φ has no lower bound."),
    Halt.EDGE: (
        Status.UNDEFINED,
        "At {when} it meets a point of infinite slope: a cusp of φ, or the edge of its domain.",
    ),
    Halt.UNDEFINED: (
        Status.UNDEFINED,
        "At {when} it meets a point where φ or its slope is not finite.",
    ),
    Halt.INSTANT: (
        Status.UNDEFINED,
        "The curvature along the gradient is zero: the speed is infinite.",
    ),
    Halt.KINK: (
        Status.STALLED,
        "At {when} it meets a kink, where φ has no second derivative, and can go no further.",
    ),
    Halt.TOO_NARROW: (
        Status.STALLED,
        "At {when} it is creeping along a valley, at |x| = {size}, "
        "that is too narrow to follow in floating point.",
    ),
    Halt.OUT_OF_STEPS: (
        Status.MAX_ITER,
        "At {when} the solver has used up its steps. The flow is still moving, with |∇φ| = {g}.",
    ),
}


def flow(phi: Objective | str, x0: ArrayLike, t_end: float = 10, p: float = 2) -> Flow:
    """Solve (SDC), ẋ = −|g|^(p−2)·g/|κ| with g = ∇φ(x), from x0 up to time `t_end`."""
    phi, start = with_start(phi, x0)
    t_end = checks.number("t_end", t_end, above=0)
    return complete(flows(phi, start, t_end, [checks.number("p", p)]))[0]


def flows(
    phi: Objective, x0: Array, t_end: float, exponents: list[float], accuracy: float = ACCURACY
) -> Generator[None, None, list[Flow]]:
    """The flow for each exponent p, from one pass along their common curve.

    Below full accuracy the flows are for drawing: they have their nodes, but `at` does not work.
    """
    dense = accuracy <= ACCURACY
    accuracy = max(accuracy, phi.calculus.resolution)
    curve = yield from follow(phi.calculus, x0, np.array(exponents), t_end, accuracy, dense)
    x, grad_norm = np.array(curve.x), np.array(curve.grad_norm)
    clocks = np.maximum.accumulate(np.nan_to_num(curve.clocks, nan=np.inf))
    with np.errstate(all="ignore"):
        ending = _ending(phi, curve)
        return [
            _timed(ending, curve, clock, clocks[:, clock], x, grad_norm, t_end)
            for clock in range(len(exponents))
        ]


def _ending(phi: Objective, curve: Curve) -> tuple[Halt, str]:
    """Why the curve ends, and the caveat if it rests."""
    assert curve.halt
    if curve.halt is not Halt.AT_REST:
        return curve.halt, ""
    caveat = caveat_at(phi.calculus, curve.x[-1], curve.x[0])
    if caveat == "flat" and curve.grad_norm[-1] < 1e-50 * curve.grad_norm[0]:
        return Halt.RUNS_OFF, ""  # as on e⁻ˣ, where the slope underflows on the way
    return Halt.AT_REST, caveat


def _timed(
    ending: tuple[Halt, str],
    curve: Curve,
    clock: int,
    t: Array,
    x: Array,
    grad_norm: Array,
    t_end: float,
) -> Flow:
    """The curve as one clock sees it, cut or prolonged to `t_end`."""
    locate, (halt, caveat) = partial(_locate, curve, clock, t), ending
    last_node = int(np.searchsorted(t, t_end))
    if t[-1] >= t_end:
        halt, caveat = Halt.TIME_UP, ""
    elif halt is Halt.ESCAPED and t[-1] == 0:
        halt = Halt.INSTANT
    when, slope, size = t[-1], grad_norm[-1], norm(x[-1])
    # Where the clock stands still, the last point of that instant stands for it.
    kept = np.append(np.diff(t) > 0, True) & (t > 0) & (t < t_end)
    kept[0] = True
    t, x, grad_norm = t[kept], x[kept], grad_norm[kept]
    if halt in (Halt.TIME_UP, Halt.AT_REST):
        last = locate(t_end)
        if halt is Halt.TIME_UP:
            calculus = curve.pieces[last_node].calculus
            when, slope = t_end, norm(calculus.gradient(last))
        t, x, grad_norm = np.append(t, t_end), np.vstack([x, last]), np.append(grad_norm, slope)
    status, sentence = VERDICTS[halt]
    message = sentence.format(
        when=f"t = {when:.4g}", g=f"{slope:.3g}", size=f"{size:.3g}", caveat=CAVEATS[caveat]
    )
    return Flow(t, x, grad_norm, status, message, caveat, _locate=locate)


def _locate(curve: Curve, clock: int, t: Array, time: float) -> Array:
    """The point at which this clock shows `time`."""
    node = int(np.searchsorted(t, time))
    if node in (0, len(t)):
        return curve.x[min(node, len(t) - 1)]
    piece, origin, _ = curve.pieces[node]
    dim, low, high = len(origin), piece.t_min, piece.t_max
    with np.errstate(all="ignore"):
        for _ in range(3):  # to a millionth of the step, where a chord errs by the square of that
            s = low + (high - low) * _GRID
            shown = piece(s)[dim + clock]
            cell = np.searchsorted(shown[1:-1], time)
            low, high = s[cell : cell + 2]
        # A clock that has overflowed shows NaN, which fmin passes over.
        return origin + piece(np.fmin(np.interp(time, shown, s), high))[:dim]
