"""A function given as Python callables, each of which takes one point."""

import reprlib
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from curvlab.lanes import ROUNDING, Array, Scalar, norm
from curvlab.objectives.calculus import Calculus

PointFunction: TypeAlias = Callable[[Array], Any]

_PROBE = ROUNDING ** (1 / 3)  # balances truncation against rounding in a central difference


class Callables(Calculus):
    """Calls the user's functions lane by lane. Without a Hessian it differences the gradient."""

    def __init__(
        self, value: PointFunction, gradient: PointFunction, hessian: PointFunction | None, dim: int
    ) -> None:
        self.dim = dim
        self._functions: dict[str, Any] = {"value": value, "gradient": gradient, "hessian": hessian}
        self._shapes = {"value": (), "gradient": (dim,), "hessian": (dim, dim)}

    def check_at(self, x: Array) -> None:
        """Calls each function once and lets its errors through, which later would become NaN."""
        for role, function in self._functions.items():
            if function is not None:
                self._shaped(role, function(x.copy()))

    def value(self, x: Array) -> Scalar:
        return self._in_each_lane("value", lambda point: self._call("value", point), x)[()]

    def gradient(self, x: Array) -> Array:
        return self._in_each_lane("gradient", self._gradient, x)

    def hessian(self, x: Array) -> Array:
        return self._in_each_lane("hessian", self._hessian, x)

    def curvature(self, x: Array, u: Array) -> Scalar:
        if self._functions["hessian"] is not None:
            return super().curvature(x, u)
        if x.ndim == 1:
            return self._slope_of_gradient(x, u) @ u
        return np.array([self.curvature(*lane) for lane in zip(x.T, u.T, strict=True)])

    def _gradient(self, x: Array) -> Array:
        # 1 − 1/x has a value at x < 0, but x − log x has no gradient there.
        if np.isnan(self._call("value", x)):
            return np.full(self.dim, np.nan)
        return self._call("gradient", x)

    def _hessian(self, x: Array) -> Array:
        if self._functions["hessian"] is not None:
            return self._call("hessian", x)
        columns = np.array([self._slope_of_gradient(x, axis) for axis in np.eye(self.dim)])
        return (columns + columns.T) / 2

    def _slope_of_gradient(self, x: Array, u: Array) -> Array:
        """∇²φ(x) u. The probe shrinks with x, so that x⁴ keeps its curvature near 0."""
        size = float(norm(x))
        scale = max(float(np.abs(x) @ np.abs(u)), min(size, 1.0)) or _PROBE
        for step in (_PROBE * scale, _PROBE * max(scale, 1.0)):
            ahead, behind = self._gradient(x + step * u), self._gradient(x - step * u)
            slope = (ahead - behind) / (2 * step)
            # Where the change is lost in rounding, as for eˣ − 1 near 0, take the longer probe.
            nearer = self._gradient(x + step / 3 * u) - self._gradient(x - step / 3 * u)
            if not norm(nearer * (1.5 / step) - slope) >= 1e-6 * norm(slope):
                break
        return slope

    def _call(self, role: str, x: Array) -> Array:
        try:
            result = self._functions[role](x.copy())
        except OverflowError:
            return np.full(self._shapes[role], np.inf)
        except (ArithmeticError, ValueError):  # math.log(-1), 1/0
            return np.full(self._shapes[role], np.nan)
        return self._shaped(role, result)

    def _shaped(self, role: str, result: Any) -> Array:
        shape = self._shapes[role]
        wanted = f"an array of shape {shape}" if shape else "one number"
        try:
            array = np.asarray(result)
            if array.dtype.kind not in "iufcO" or result is None:
                raise TypeError
            if array.dtype.kind == "c":  # Python's (-1) ** 0.5
                array = np.where(array.imag == 0, array.real, np.nan)
            array = array.astype(float)
        except (TypeError, ValueError):
            raise TypeError(f"{role} must return {wanted}, not {reprlib.repr(result)}.") from None
        if array.squeeze().shape != tuple(length for length in shape if length > 1):
            raise ValueError(f"{role} must return {wanted}, but returned shape {array.shape}.")
        return array.reshape(shape)

    def _in_each_lane(self, role: str, function: Callable[[Array], Array], x: Array) -> Array:
        if x.ndim == 1:
            return function(x)
        lanes = np.array([function(point) for point in x.T]).reshape(-1, *self._shapes[role])
        return np.moveaxis(lanes, 0, -1)
