"""The rate that a run really shows, read from the second half of its history."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from curvlab._util import checks
from curvlab._util.lanes import Array
from curvlab.methods.results import Run, Status

FEWEST_STEPS = 4
_SMALLEST = float(np.finfo(float).tiny)  # below this a float has lost digits


@dataclass(frozen=True, repr=False)
class Estimate:
    """An observed rate. `value` is None where the data give none, and `message` says why."""

    value: float | None
    message: str

    def __float__(self) -> float:
        if self.value is None:
            raise ValueError(self.message)
        return self.value

    def __repr__(self) -> str:
        return f"<Estimate: {self.message}>"


def observed_ratio(errors: Run | ArrayLike) -> Estimate:
    """r in eₙ₊₁ ≈ r·eₙ, for the gradient norms of a run or for any sequence of errors."""
    logs = _logarithms(errors)
    if len(logs) <= FEWEST_STEPS:
        return _too_few("a ratio", logs, FEWEST_STEPS)
    steps = (len(logs) - 1) // 4 * 2  # an even number, so that a zigzag is averaged fairly
    with np.errstate(over="ignore"):
        ratio = float(np.exp((logs[-1] - logs[-1 - steps]) / steps))
    return Estimate(ratio, f"The ratio is {ratio:.4g}, on average over the last {steps} steps.")


def observed_order(errors: Run | ArrayLike) -> Estimate:
    """s in eₙ₊₁ ≈ C·eₙ^s. A fast run gives few steps: `tol=0` lets it go on."""
    logs = _logarithms(errors)
    if len(logs) <= FEWEST_STEPS:
        return _too_few("an order", logs, FEWEST_STEPS)
    falls = -np.diff(logs)
    if (falls[-max(FEWEST_STEPS, len(falls) // 2) :] <= 1e-12).any():
        return Estimate(None, "There is no order to read: the errors do not fall at every step.")
    # Each fall of log e is s times the one before. Two steps apart, a zigzag cancels.
    order, earlier = np.sqrt(falls[[-1, -2]] / falls[[-3, -4]]).tolist()
    if abs(order - earlier) > 0.1 * order:
        return Estimate(None, f"The order has not settled: it was {earlier:.3g}, then {order:.3g}.")
    return Estimate(order, f"The order is {order:.3g}, from the last {FEWEST_STEPS} steps.")


def observed_decay(errors: Run | ArrayLike) -> Estimate:
    """k in eₙ ≈ C/n^k, the sublinear rate of p > 2."""
    logs = _logarithms(errors)
    if len(logs) <= 4 * FEWEST_STEPS:
        return _too_few("a power of n", logs, 4 * FEWEST_STEPS)
    falls = -np.diff(logs)
    quarter = (len(falls) - 1) // 4
    if (falls[quarter:] <= 1e-12).any():
        return Estimate(None, "There is no power to read: the errors do not fall at every step.")
    # If eₙ = C/(n + n₀)^k then 1/fall rises by 1/k a step, whatever the offset n₀.
    marks = quarter * np.array([1, 2, 4])
    earlier, later = np.diff(1 / falls[marks]) / np.diff(marks)
    if later < 1e-3 or abs(later - earlier) > 0.1 * later:
        return Estimate(None, "The errors have not settled into falling like a power of n.")
    decay, span = float(1 / later), f"from step {2 * quarter} to step {4 * quarter}"
    return Estimate(decay, f"The errors fall like 1/n^{decay:.3g}, {span}.")


def _logarithms(errors: Run | ArrayLike) -> Array:
    """The logarithms up to the first error that is zero, or is rounding noise in a stalled run."""
    if isinstance(errors, Run):
        values = errors.grad_norm[np.isfinite(errors.grad_norm)]
        if errors.status is Status.STALLED and values.size:
            values = values[: np.argmax(values <= 1000 * values.min())]
    else:
        values = checks.finite_array("errors", errors)
        if values.ndim != 1 or (values < 0).any():
            raise ValueError("errors must be a run, or one sequence of numbers of at least 0.")
    return np.log(values[np.logical_and.accumulate(values >= _SMALLEST)])


def _too_few(what: str, logs: Array, needed: int) -> Estimate:
    steps = max(len(logs) - 1, 0)
    return Estimate(None, f"Too little data for {what}: {steps} of the {needed} steps it needs.")
