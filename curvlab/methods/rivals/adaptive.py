"""A step length that follows the local Lipschitz constant, with no search."""

from dataclasses import dataclass

import numpy as np

from curvlab._util.lanes import Scalar, norm, where
from curvlab.methods.rules import Rule, setting
from curvlab.methods.state import State


@dataclass
class Adaptive(Rule):
    """λₙ = min(√(1 + θₙ₋₁)·λₙ₋₁, |xₙ − xₙ₋₁| / (2|gₙ − gₙ₋₁|)), with θₙ = λₙ/λₙ₋₁ and θ₀ = ∞.

    Malitsky and Mishchenko (2020). Where both terms are infinite, λ₁ is λ₀.
    """

    first_step: Scalar = 1e-6

    def __post_init__(self) -> None:
        self.first_step = setting("first_step", self.first_step)

    def __call__(self, state: State) -> Scalar:
        if state.n == 0:
            return self.first_step
        last = state.previous_step
        theta = last / state.memory["older step"] if state.n > 1 else np.inf
        state.memory["older step"] = last
        distance = norm(state.x - state.previous_x)
        change = norm(state.gradient - state.previous_gradient)
        step = np.minimum(np.sqrt(1 + theta) * last, distance / (2 * change))
        return where(step < np.inf, step, last)
