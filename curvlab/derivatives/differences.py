"""Central differences: to stand in for a missing derivative, or to test a given one."""

from collections.abc import Callable
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np

from curvlab._util.lanes import ROUNDING, Array

PROBE = ROUNDING ** (1 / 3)  # balances truncation against rounding
WIDEST = 0.1  # no probe is made longer than this, relative to x
CLEAR = 100  # a quotient this many times its rounding error needs no longer probe
GENTLE = 1e-5  # coarse values may hide a slope up to this
VAGUE = 0.05  # coarse values may leave a minimiser's place open by this, relative to x
LARGEST_DIFFERENCED = 200  # a Hessian from values alone takes dim² of them
_TRIAL_STEPS = 1.3e-6, 1.1e-4, 1e-2
_TOLERANCE = 1e-4


class Quotient(NamedTuple):
    """A difference quotient, how far rounding may have moved it, and the length of its probe."""

    estimate: float
    noise: float
    step: float


class Differences(NamedTuple):
    """The derivatives of a function whose values are rounded to this relative `precision`."""

    value: Callable[[Array], Any]
    precision: float

    @property
    def resolution(self) -> float:
        """The relative accuracy that a solver can reach with these derivatives."""
        return 1e-6 * (self.precision / ROUNDING) ** (3 / 8)

    def gradient(self, x: Array) -> Array:
        """∇φ(x) from 2d values, and more where rounding drowns them."""
        return np.array([self._slope(x, i, self._probe).estimate for i in range(len(x))])

    def gradient_error(self, x: Array, gradient: Array) -> Array:
        """For each entry: what a probe twice as long changes, and what rounding could."""
        other, noise, _ = np.transpose([self._slope(x, i, 2 * self._probe) for i in range(len(x))])
        return abs(other - gradient) + noise

    def curvature(self, x: Array, u: Array) -> Any:
        """⟨∇²φ(x) u, u⟩ from three values."""
        return self._bend(x, self.value(x), u).estimate

    def hessian(self, x: Array) -> Array:
        """∇²φ(x) from d² + d + 1 values: second differences along each axis and each diagonal."""
        here = self.value(x)
        curvatures, _, steps = np.transpose([self._bend(x, here, u) for u in np.eye(len(x))])
        axes, bends = np.diag(steps), np.diag(curvatures * steps * steps)
        for i, j in combinations(range(len(x)), 2):
            both = self.value(x + axes[i] + axes[j]) + self.value(x - axes[i] - axes[j]) - 2 * here
            bends[i, j] = bends[j, i] = (both - bends[i, i] - bends[j, j]) / 2
        return bends / np.outer(steps, steps)

    def hides_slope(self, x: Array) -> bool:
        """Whether φ is level only as a stair is, or only as far as rounding can tell."""
        here = self.value(x)
        noise = self.precision * abs(here)
        for i, scale in enumerate(np.maximum(abs(x), 1).tolist()):
            ahead, behind, width = self._either_side(x, i, WIDEST * scale)
            if abs(ahead + behind - 2 * here) <= 4 * noise and noise > GENTLE * width:
                return True
            falls = min(ahead, behind) < here < max(ahead, behind)
            steep = falls and abs(ahead - behind) > GENTLE * width
            if steep and self._either_side(x, i, self._probe * scale)[:2] == (here, here):
                return True
        return 1 < len(x) <= LARGEST_DIFFERENCED and self._hides_valley(x, here)

    def _hides_valley(self, x: Array, here: Any) -> bool:
        """Whether a slope within rounding could lead far, in the direction that curves least."""
        slope = np.linalg.norm([self._slope(x, i, self._probe).noise for i in range(len(x))])
        if not slope > GENTLE:
            return False
        blur = max(self._bend(x, here, u).noise for u in np.eye(len(x)))
        softest = abs(np.linalg.eigvalsh(np.nan_to_num(self.hessian(x)))).min() - blur
        return bool(slope > softest * VAGUE * max(abs(x).max(), 1))

    @property
    def _probe(self) -> float:
        """It outreaches the rounding of x inside φ, and errs on the short side: it can grow."""
        return max(PROBE, min(self.precision**0.5, 4e-3))

    def _slope(self, x: Array, i: int, probe: float) -> Quotient:
        """Along axis i. A probe that leaves the domain is made shorter."""

        def quotient(step: float) -> Quotient:
            ahead, behind, width = self._either_side(x, i, step)
            noise = self.precision * max(abs(ahead), abs(behind))
            return Quotient((ahead - behind) / width, noise / width, step)

        size = abs(x.item(i))
        slope = _widened(quotient, probe, max(size, 1))
        return slope if np.isfinite(slope.estimate) else quotient(probe * min(size, 1e-4))

    def _bend(self, x: Array, here: Any, u: Array) -> Quotient:
        def quotient(step: float) -> Quotient:
            bend = self.value(x + step * u) + self.value(x - step * u) - 2 * here
            return Quotient(bend / step / step, 2 * self.precision * abs(here) / step / step, step)

        return _widened(quotient, self.precision**0.25, max(float(abs(x) @ abs(u)), 1))

    def _either_side(self, x: Array, i: int, step: float) -> tuple[Any, Any, Any]:
        """The values ahead and behind on axis i, and the distance between them."""
        ahead, behind = x.copy(), x.copy()
        ahead[i] += step
        behind[i] -= step
        return self.value(ahead)[()], self.value(behind)[()], ahead[i] - behind[i]


