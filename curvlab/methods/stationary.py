"""What kind of point a descent has come to rest at.

The Hessian settles it if it is regular and steady. Otherwise φ is followed outwards along rays,
each until it climbs or drops more steeply than it slopes at the point. A convex φ never drops so.
"""

import numpy as np

from curvlab._util.lanes import ROUNDING, Array, Mask, dot, norm
from curvlab.derivatives.calculus import Calculus
from curvlab.objectives.search import scatter

NEAR = 0.02  # of the length scale
GENTLE = 1e-4  # a slope that stays below this all along a ray makes φ flat, whatever its shape
RUNGS = 2.0 ** np.arange(-40, 3)  # distances along a ray, in length scales
MOST_AXES = 8
DROPS, LEVEL, CLIMBS = -1, 0, 1


def caveat_at(calculus: Calculus, x: Array, start: Array) -> str:
    """Why x, which a descent from `start` took for stationary, is no minimiser. Empty if it is.

    Also empty if there are too many variables to form the Hessian.
    """
    if not calculus.offers_hessian():
        return ""
    scale = max(1.0, NEAR * norm(x), norm(x - start) / 4)
    gradient, hessian = calculus.gradient(x), calculus.hessian(x)
    hessian = np.where(np.isfinite(hessian).all(), hessian, 0.0)
    curvatures, axes = np.linalg.eigh(hessian)
    if abs(curvatures).min() > 1e-9 * abs(curvatures).max():
        inverse = axes / curvatures @ axes.T
        newton_step = inverse @ gradient
        drift = inverse @ (calculus.hessian(x - newton_step) - hessian)
        if norm(newton_step) <= NEAR * scale and abs(drift).sum(axis=1).max() < 0.1:
            return "" if curvatures[0] > 0 else "saddle" if curvatures[-1] > 0 else "maximum"
    ends, falling = _explore(calculus, x, gradient, hessian, scale)
    level, drops = ends == LEVEL, ends == DROPS
    if level.all() or (level & falling).any():
        return "flat"
    if not drops.any():
        return ""
    trough = level.all(axis=0)  # φ is constant along it, as for −(x + y)²
    if level[:, ~trough].any():
        return "flat"
    if drops[:, ~trough].all():
        return "maximum"
    return "saddle" if drops.all(axis=0).any() else "not a minimum"


def _explore(
    calculus: Calculus, x: Array, gradient: Array, hessian: Array, scale: float
) -> tuple[Array, Mask]:
    """What φ does at both ends of some lines through x, and whether it keeps falling there."""
    curvatures, axes = np.linalg.eigh(hessian)
    stiff = curvatures > 0.01 * abs(curvatures).max()
    lines, soft = _lines(calculus, x, axes, stiff, scale)
    rays, distances = np.hstack([lines, -lines]), scale * RUNGS
    points = x[:, None, None] + rays[..., None] * distances
    if stiff.any() and soft.any():
        soft = np.tile(soft, 2)
        walls = axes[:, stiff], curvatures[stiff]
        points[:, soft] = _on_the_floor(calculus, points[:, soft], *walls, distances)
    values = calculus.value(points.reshape(len(x), -1)).reshape(points.shape[1:])
    gradients = calculus.gradient(points.reshape(len(x), -1)).reshape(points.shape)
    slopes = (gradients * rays[..., None]).sum(axis=0)

    # A rung counts only if value and slope tell the same story, which rounding errors do not.
    rates, steepness = np.diff(values) / np.diff(distances), abs(slopes)
    slopes, distances = slopes[:, 1:], distances[1:]
    steepest = np.maximum(steepness[:, 1:], steepness[:, :-1])
    trusted = (np.sign(rates) * slopes > 0) & (abs(rates) <= 2 * steepest)
    here = np.nan_to_num(norm(gradient))
    drops = (trusted & (slopes < -2 * here)) | (values[:, 1:] == -np.inf)
    events = drops | (trusted & (slopes > here)) | ~(values[:, 1:] < np.inf)
    first = events.argmax(axis=1)
    ends = np.where(drops[np.arange(len(first)), first], DROPS, CLIMBS)

    peak = steepness.max(axis=1)
    remote, ripple = distances[first] > 2 * NEAR * scale, steepness[:, -1] < 1e-3 * peak
    ends[~events.any(axis=1) | (remote & (peak < GENTLE)) | (ripple & (peak < GENTLE**1.5))] = LEVEL
    terms = abs(rays).T @ abs(hessian)
    noise = (
        100 * ROUNDING * ((terms @ abs(x))[:, None] + np.outer(dot(terms.T, abs(rays)), distances))
    )
    real = (trusted | (steepness[:, :1] > here / 2)) & (abs(slopes) > noise + 1e-4 * here)
    # A short fall that turns into a rise only crosses a trough at a slant.
    lasting = (distances > 2 * NEAR * scale) | ~(real & (slopes > 0)).any(axis=1, keepdims=True)
    falling = (real & (slopes < 0) & lasting).any(axis=1)
    return ends.reshape(2, -1), falling.reshape(2, -1)


def _lines(
    calculus: Calculus, x: Array, axes: Array, stiff: Mask, scale: float
) -> tuple[Array, Mask]:
    """Directions as columns, and which of them are soft. Soft axes may hide a drop between them."""
    soft, firm = axes[:, ~stiff][:, :MOST_AXES], axes[:, stiff][:, :MOST_AXES]
    if soft.shape[1] > 1:
        mixed = soft @ scatter(24, soft.shape[1])
        mixed /= norm(mixed)
        # A little way off, the Hessian shows the axes that it cannot tell apart at x.
        nearby = np.nan_to_num(
            calculus.hessian(x + 5 * NEAR * scale * mixed[:, 0]), posinf=0, neginf=0
        )
        soft = np.hstack([soft, mixed, soft @ np.linalg.eigh(soft.T @ nearby @ soft)[1]])
    return np.hstack([soft, firm]), np.arange(soft.shape[1] + firm.shape[1]) < soft.shape[1]


def _on_the_floor(
    calculus: Calculus, points: Array, axes: Array, curvatures: Array, distances: Array
) -> Array:
    """The rays, bent to follow a valley: (y − x²)(y − 2x²) climbs along every straight one."""
    straight = bent = points.reshape(len(points), -1)
    slopes, bends = axes.T @ calculus.gradient(bent), curvatures[:, None]
    for _ in range(5):  # the secant method, across each wall
        move = -slopes / bends
        bent = bent + axes @ move
        slopes, earlier = axes.T @ calculus.gradient(bent), slopes
        secant = (slopes - earlier) / move
        bends = np.where((secant > bends / 4) & (secant < 4 * bends), secant, bends)
    close = norm(bent - straight) <= np.resize(distances, straight.shape[1])
    lower = calculus.value(bent) <= calculus.value(straight)
    return np.where(close & lower, bent, straight).reshape(points.shape)
