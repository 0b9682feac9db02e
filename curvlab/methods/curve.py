"""The steepest-descent curve, with the clock of (SDC) running along it.

(SDC) has infinite speed where the curvature vanishes, so it is integrated in the regular form

    dx/ds = −g,    dt/ds = |κ|·|g|^(2−p).

The curve is the same for every p, so one pass can carry a clock for each of several exponents.
It is followed in legs. Each leg measures x from its own start and in its own scale, which keeps
the *relative* error of g small while g falls through many orders of magnitude.
"""

import math
import warnings
from collections.abc import Generator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from curvlab._util.lanes import ROUNDING, SMALL_DIMENSION, Array, inner, norm
from curvlab.derivatives.calculus import Calculus
from curvlab.methods.cholesky import solve_shifted
from curvlab.methods.endings import Halt
from curvlab.methods.engine import ESCAPE
from curvlab.methods.floor import Floor, floors
from curvlab.methods.radau import Radau
from curvlab.methods.roughness import jump_along

try:
    from scipy.integrate import BDF, LSODA
except ImportError:  # as in a browser
    BDF = LSODA = Radau

LEG_RATIO = 300  # a leg ends when |g|, or the length |g|/|∇²φ|, has changed this many times
STEPS_A_LEG = 600  # after these, φ is searched for a kink or noise that holds the solver up
STEPS_A_PAUSE = 4
MAX_NODES = 100_000  # at full accuracy; a drawn curve gets a fifth


class Piece(NamedTuple):
    """The solver's interpolant between two nodes, with the leg's origin and what it followed."""

    interpolant: Any
    origin: Array
    calculus: Calculus


@dataclass
class Curve:
    """The solver's nodes. Piece i interpolates from node i − 1 to node i."""

    x: list[Array]
    clocks: list[Array]
    grad_norm: list[float]
    exponents: Array  # p, for each clock
    t_end: float
    dense: bool  # whether to keep every piece, or only those that a clock may end in
    pieces: dict[int, Piece] = field(default_factory=dict)
    halt: Halt | None = None
    settling: float = 0.0  # see `_settled`; 0 outside narrow valleys
    noise: float = 0.0  # in g, as measured once the solver has been held up by it
    stiff: bool = False  # the last leg was, but LSODA did not notice
    floor: Floor | None = None  # followed in place of φ, while a valley is too narrow


def follow(
    calculus: Calculus, x0: Array, exponents: Array, t_end: float, accuracy: float, dense: bool
) -> Generator[None, None, Curve]:
    """Follow the curve until it rests or every clock has passed `t_end`, pausing often."""
    with np.errstate(all="ignore"):
        slope = float(norm(calculus.gradient(x0)))
    slope = math.inf if math.isnan(slope) else slope
    curve = Curve([x0], [np.zeros(len(exponents))], [slope], exponents, t_end, dense)
    leg = None
    while curve.halt is None:
        leg = leg or _next_leg(calculus, curve, accuracy)
        # Entered afresh after each pause, so that the caller never runs under these settings.
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "lsoda")  # its failures become a status
            try:
                next(leg)
            except StopIteration as finished:
                curve.halt, leg = finished.value, None
        yield
    return curve


