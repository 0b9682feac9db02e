"""The continuous flow (SDC), which the iterates follow as h shrinks."""

from collections.abc import Generator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from curvlab._util import checks
from curvlab._util.lanes import Array, norm
from curvlab._util.tasks import complete
from curvlab.methods.curve import Curve, follow
from curvlab.methods.endings import CAVEATS, Halt
from curvlab.methods.results import Flow
from curvlab.methods.stationary import caveat_at
from curvlab.objectives.base import Objective
from curvlab.objectives.given import with_start

ACCURACY = 1e-11
_GRID = np.linspace(0, 1, 101)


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
        return [_timed(ending, curve, i, t, x, grad_norm) for i, t in enumerate(clocks.T)]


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
    ending: tuple[Halt, str], curve: Curve, clock: int, t: Array, x: Array, grad_norm: Array
) -> Flow:
    """The curve as one clock sees it, cut or prolonged to `t_end`."""
    locate, (halt, caveat) = partial(_locate, curve, clock, t), ending
    t_end = curve.t_end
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
    status, sentence = halt.value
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
