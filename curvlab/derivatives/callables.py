"""A function given as Python callables, each of which takes one point, as for SciPy."""

import inspect
import reprlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from curvlab._util.lanes import ROUNDING, SMALL_DIMENSION, Array, Mask, Scalar, norm
from curvlab.derivatives.calculus import Calculus
from curvlab.derivatives.differences import Differences, slope_of
from curvlab.derivatives.precision import precision_near

PointFunction: TypeAlias = Callable[..., Any]

LARGEST_HESSIAN = 1000  # rows
_SCIPYS_DIFFERENCES = "2-point", "3-point", "cs"


class Callables(Calculus):
    """Calls the user's functions lane by lane. Differences stand in for a missing derivative.

    `gradient` is True if `value` returns both. `product` returns ∇²φ(x) u. The Hessian may be
    sparse or an operator, and is then made dense only for those who ask for all of it.
    """

    def __init__(
        self,
        value: PointFunction,
        gradient: Any,
        hessian: Any,
        dim: int,
        args: tuple[Any, ...] = (),
        product: PointFunction | None = None,
    ) -> None:
        self.dim = dim
        self.calls: Counter[str] = Counter()
        self._raising = False
        self._gradient_precision = ROUNDING
        self._shapes = {"value": (), "gradient": (dim,), "hessian": (dim, dim), "product": (dim,)}
        self._functions = {"value": _taking_a_point(value, dim, args)}
        if gradient is True:
            both = _Both(self._functions["value"])
            self._functions = {"value": lambda x: both(x)[0], "gradient": lambda x: both(x)[1]}
        elif _is_given("gradient", gradient):
            self._functions["gradient"] = _taking_a_point(gradient, dim, args)
        else:
            self.resolution = self._differences.resolution
        if _is_given("hessian", hessian):
            self._functions["hessian"] = _taking_a_point(hessian, dim, args)
        elif _is_given("hessp", product) and product:
            self._functions["product"] = lambda x, u: product(x, u.copy(), *args)

    def has(self, role: str) -> bool:
        """Whether the user gave the "gradient" or the "hessian"."""
        return role in self._functions

    @contextmanager
    def at_the_start(self) -> Iterator[None]:
        """Lets the functions' errors through, which otherwise become NaN."""
        self._raising = True
        try:
            yield
        finally:
            self._raising = False

    def check_at(self, x: Array) -> None:
        """Calls each function once, to raise whatever is wrong with it."""
        with self.at_the_start():
            for role in self._functions:
                self._call(role, x)

    def measure_precision(self, x: Array) -> None:
        """Suits the differences to how the functions round near x. Call it before using them."""
        self.precision = precision_near(partial(self._as_returned, "value"), x)
        if not self.has("gradient"):
            self.resolution = self._differences.resolution
        elif (found := precision_near(partial(self._as_returned, "gradient"), x)) > ROUNDING:
            self._gradient_precision, self.resolution = found, 8 * found

    def value(self, x: Array) -> Scalar:
        return self._in_each_lane("value", self._value, x)[()]

    def gradient(self, x: Array) -> Array:
        return self._in_each_lane("gradient", self._gradient, x)

    def hessian(self, x: Array) -> Array:
        if self.dim > LARGEST_HESSIAN:
            raise ValueError(
                f"The whole Hessian is formed for at most {LARGEST_HESSIAN:,} variables, not "
                f"{self.dim:,}. Newton's method and the implicit scheme need it."
            )
        return self._in_each_lane("hessian", self._hessian, x)

    def curvature(self, x: Array, u: Array) -> Scalar:
        if self.has("hessian") and self.dim <= SMALL_DIMENSION:
            return super().curvature(x, u)
        if x.ndim == 2:  # one Hessian at a time
            return np.array([self.curvature(*lane) for lane in zip(x.T, u.T, strict=True)])
        if self._functions.keys() == {"value"}:
            curvature = self._differences.curvature(x, u)
            if not np.isnan(curvature):  # near the edge of the domain, shorter probes follow
                return curvature
        return self._hessian_times(x, u) @ u

    def cheap_curvature(self, x: Array, u: Array) -> Array:
        """`curvature` in each lane, for a search: two gradients cost less than a large Hessian."""
        if self.dim <= SMALL_DIMENSION or not self.has("gradient"):
            return self.curvature(x, u)
        times = partial(slope_of, self._gradient, precision=self._gradient_precision)
        return np.array([times(point, v) @ v for point, v in zip(x.T, u.T, strict=True)])

    def gradient_error(self, x: Array, gradient: Array) -> Scalar:
        if x.ndim == 2:
            return np.array(list(map(self.gradient_error, x.T, gradient.T)))
        if self.has("gradient"):  # it may round x before it begins
            return norm(self._gradient(x * (1 + self._gradient_precision)) - gradient)
        return norm(self._differences.gradient_error(x, gradient))

    def hides_slope(self, x: Array) -> Mask:
        if self.has("gradient"):
            return False
        return self._in_each_lane("value", self._differences.hides_slope, x)

    @property
    def _differences(self) -> Differences:
        return Differences(self._value, self.precision)

    def _value(self, x: Array) -> Array:
        return self._call("value", x)

    def _gradient(self, x: Array) -> Array:
        if not self.has("gradient"):
            return self._differences.gradient(x)
        if self._is_outside(x):
            return np.full(self.dim, np.nan)
        return self._call("gradient", x)

    def _is_outside(self, x: Array) -> bool:
        """1 − 1/x has a value at x < 0, but x − log x has no gradient there."""
        return bool(np.isnan(self._value(x)))

    def _hessian(self, x: Array) -> Array:
        if self.has("hessian"):
            return self._call("hessian", x)
        if not self.has("gradient"):
            hessian = self._differences.hessian(x)
            if not np.isnan(hessian).any():  # near the edge of the domain, shorter probes follow
                return hessian
        columns = np.array([self._hessian_times(x, axis) for axis in np.eye(self.dim)])
        return (columns + columns.T) / 2

    def _hessian_times(self, x: Array, u: Array) -> Array:
        if self.has("hessian"):
            return self._call("hessian", x, times=u)
        if self.has("product"):
            return self._call("product", x, u)
        precision = self._gradient_precision if self.has("gradient") else self.precision ** (2 / 3)
        return slope_of(self._gradient, x, u, precision)

    def _as_returned(self, role: str, x: Array) -> Any:
        """In the function's own type. Whatever is wrong with it is named by the usual call."""
        self.calls[role] += 1
        try:
            return np.asarray(self._functions[role](x))
        except (ArithmeticError, ValueError):
            return np.nan

    def _call(self, role: str, x: Array, *more: Array, times: Array | None = None) -> Array:
        self.calls[role] += 1
        shape = self._shapes[role if times is None else "product"]
        try:
            result = self._functions[role](x.copy(), *more)
        except (ArithmeticError, ValueError) as error:  # math.log(-1), 1/0
            if self._raising:
                where = reprlib.repr(tuple(x.tolist()))
                raise ValueError(f"{role} fails at the start {where}: {error}") from error
            return np.full(shape, np.inf if isinstance(error, OverflowError) else np.nan)
        if times is not None:
            result = result @ times
        elif role == "hessian" and hasattr(result, "ndim") and not hasattr(result, "__array__"):
            result = result @ np.eye(result.shape[-1])  # a sparse matrix, or an operator
        return shaped(role, result, shape)

    def _in_each_lane(self, role: str, function: Callable[[Array], Any], x: Array) -> Array:
        if x.ndim == 1:
            return function(x)
        lanes = np.array([function(point) for point in x.T]).reshape(-1, *self._shapes[role])
        return np.moveaxis(lanes, 0, -1)


