"""A theorem's promise as a sequence of numbers.

The sequences are kept as logarithms, because for p < 2 they leave the range of a float at once.
"""

import math
import reprlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from curvlab._util import checks
from curvlab._util.lanes import Array
from curvlab.theory.constants import Hypothesis

MAX_STEPS = 1_000_000
LogSequence: TypeAlias = Callable[[NDArray[np.int_]], Array]


@dataclass(frozen=True, eq=False, repr=False)
class Bound:
    """What the paper promises for one run. Where it promises nothing, the bounds are infinite."""

    message: str
    theorem: str | None = None  # the one about this method, also if h is too large for it
    h0: float | None = None  # the proof needs h < h0; infinite if any h will do
    ratio: float | None = None  # r in |∇φ(xₙ₊₁)| ≤ r·|∇φ(xₙ)|, where the rate is linear
    _constants: Hypothesis | None = field(default=None, kw_only=True)
    _log_grad_norm: LogSequence | None = field(default=None, kw_only=True)

    @property
    def applies(self) -> bool:
        """Whether a theorem covers the run."""
        return self._log_grad_norm is not None

    def grad_norm(self, n: ArrayLike) -> Any:
        """An upper bound on |∇φ(xₙ)|, for a step n or an array of steps up to a million."""
        with np.errstate(all="ignore"):
            return np.exp(self._logarithm(n))

    def distance(self, n: ArrayLike) -> Any:
        """An upper bound on |xₙ − x̄|: Remarks 3.3 and 3.6."""
        with np.errstate(all="ignore"):
            logarithm = self._logarithm(n)
            return np.exp(log_radius(self._constants, logarithm) if self._constants else logarithm)

    def __repr__(self) -> str:
        return f"<Bound: {self.message}>"

    def _logarithm(self, n: ArrayLike) -> Array:
        steps = checks.finite_array("n", n)
        if ((steps < 0) | (steps > MAX_STEPS) | (steps != np.floor(steps))).any():
            raise ValueError(
                f"n must hold whole numbers from 0 to {MAX_STEPS:,}, not {reprlib.repr(n)}."
            )
        if self._log_grad_norm is None:
            return np.full(steps.shape, np.inf)
        return self._log_grad_norm(steps.astype(int))


def log_radius(H: Hypothesis, log_grad_norm: Any) -> Any:
    """(13): how far from x̄ a point can be, given its |∇φ|."""
    return (math.log((H.q + 1) / H.m) + log_grad_norm) / (H.q + 1)


def geometric(start: float, *log_ratios: float) -> LogSequence:
    """From `start`, by one ratio a step. The last ratio serves all the remaining steps."""
    *first, rest = log_ratios
    head = np.cumsum([start, *first])
    return lambda n: head[np.minimum(n, len(first))] + rest * np.maximum(n - len(first), 0)


def recurrent(start: float, step: Callable[[float], float], peak: float) -> LogSequence:
    """The bound on any sequence with uₙ₊₁ ≤ step(uₙ), where `step` rises up to `peak`, then falls.

    Beyond the peak a smaller uₙ may give a larger uₙ₊₁, so there the worst case is the peak's.
    """

    def sequence(n: NDArray[np.int_]) -> Array:
        terms = [start]
        for _ in range(n.max(initial=0)):
            terms.append(step(min(terms[-1], peak)) if terms[-1] > -math.inf else -math.inf)
        return np.array(terms)[n]

    return sequence
