"""Methods that carry something of their earlier steps into the next. They take x₋₁ = x₀."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from curvlab._util.lanes import Array, Scalar, differs
from curvlab.methods.rules import Fixed, fraction, setting
from curvlab.methods.schemes import Move, Scheme
from curvlab.methods.state import State


class _Momentum(Fixed):
    follows_gradient = False
    only_explicit = "its step does not follow the gradient"

    def move(self, state: State, step: Scalar, scheme: Scheme) -> Move:
        # At a turning point x may stand still for one step.
        coasting = state.n > 0 and differs(state.x, state.previous_x)
        return Move(self.next_point(state, step), coasting=coasting)

    @abstractmethod
    def next_point(self, state: State, lam: Scalar) -> Array:
        """xₙ₊₁."""


@dataclass
class _Extrapolating(_Momentum):
    beta: Scalar = 0.9

    def __post_init__(self) -> None:
        super().__post_init__()
        self.beta = fraction("beta", self.beta, or_zero=True)

    def carried(self, state: State) -> Array | float:
        """β(xₙ − xₙ₋₁)."""
        return self.beta * (state.x - state.previous_x if state.n else 0.0)


@dataclass
class HeavyBall(_Extrapolating):
    """xₙ₊₁ = xₙ − λgₙ + β(xₙ − xₙ₋₁). Polyak (1964)."""

    def next_point(self, state: State, lam: Scalar) -> Array:
        return state.x - lam * state.gradient + self.carried(state)


@dataclass
class Nesterov(_Extrapolating):
    """y = xₙ + β(xₙ − xₙ₋₁), xₙ₊₁ = y − λ∇φ(y). Nesterov (1983), with a constant β.

    A step costs two gradients: this one at y, and one at xₙ₊₁ for the test |∇φ| ≤ tol.
    """

    def next_point(self, state: State, lam: Scalar) -> Array:
        y = state.x + self.carried(state)
        return y - lam * (state.phi.gradient(y) if state.n else state.gradient)


@dataclass
class Adam(_Momentum):
    """xₙ₊₁ = xₙ − λ·m̂/(√v̂ + eps), in each coordinate. Kingma and Ba (2015).

    m̂ and v̂ are running means of g and g², corrected for having started from 0.
    """

    beta1: Scalar = 0.9
    beta2: Scalar = 0.999
    eps: Scalar = 1e-8

    def __post_init__(self) -> None:
        super().__post_init__()
        self.beta1 = fraction("beta1", self.beta1, or_zero=True)
        self.beta2 = fraction("beta2", self.beta2, or_zero=True)
        self.eps = setting("eps", self.eps)

    def next_point(self, state: State, lam: Scalar) -> Array:
        g, memory = state.gradient, state.memory
        m = memory["m"] = self.beta1 * memory.get("m", 0) + (1 - self.beta1) * g
        v = memory["v"] = self.beta2 * memory.get("v", 0) + (1 - self.beta2) * g * g
        m_hat = m / (1 - np.float_power(self.beta1, state.n + 1))
        v_hat = v / (1 - np.float_power(self.beta2, state.n + 1))
        return state.x - lam * m_hat / (np.sqrt(v_hat) + self.eps)
