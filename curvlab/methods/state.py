"""What a step rule may look at."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from curvlab._util.lanes import Array, Mask, Scalar, every, norm
from curvlab.derivatives.calculus import Calculus


class Metered:
    """φ and its derivatives, counting each evaluation.

    A count is one number for as long as all lanes have cost the same. With `only`, the other lanes
    are neither evaluated nor charged, and hold NaN.
    """

    def __init__(self, calculus: Calculus) -> None:
        self.calculus = calculus
        self.values: Scalar = 0
        self.gradients: Scalar = 0
        self.hessians: Scalar = 0

    def value(self, x: ArrayLike, only: Mask = True) -> Scalar:
        """φ(x)."""
        self.values = self.values + only
        return _in_lanes(self.calculus.value, x, only)

    def gradient(self, x: ArrayLike, only: Mask = True) -> Array:
        """∇φ(x)."""
        self.gradients = self.gradients + only
        return _in_lanes(self.calculus.gradient, x, only)

    def hessian(self, x: ArrayLike) -> Array:
        """∇²φ(x)."""
        self.hessians = self.hessians + 1
        return _in_lanes(self.calculus.hessian, x, True)

    __call__ = value

    def narrowed(self, select: Callable[[Any], Any]) -> "Metered":
        """With the counts of only the lanes that `select` keeps."""
        twin = Metered(self.calculus)
        twin.values, twin.gradients, twin.hessians = select(self.counts)
        return twin

    @property
    def counts(self) -> list[Scalar]:
        """The evaluations of φ, ∇φ and ∇²φ so far."""
        return [self.values, self.gradients, self.hessians]


def _in_lanes(function: Callable[[Array], Any], x: ArrayLike, only: Mask) -> Any:
    points = np.array(x, float, copy=None, ndmin=1)
    if only is True or every(only):
        return function(points)
    chosen = function(points[:, only])
    result = np.full((*chosen.shape[:-1], len(only)), np.nan)
    result[..., only] = chosen
    return result


@dataclass(slots=True)
class State:
    """Where a run stands before step n. The `previous_` fields are None at n = 0."""

    phi: Metered
    n: int
    x: Array
    gradient: Array
    grad_norm: Scalar
    x_norm: Scalar
    previous_x: Any = None
    previous_gradient: Any = None
    previous_step: Scalar = None
    # What a rule leaves here it finds again at the next step. Arrays have the lanes last.
    memory: dict[str, Any] = field(default_factory=dict)

    @property
    def value(self) -> Scalar:
        """φ(xₙ)."""
        return self.phi.value(self.x)

    @property
    def direction(self) -> Array:
        """u = g/|g|. Formulas use it in place of |g|², which underflows long before g does."""
        return self.gradient / self.grad_norm

    @property
    def curvature(self) -> Scalar:
        """κ = ⟨∇²φ(xₙ) u, u⟩, the exact curvature along the gradient."""
        self.phi.hessians = self.phi.hessians + 1
        return self.phi.calculus.curvature(self.x, self.direction)

    @classmethod
    def first(cls, phi: Metered, x: Array) -> "State":
        """At the start x, of which it keeps a copy."""
        gradient = phi.gradient(x := np.array(x, order="C"))
        return cls(phi, 0, x, gradient, norm(gradient), norm(x))

    def after(self, step: Scalar, x: Array, gradient: Array | None = None) -> "State":
        """The next state, once a step with this λ has led to x. Its gradient may be known."""
        g = self.phi.gradient(x) if gradient is None else gradient
        past = self.x, self.gradient, step, self.memory
        return State(self.phi, self.n + 1, x, g, norm(g), norm(x), *past)

    def narrowed(self, select: Callable[[Any], Any]) -> "State":
        """With only the lanes that `select` keeps."""
        twin = State(*select([getattr(self, name) for name in self.__slots__]))
        twin.phi = self.phi.narrowed(select)
        twin.memory = {name: select(entry) for name, entry in self.memory.items()}
        return twin
