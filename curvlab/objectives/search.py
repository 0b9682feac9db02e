"""A search for the isolated local minimisers of a function that nobody has studied.

A descent from many starts proposes points. One counts only if descents from all round it come
back to it, which a saddle, a plateau and a point far out on an asymptote all fail.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from curvlab._util.lanes import ROUNDING, Array, Mask, norm
from curvlab.derivatives.calculus import Calculus

Descent: TypeAlias = Callable[[Calculus, Array, Array], Array]

_MOST_STEPS = 100
_MOST_OPERATIONS = 150_000  # in the jets of one descent, so that a huge formula takes few steps
_MOST_DIMENSIONS = 10
_MOST_DIMENSIONS_WITH_KINKS = 4
_FAR = 1e9
_STRETCHES = 2.0 ** np.arange(4)
_SHRINKS = 2.0 ** -np.arange(1, 40, 1.5)
_SIMPLEX_MOVES = np.array([[1], [2], [0.5], [-0.5]])  # reflect, expand, contract outside or inside


def scatter(count: int, dim: int) -> Array:
    """The same well-spread points of [−1, 1]ᵈ every time, as lanes."""
    rng = np.random.default_rng(0)
    strata = rng.permuted(np.tile(np.arange(count), (dim, 1)), axis=1)
    return 2 * (strata + rng.random((dim, count))) / count - 1


def values_at(calculus: Calculus, x: Array) -> Array:
    """φ at points of shape (d, …), with ∞ outside its domain."""
    values = calculus.value(x.reshape(len(x), -1)).reshape(x.shape[1:])
    return np.where(np.isnan(values), np.inf, values)


@np.errstate(all="ignore")
def find_minimisers(calculus: Calculus, centre: Array, reach: Array) -> Array:
    """Minimisers as rows, lowest first. The search begins within `reach` of `centre`."""
    if calculus.dim > _MOST_DIMENSIONS:
        return np.empty((0, calculus.dim))
    size = float(reach.max())
    starts = _starts(calculus, centre, reach)
    ends = _newton(calculus, starts, np.full(starts.shape[1], size / 8))
    candidates = _distinct(calculus, ends, size)
    smooth = _are_minimisers(calculus, _newton, candidates, size)
    found = [candidates[:, smooth]]
    if calculus.dim <= _MOST_DIMENSIONS_WITH_KINKS and calculus.cost < 500:
        stuck = candidates[:, ~smooth]
        stuck = stuck[:, _are_at_kinks(calculus, stuck, size)][:, :2]
        stuck = _distinct(calculus, _simplex(calculus, stuck, np.full(2, size / 50)), size)
        found.append(stuck[:, _are_minimisers(calculus, _simplex, stuck, size)])
    minimisers = _distinct(calculus, np.hstack(found), size).T
    # x sin x has ever deeper ones ever further out. Which of those were met is chance.
    distances = norm((minimisers - centre).T)
    return minimisers[distances <= 3 * max(size, distances.min(initial=np.inf))]


def _starts(calculus: Calculus, centre: Array, reach: Array) -> Array:
    """Points all over the box, the lowest of many more, and a few far outside it."""
    count = 32 if calculus.is_formula else max(1, 8 // calculus.dim)
    sample = scatter(32 * count, calculus.dim) * reach[:, None]
    far = np.hstack([sample[:, :count] * factor for factor in (0.01, 10, 100, 10_000)])
    sample, far = centre[:, None] + sample, centre[:, None] + far
    lowest = sample[:, np.argsort(values_at(calculus, sample))[:count]]
    far = far[:, np.isfinite(values_at(calculus, far))]
    far = far[:, :: 1 + 4 * far.shape[1] // (count + 1)]
    starts = np.hstack([centre[:, None], sample[:, :count], lowest, far])
    return starts[:, np.isfinite(values_at(calculus, starts))]


def _newton(calculus: Calculus, starts: Array, radius: Array) -> Array:
    """Where Newton's method ends, made to go downhill. A lane moves about `radius` at first."""
    x, lanes = starts.copy(), np.arange(starts.shape[1])
    for _ in range(min(_MOST_STEPS, _MOST_OPERATIONS // (1 + calculus.cost))):
        if not lanes.size:
            break
        here = x[:, lanes]
        trust = radius[lanes] + norm(here - starts[:, lanes]) / 2
        move = _line_search(calculus, here, _direction(calculus, here, trust))
        x[:, lanes] = here + move
        moving = norm(move) > max(1e-13, calculus.resolution) * (norm(here) + radius[lanes])
        lanes = lanes[moving & (norm(here) < _FAR * radius[lanes])]
    return x


def _direction(calculus: Calculus, x: Array, trust: Array) -> Array:
    """Newton's step with every curvature made positive, and large enough to stay within trust."""
    gradient = np.nan_to_num(calculus.gradient(x), posinf=1e150, neginf=-1e150)
    hessian = np.nan_to_num(calculus.hessian(x), posinf=0, neginf=0).clip(-1e300, 1e300)
    curvatures, axes = np.linalg.eigh(hessian.T)
    slopes = np.einsum("kij,ik->kj", axes, gradient)
    lengths = np.nan_to_num(slopes / np.maximum(abs(curvatures), abs(slopes) / trust[:, None]))
    return -np.einsum("kij,kj->ik", axes, lengths)


def _line_search(calculus: Calculus, x: Array, direction: Array) -> Array:
    """A multiple of the direction that does not go uphill, or else no move."""
    value = values_at(calculus, x)
    trials = values_at(calculus, x[..., None] + direction[..., None] * _STRETCHES)
    falling = np.logical_and.accumulate(np.diff(trials) < 0, axis=1)
    factor = _STRETCHES[falling.sum(axis=1)]
    # Close to a minimiser φ is level to rounding, and only the gradient still knows the way.
    level = abs(trials[:, 0] - value) <= 4 * ROUNDING * abs(value)
    if (failed := ~((trials[:, 0] < value) | level)).any():
        trials = values_at(calculus, x[:, failed, None] + direction[:, failed, None] * _SHRINKS)
        factor[failed] = _SHRINKS[trials.argmin(axis=1)] * (trials.min(axis=1) < value[failed])
    # On |x|^1.5 Newton's step is twice too long, and would hop from x to −x for ever.
    ends = values_at(calculus, x[..., None] + direction[..., None] * factor[:, None] * [1, 0.5])
    factor[ends[:, 1] < ends[:, 0] - 4 * ROUNDING * abs(value)] /= 2
    return factor * direction


def _simplex(calculus: Calculus, starts: Array, radius: Array) -> Array:
    """Where Nelder and Mead's method ends. It follows a crease, on which Newton's sticks."""
    ends = starts.copy()
    for lane, start in enumerate(starts.T):
        corners = start + radius[lane] * np.eye(calculus.dim + 1, calculus.dim, k=-1)
        values = values_at(calculus, corners.T)
        for _ in range(200 * calculus.dim):
            corners, values = corners[values.argsort()], np.sort(values)
            if abs(corners - corners[0]).max() <= 1e-9 * radius[lane]:
                break
            centre = corners[:-1].mean(axis=0)
            trials = centre + _SIMPLEX_MOVES * (centre - corners[-1])
            heights = values_at(calculus, trials.T)
            # The first is the worst corner's reflection, and its height decides which is tried.
            move = [1, 0, 2, 3][np.searchsorted(values[[0, -2, -1]], heights[0], "right")]
            move = move if heights[move] < heights[0] else 0
            if heights[move] < values[-1]:
                corners[-1], values[-1] = trials[move], heights[move]
            else:
                corners = (corners + corners[0]) / 2
                values = values_at(calculus, corners.T)
        ends[:, lane] = corners[values.argmin()]
    return ends


def _around(points: Array, radius: Array) -> Array:
    """2d points round each point, along axes that are tilted so as to meet no symmetry."""
    dim = len(points)
    axes = np.linalg.qr(scatter(dim + 1, dim)[:, :dim]).Q
    return points[..., None] + radius[:, None] * np.hstack([axes, -axes])[:, None]


def _are_at_kinks(calculus: Calculus, points: Array, size: float) -> Mask:
    """Whether the gradient changes as much within a tiny distance as within a small one."""

    def spread(radius: float) -> Array:
        probes = _around(points, radius * (size + norm(points)))
        gradients = calculus.gradient(probes.reshape(len(points), -1)).reshape(probes.shape)
        return np.ptp(gradients, axis=2).max(axis=0)

    return ~(spread(1e-8) <= 0.1 * spread(1e-5))


def _are_minimisers(calculus: Calculus, descend: Descent, points: Array, size: float) -> Mask:
    scale, value = size + norm(points), values_at(calculus, points)

    def rise(radius: float) -> Array:
        values = values_at(calculus, _around(points, radius * scale))
        return np.where(values < np.inf, values, -np.inf).max(axis=1) - value

    # At a pole, as of log|x − π|, φ is still falling fast however near one comes.
    undecided = ~(rise(1e-9) > 0.1 * rise(1e-2) + 100 * ROUNDING * abs(value))
    confirmed = np.zeros(len(value), dtype=bool)
    for fraction in (3e-3, 1e-5):  # the first may reach into the next valley
        lanes = np.flatnonzero(undecided & ~confirmed)
        radius = fraction * scale[lanes]
        probes = _around(points[:, lanes], radius)
        heights = values_at(calculus, probes)
        lowest: Mask = (heights >= (value - 100 * ROUNDING * abs(value))[lanes, None]).all(axis=1)
        inside = (heights < np.inf) & lowest[:, None]
        owner = np.nonzero(inside)[0]
        ends = descend(calculus, probes[:, inside], radius[owner] / 2)
        strayed = owner[~(norm(ends - points[:, lanes[owner]]) < radius[owner] / 20)]
        confirmed[lanes[np.setdiff1d(owner, strayed)]] = True
    return confirmed


def _distinct(calculus: Calculus, points: Array, size: float) -> Array:
    """One point for each cluster, lowest first. Of equals, the nearest to 0 comes first."""
    values = values_at(calculus, points)
    for decimals in (9, 6, 3):  # 1e-17 and 0.9999999999 are usually 0 and 1
        rounded = points.round(decimals) + 0.0
        near = norm(rounded - points) < 1e-6 * size
        there = values_at(calculus, rounded)
        flatter = ~(norm(calculus.gradient(rounded)) > norm(calculus.gradient(points)))
        better = near & ((there < values) | ((there == values) & flatter))
        points, values = np.where(better, rounded, points), np.where(better, there, values)
    levels = [float(f"{value:.12g}") for value in values]
    kept: list[int] = []
    for lane in np.lexsort((-points[0], norm(points).round(6), levels)):
        point = points[:, [lane]]
        distances = norm(points[:, kept] - point)
        apart = distances > 1e-4 * size
        if (near := apart & (distances < 1e-2 * size)).any():  # two need a ridge between them
            apart[near] = values_at(calculus, (points[:, kept][:, near] + point) / 2) > values[lane]
        if np.isfinite(values[lane]) and norm(point) < _FAR * size / 100 and apart.all():
            kept.append(lane)
    return points[:, kept]
