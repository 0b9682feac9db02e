"""Nonlinear conjugate gradients, and the accurate line search that they need."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from curvlab._util.lanes import Array, Mask, Scalar, dot, norm, some, where
from curvlab.methods.rivals.backtracking import LineSearch
from curvlab.methods.schemes import Move, Scheme
from curvlab.methods.state import State

MOST_TRIALS = 60
DECREASE, FLATNESS = 1e-4, 0.1  # c₁ and c₂ of the strong Wolfe conditions
NOISE = 1e-13  # a relative rise of φ that may be rounding; the slope then decides alone


@dataclass
class ConjugateGradient(LineSearch):
    """xₙ₊₁ = xₙ + λdₙ, where dₙ = −gₙ + βdₙ₋₁ and β = max(0, ⟨gₙ, gₙ − gₙ₋₁⟩/|gₙ₋₁|²).

    Hestenes and Stiefel (1952), with the β of Polak and Ribière (1969) cut off at 0. λ is exact
    on a quadratic, and otherwise meets the strong Wolfe conditions.
    """

    follows_gradient = False
    only_explicit = "its step does not follow the gradient"

    def __call__(self, state: State) -> Scalar:
        d, memory = self.direction(state), state.memory
        length = norm(d)
        u = d / length
        start = Trial(0.0, self.value(state), dot(state.gradient, u))
        # The first guess expects φ to fall as it did in the last step.
        guess = memory["fall"] / -start.slope if state.n else 0.1 * np.maximum(state.x_norm, 1)
        end, x, gradient, found = _search(state, u, start, guess)
        memory.update(d=d, x=x, gradient=gradient, found=found, value=end.value)
        memory["fall"] = end.distance * -start.slope
        return where(found, end.distance / length, 1.0)

    def direction(self, state: State) -> Array:
        """dₙ, or −gₙ if that would lead uphill."""
        g = state.gradient
        if state.n == 0:
            return -g
        before = norm(state.previous_gradient)
        beta = np.maximum(0, dot(g / before, g - state.previous_gradient) / before)
        d = beta * state.memory["d"] - g
        return where(dot(d, state.direction) < 0, d, -g)

    def move(self, state: State, step: Scalar, scheme: Scheme) -> Move:
        memory = state.memory
        return Move(memory["x"], memory["found"], gradient=memory["gradient"])


class Trial(NamedTuple):
    """φ and its slope at some distance along the line."""

    distance: Scalar
    value: Scalar
    slope: Scalar

    def replacing(self, other: "Trial", lanes: Mask) -> "Trial":
        """This in the given lanes, and `other` in the rest."""
        return Trial(*where(lanes, list(self), list(other)))


def _search(state: State, u: Array, start: Trial, t: Scalar) -> tuple[Trial, Array, Array, Mask]:
    """Where the slope along u is nearly 0, with x and ∇φ there, and whether φ fell at all.

    `low` is the farthest point known to lie before the minimum, and `high` the nearest after it.
    """
    low, high = start, Trial(np.inf, np.nan, np.nan)
    best, best_x, best_gradient = start, state.x, state.gradient
    searching = np.ones_like(start.slope, bool)[()]
    noise = max(NOISE, 2 * state.phi.calculus.precision) * abs(start.value)
    for count in range(MOST_TRIALS):
        x = state.x + t * u
        gradient = state.phi.gradient(x, only=searching)
        trial = Trial(t, state.phi.value(x, only=searching), dot(gradient, u))
        ceiling = start.value + DECREASE * t * start.slope + noise
        lower = (trial.value <= ceiling) & np.isfinite(trial.slope)
        # The guess must be all but exact, or a quadratic would not get its exact secant step.
        level = lower & (abs(trial.slope) <= (FLATNESS if count else 1e-12) * -start.slope)
        short = lower & (trial.slope < 0)
        kept = level | short
        best, best_x = trial.replacing(best, kept), where(kept, x, best_x)
        best_gradient = where(kept, gradient, best_gradient)
        searching = searching & ~level
        if not some(searching):
            break
        earlier, low, high = low, trial.replacing(low, short), high.replacing(trial, short)
        t = _next_distance(earlier, low, high, count)
    return best, best_x, best_gradient, best.distance > 0


def _next_distance(earlier: Trial, low: Trial, high: Trial, count: int) -> Scalar:
    """Where the secant of the slope meets 0. Once that has failed, it is kept within bounds."""
    bracketed = high.distance < np.inf
    other = high.replacing(earlier, bracketed)
    secant = low.distance - low.slope * (other.distance - low.distance) / (other.slope - low.slope)
    usable = (secant > low.distance) & (secant < high.distance)
    width = high.distance - low.distance
    cautious = where(bracketed, low.distance + width / 2, 4 * low.distance)
    if count > 2 and count % 2:  # a secant alone can creep up on the root from one side
        return cautious
    if count:
        inside = np.clip(secant, low.distance + width / 100, high.distance - width / 100)
        secant = where(bracketed, inside, np.minimum(secant, 100 * low.distance))
    return where(usable, secant, cautious)