def _next_leg(
    calculus: Calculus, curve: Curve, accuracy: float
) -> Generator[None, None, Halt | None]:
    """Follow φ itself if its gradient can be trusted, or else the floor of the valley."""
    x, clocks, slope = curve.x[-1], curve.clocks[-1], curve.grad_norm[-1]
    if not math.isfinite(slope):
        return Halt.UNDEFINED
    if len(curve.x) >= (MAX_NODES if curve.dense else MAX_NODES // 5):
        return Halt.OUT_OF_STEPS
    if curve.floor:
        x = curve.floor.beneath(x)[0]
    size, length = float(norm(x)), _length_scale(calculus, x, slope)
    if slope == 0 or (not curve.floor and _at_rest(curve, length, accuracy)):
        return Halt.AT_REST
    if length > _finest(curve) * size * (100 if curve.floor else 1):
        curve.floor = None
        return (yield from _leg(calculus, curve, x, clocks, slope, accuracy))

    # g is mostly rounding: at the curve's end, on a valley's floor, or next to a pole.
    for floor in floors(calculus, x):
        origin, (_, gradient, _) = floor.beneath(x)
        gentle = math.hypot(*gradient)
        length = _length_scale(floor, origin, gentle)
        if length > 1e-7 * size and floor.slopes(origin) and not _at_rest(curve, length, accuracy):
            if floor.leads_away(origin):
                return Halt.RUNS_OFF
            if not curve.floor:
                clocks = clocks + _time_to_settle(max(slope, gentle), gentle, curve.exponents)
                curve.noise = 0.0
            # Rounding blurs the floor's curvature by a fraction of the walls'.
            blur = 10 * ROUNDING * abs(calculus.hessian(origin)).max() * length / gentle
            accuracy = max(accuracy, min(blur, 1e-4))
            curve.floor, curve.settling = floor, 0.0
            return (yield from _leg(floor, curve, origin, clocks, gentle, accuracy))
    steep = slope > max(10 * min(curve.grad_norm), 1e-6 * max(curve.grad_norm))
    if steep and slope > curve.grad_norm[-2]:
        return _at_a_singularity(calculus, curve)
    near = curve.floor or _newton_length(calculus, x) < 1e-3 * size
    return Halt.AT_REST if near else Halt.TOO_NARROW


def _leg(
    calculus: Calculus, curve: Curve, origin: Array, clocks: Array, slope: float, accuracy: float
) -> Generator[None, None, Halt | None]:
    dim, size = calculus.dim, float(norm(origin))
    length = _length_scale(calculus, origin, slope)
    rate = length / slope  # so that s = 1 moves x by about `length`
    powers = (2 - curve.exponents).tolist()

    def velocity(_: float, y: Array) -> Any:
        gradient, grad_norm, curvature = _local_shape(calculus, origin + y[:dim], curve.settling)
        tick, base = rate * abs(curvature), np.float64(grad_norm or 1)
        ticks = [tick * min(base**power, 1e290) for power in powers]  # or one clock stops them all
        return [-rate * entry for entry in gradient] + ticks

    def jacobian(_: float, y: Array) -> Array:
        # Nothing depends on the clocks, so the solver's iteration converges without their rows.
        matrix = np.zeros((len(y), len(y)))
        matrix[:dim, :dim] = -rate * calculus.hessian(origin + y[:dim])
        return matrix if np.isfinite(matrix).all() else np.zeros_like(matrix)

    # Rounding in x makes g noisy, and asking for more than g holds would make the solver grind.
    noise = 4 * ROUNDING * size
    accuracy = max(accuracy, min(curve.noise / slope, 1e-3))
    tick = np.minimum(np.float_power(slope, powers), curve.t_end)
    clock_error = accuracy + LEG_RATIO * noise / length
    errors = [[accuracy * length + noise] * dim, tick * clock_error]
    # `_settled` may bend g by as much as the clock may err. Any weaker, and noise gets through it.
    bend = min(clock_error, max(accuracy, 1e-4)) ** 0.5
    solver = (BDF if curve.stiff else LSODA)(
        velocity,
        0,
        np.concatenate([np.zeros(dim), clocks]),
        np.inf,
        first_step=accuracy**0.5,
        rtol=accuracy,
        atol=np.maximum(np.concatenate(errors), 1e-300),
        jac=jacobian,
    )
    reach = ESCAPE * max(1.0, float(norm(curve.x[0])))
    peak, curve.stiff = slope, False
    costly = isinstance(solver, Radau)  # one of its steps costs some ten of LSODA's
    for step in range(STEPS_A_LEG):
        if costly or (step + 1) % STEPS_A_PAUSE == 0:
            yield
        # On a copy, since noise is worth noting only once it has held the solver up.
        if costly and (step + 1) % (STEPS_A_LEG // 10) == 0 and _jump(calculus, replace(curve)):
            return Halt.KINK
        if solver.step() is not None:
            if step < 2:
                return Halt.KINK if _jump(calculus, curve) else Halt.OUT_OF_STEPS
            break
        x, clocks = origin + solver.y[:dim], solver.y[dim:]
        if curve.settling:
            _, grad_norm, curvature = _local_shape(calculus, x, curve.settling)
            curve.settling = min(curve.settling, 0.1 * bend / (abs(curvature) or 1e-300))
        else:
            grad_norm = math.hypot(*calculus.gradient(x).tolist())
        settling = max(curve.settling, bend * solver.step_size * rate)
        curve.settling = settling if settling > rate and not curve.floor else 0.0
        times, size = clocks.tolist(), math.hypot(*x.tolist())
        if not math.isfinite(grad_norm + min(times) + size):
            steep = grad_norm > 1e100 or curve.grad_norm[-1] > LEG_RATIO * curve.grad_norm[0]
            return _at_a_singularity(calculus, curve) if steep else Halt.UNDEFINED
        if curve.dense or max(times) >= curve.t_end:
            curve.pieces[len(curve.x)] = Piece(solver.dense_output(), origin, calculus)
        curve.x.append(x)
        curve.clocks.append(clocks)
        curve.grad_norm.append(grad_norm)
        if min(times) >= curve.t_end:
            return Halt.TIME_UP
        if size > reach:
            return Halt.ESCAPED
        if grad_norm > 1e100 * max(1.0, curve.grad_norm[0]):
            return _at_a_singularity(calculus, curve)
        peak = max(peak, grad_norm)
        if not peak / LEG_RATIO < grad_norm < slope * LEG_RATIO:
            return None
        if step % 16 == 15 and _length_scale(calculus, x, grad_norm) < max(
            length / LEG_RATIO, _finest(curve) * size
        ):
            return None
    # Started on a valley's floor, LSODA may never leave its non-stiff method.
    curve.stiff = solver.njev == 0
    return Halt.KINK if _jump(calculus, curve) else None


def _jump(calculus: Calculus, curve: Curve) -> bool:
    """Whether ∇φ jumps among the last nodes. A jump that rounding explains is noted as noise."""
    x = curve.x[-1]
    jump = jump_along(calculus, [*curve.x[-12:], x])
    hessian = calculus.hessian(x)
    rounding = 100 * ROUNDING * norm(x) * abs(hessian).max()
    if not norm(jump) < max(rounding, 1e-11 * max(1.0, *curve.grad_norm)):
        return True
    if curve.settling:  # noise across a valley does no harm
        jump = np.array(_settled(jump.tolist(), hessian.tolist(), curve.settling))
    curve.noise = float(norm(jump))
    return False


def _at_a_singularity(calculus: Calculus, curve: Curve) -> Halt:
    """The slope grows without bound: on the way to infinity, into a pole, or at an edge or cusp."""
    x, slope = curve.x[-1], curve.grad_norm[-1]
    length = slope / np.abs(calculus.hessian(x)).max()
    if length > 1e-6 * norm(x - curve.x[0]):
        return Halt.ESCAPED
    fall = calculus.value(curve.x[0]) - calculus.value(x)
    return Halt.POLE if slope * length > 1e-3 * fall else Halt.EDGE


def _time_to_settle(slope: float, gentle: float, exponents: Array) -> Array:
    """The time in which |g| falls from `slope` to `gentle`, with x all but still."""
    powers, fall = 2 - exponents, math.log(slope / gentle)
    return gentle**powers * np.where(powers == 0, fall, np.expm1(powers * fall) / powers)


def _local_shape(calculus: Calculus, x: Array, settling: float) -> tuple[Any, float, float]:
    """g, |g| and κ. This is the solver's inner loop, so small problems use plain floats."""
    if calculus.dim > SMALL_DIMENSION:
        vector = calculus.gradient(x)
        slope = norm(vector)
        return vector, slope, calculus.curvature(x, vector / slope)
    _, gradient, hessian = calculus.jet(x.tolist())
    settled = _settled(gradient, hessian, settling) if settling else gradient
    slope = math.hypot(*settled)
    u = [entry / (slope or 1) for entry in settled]
    return gradient, slope, inner([inner(row, u) for row in hessian], u)


def _settled(gradient: Any, hessian: Any, settling: float) -> Any:
    """g without the parts that die out within `settling`, a small fraction of a solver's step.

    In a narrow valley a tolerable error in x turns g towards the walls, and κ would be theirs in
    place of the floor's. With R = (I + settling·∇²φ)⁻¹, the filter 2R − R² removes that error and
    changes the true g by less than the solver's accuracy.
    """
    weight = 1 / settling
    once, pivot = solve_shifted(hessian, weight, gradient)
    twice, _ = solve_shifted(hessian, weight, once)
    if not pivot > 0:
        return gradient
    return [weight * (2 * a - weight * b) for a, b in zip(once, twice, strict=True)]


def _finest(curve: Curve) -> float:
    """The shortest length, relative to |x|, over which κ can be trusted. Valleys need more."""
    return (3e5 if curve.settling else 1e4) * ROUNDING


def _newton_length(calculus: Calculus, x: Array) -> float:
    """How far off the nearest stationary point is, if φ were its own quadratic model."""
    hessian = np.nan_to_num(calculus.hessian(x))
    return math.hypot(*np.linalg.lstsq(hessian, calculus.gradient(x))[0])


def _length_scale(calculus: Calculus, x: Array, slope: float) -> float:
    """Roughly how far x can move before g changes by its own size."""
    length = slope / np.abs(calculus.hessian(x)).sum(axis=1).max()
    widest = 1 + float(norm(x))
    return float(length) if 0 < length < widest else widest


def _at_rest(curve: Curve, length: float, accuracy: float) -> bool:
    slope, travelled = curve.grad_norm[-1], norm(curve.x[-1] - curve.x[0])
    level = slope <= min(5e-5 * accuracy, 1e-9) * min(1.0, curve.grad_norm[0])
    lost = slope <= 100 * curve.noise or min(slope, length) <= 1e-280
    return bool((level and length <= 10 * accuracy * travelled) or lost)