class _Both:
    """A function that returns φ and ∇φ together, called only once for each point."""

    def __init__(self, function: PointFunction) -> None:
        self._function = function
        self._last: tuple[bytes, Any] = b"", None

    def __call__(self, x: Array) -> Any:
        point, pair = self._last
        if point != (key := x.tobytes()):
            pair = self._function(x)
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise TypeError(
                    "With gradient=True or jac=True the function must return (value, gradient), "
                    f"not {reprlib.repr(pair)}."
                )
            self._last = key, pair
        return pair


def _is_given(role: str, given: Any) -> bool:
    """False also for SciPy's ways of asking for an approximation, such as BFGS()."""
    if callable(given):
        return True
    named = isinstance(given, str) and given in _SCIPYS_DIFFERENCES
    if given is None or given is False or named or hasattr(given, "get_matrix"):
        return False
    raise TypeError(
        f"{role} must be a function of one point, not {reprlib.repr(given)}. "
        "Leave it out for central differences."
        + " A starting point is given as start=."
        * (role == "gradient")
    )


def shaped(role: str, result: Any, shape: tuple[int, ...]) -> Array:
    """A copy of what a function returned, since it may use the same array again."""
    if not shape and isinstance(result, float):  # the usual value, of which differences take many
        return np.array(result)
    wanted = f"an array of shape {shape}" if shape else "one number"
    hint = ""
    if role == "value" and isinstance(result, tuple) and len(result) == 2:
        hint = " If that is φ and ∇φ, pass gradient=True or jac=True."
    try:
        array = np.asarray(result)
        if array.dtype.kind not in "iufcO" or result is None:
            raise TypeError
        if array.dtype.kind == "c":  # Python's (-1) ** 0.5
            array = np.where(array.imag == 0, array.real, np.nan)
        array = array.astype(float)
    except (TypeError, ValueError):
        raise TypeError(f"{role} must return {wanted}, not {reprlib.repr(result)}.{hint}") from None
    if array.squeeze().shape != tuple(length for length in shape if length > 1):
        raise ValueError(f"{role} must return {wanted}, but returned shape {array.shape}.{hint}")
    return array.reshape(shape)


def _taking_a_point(function: PointFunction, dim: int, args: tuple[Any, ...]) -> PointFunction:
    """Lets f(x, y) stand for f(point), and a function of one variable use `math`."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):  # some built-in functions have no signature
        parameters = []
    required = [p for p in parameters if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD]
    if len(required) - len(args) == dim > 1:
        return lambda x: function(*x, *args)
    if dim > 1:
        return lambda x: function(x, *args)

    def of_array_or_number(x: Array) -> Any:
        try:
            return function(x, *args)
        except TypeError:
            return function(x[0], *args)

    return of_array_or_number
