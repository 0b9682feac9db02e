"""A polynomial in many variables, given by NumPy code for its value and its gradient."""

from collections.abc import Callable

import numpy as np

from curvlab._util.lanes import Array, Scalar, dot
from curvlab.derivatives.calculus import Calculus

_STEP = 2.0**-100


class Polynomial(Calculus):
    """∇²φ(x) u = Im ∇φ(x + iδu)/δ. Nothing is subtracted, so a tiny δ makes that exact."""

    def __init__(
        self, dim: int, value: Callable[[Array], Scalar], gradient: Callable[[Array], Array]
    ) -> None:
        self.dim, self._value, self._gradient = dim, value, gradient

    def value(self, x: Array) -> Scalar:
        return self._value(x)

    def gradient(self, x: Array) -> Array:
        return self._gradient(x)

    def hessian(self, x: Array) -> Array:
        lanes = x.reshape(self.dim, -1)
        axes = np.repeat(np.eye(self.dim), lanes.shape[1], axis=1)
        return self._hessian_times(np.tile(lanes, self.dim), axes).reshape(self.dim, *x.shape)

    def curvature(self, x: Array, u: Array) -> Scalar:
        return dot(self._hessian_times(x, u), u)

    def _hessian_times(self, x: Array, u: Array) -> Array:
        return self._gradient(np.add(x, 1j * _STEP * u)).imag / _STEP
