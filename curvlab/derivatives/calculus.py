"""What the methods ask of a function: its value and derivatives, laid out as in `lanes`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from curvlab._util.lanes import ROUNDING, SMALL_DIMENSION, Array, Mask, Scalar, coordinates, dot

Jet: TypeAlias = tuple[Scalar, Sequence[Scalar], Sequence[Sequence[Scalar]]]


class Calculus(ABC):
    """φ and its derivatives at x of shape (d,) or (d, k).

    Nothing is checked and nothing raises: overflow gives inf, and outside the domain of φ both
    the value and the gradient are NaN. Callers silence NumPy's warnings.
    """

    dim: int
    cost = 0  # the operations in its formula
    is_formula = False  # so that asking needs no import of sympy
    precision = ROUNDING  # the relative rounding of its values
    resolution = 0.0  # if the gradient is inexact: the relative accuracy that a solver can reach

    @abstractmethod
    def value(self, x: Array) -> Scalar:
        """φ(x)."""

    @abstractmethod
    def gradient(self, x: Array) -> Array:
        """∇φ(x), shaped like x."""

    @abstractmethod
    def hessian(self, x: Array) -> Array:
        """∇²φ(x), of shape (d, d) or (d, d, k)."""

    def curvature(self, x: Array, u: Array) -> Scalar:
        """⟨∇²φ(x) u, u⟩ for a unit vector u."""
        return dot(np.add.reduce(self.hessian(x) * u, axis=1), u)

    def jet(self, x: Sequence[Scalar]) -> Jet:
        """The value, gradient and Hessian as lists of coordinates. A large Hessian is an array."""
        point = np.array(x)
        hessian: Any = self.hessian(point)
        if self.dim <= SMALL_DIMENSION:
            hessian = [coordinates(row) for row in hessian]
        return self.value(point), coordinates(self.gradient(point)), hessian

    def offers_hessian(self) -> bool:
        """Whether all of it may be taken only to classify a stationary point."""
        return True

    def gradient_error(self, x: Array, gradient: Array) -> Scalar:
        """About how far `gradient`, which was taken at x, may be from the true ∇φ(x)."""
        return 0.0

    def hides_slope(self, x: Array) -> Mask:
        """Whether the gradient may seem to vanish at x only because the values are too coarse."""
        return False


def polished(calculus: Calculus, near: ArrayLike) -> Array:
    """Newton's method from a point that has a digit or two right."""
    x = np.array(near, dtype=float)
    for _ in range(8):
        if (gradient := calculus.gradient(x)).any():  # if not, the Hessian may be singular
            x = x - np.linalg.solve(calculus.hessian(x), gradient)
    return x