def _widened(quotient: Callable[[float], Quotient], probe: float, scale: float) -> Quotient:
    """Longer probes while rounding drowns the quotient, until one disagrees with the last."""
    best = quotient(probe * scale)
    while abs(best.estimate) < CLEAR * best.noise and best.step < WIDEST * scale:
        wider = quotient(min(8 * best.step, WIDEST * scale))
        if not abs(wider.estimate - best.estimate) <= best.noise + wider.noise < np.inf:
            break
        best = wider
    return best


def slope_of(gradient: Callable[[Array], Array], x: Array, u: Array, precision: float) -> Array:
    """∇²φ(x) u from two gradients, which have this relative precision."""
    size, probe = float(np.abs(x) @ np.abs(u)), np.float64(precision ** (1 / 3))
    for step in (probe * max(size, 0.01), probe * min(size, 1e-4)):
        slope = (gradient(x + step * u) - gradient(x - step * u)) / (2 * step)
        if not np.isnan(slope).any():
            break
    return slope


def contradiction(
    function: Callable[[Array], Any], x: Array, here: Any, v: Array, claimed: Any
) -> Array:
    """The derivative of `function` along v wherever it plainly is not as claimed, and else NaN.

    `here` is function(x). Plainly means that no length of step bears the claim out, that two of
    them agree with each other, and that neither a kink nor rounding could explain the gap.
    """
    estimates: list[tuple[Any, Any]] = []
    doubted = np.isfinite(claimed)
    for step in _TRIAL_STEPS:
        ahead, behind = function(x + step * v), function(x - step * v)
        estimate = (ahead - behind) / (2 * step)
        slack = _TOLERANCE * np.maximum(abs(estimate), abs(claimed))
        if not estimates:
            kink = abs(ahead + behind - 2 * here) / step
        noise = 8 * ROUNDING * np.maximum(abs(ahead), abs(behind)) / step
        doubted = doubted & ~(abs(estimate - claimed) <= slack + kink)
        estimates.append((estimate, noise))
        if not doubted.any():
            return np.full(np.shape(claimed), np.nan)
    found = np.full(np.shape(claimed), np.nan)
    # In single precision a short step changes nothing, and two estimates agree on 0.
    moves = function(x + v / min(abs(v).max(), 1)) != here
    for (fine, noise), (coarse, _) in pairwise(estimates):
        doubt = 20 * (abs(fine - coarse) + noise)
        sound = (doubt < abs(fine - claimed)) & ((doubt < abs(fine)) | ~moves)
        found = np.where(doubted & sound & np.isnan(found), fine, found)
    return found
