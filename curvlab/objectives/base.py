"""An objective: a function together with what a lab needs to show it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from curvlab._util import checks
from curvlab._util.lanes import Array
from curvlab.derivatives.calculus import Calculus
from curvlab.notation.numbers import read_matrix, read_point

View: TypeAlias = tuple[tuple[float, float], ...]

MAX_DIMENSION = 1000


@dataclass(frozen=True)
class Defaults:
    """The settings that a lab opens with."""

    h: float = 1.0
    p: float = 2.0
    eps: float = 1e-6
    lam: float = 0.01
    first_step: float | None = None
    max_iter: int = 100
    t_end: float = 25.0


@dataclass(frozen=True)
class Parameter:
    """A number inside φ, and the stops of its slider."""

    value: float
    stops: tuple[float, ...]
    label: str
    meaning: str = "parameter"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Objective:
    """A function to minimise. Build one with `power`, `quadratic`, `objective` and the like."""

    name: str  # plain text, for menus and captions
    formula: str  # LaTeX of the right side of φ = …; empty if there is none
    calculus: Calculus
    variables: tuple[str, ...]  # plain text, for axis labels
    view: View  # (low, high) for each variable
    start: tuple[float, ...]
    defaults: Defaults = Defaults()
    locate_minimisers: Callable[[], ArrayLike]
    minimisers_are_numerical: bool = False  # found by a search that may have missed some
    differenced: tuple[str, ...] = ()  # "gradient", "hessian": those that come from differences
    mismatch: str = ""  # a sentence on a given derivative that does not belong to φ
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    rebuild: Callable[..., "Objective"] | None = None  # takes every parameter as a keyword
    # The public function that builds it again, and its JSON-able keywords:
    # ("power", {"a": 4}), ("gallery.rosenbrock", {}). None if it holds Python code.
    recipe: tuple[str, Mapping[str, Any]] | None = None

    @property
    def dim(self) -> int:
        """The number of variables."""
        return self.calculus.dim

    @cached_property
    def minimisers(self) -> Array:
        """The known local minimisers, lowest first, as rows. There may be none."""
        points = np.array(self.locate_minimisers(), dtype=float).reshape(-1, self.dim)
        points.flags.writeable = False
        return points

    def value(self, x: ArrayLike) -> Any:
        """φ at a point, or at each row of an array of points."""
        return self._evaluate(self.calculus.value, x)

    __call__ = value

    def gradient(self, x: ArrayLike) -> Array:
        """∇φ at a point, or at each row of an array of points."""
        return self._evaluate(self.calculus.gradient, x)

    def hessian(self, x: ArrayLike) -> Array:
        """∇²φ at a point, or at each row of an array of points."""
        return self._evaluate(self.calculus.hessian, x)

    def with_parameters(self, **values: float) -> "Objective":
        """The same function with other values of its parameters. Nothing is recompiled."""
        for name in values.keys() - self.parameters.keys():
            known = ", ".join(self.parameters) or "none"
            raise ValueError(f"{self.name} has no parameter {name!r}; it has {known}.")
        if self.rebuild is None:
            return self
        return self.rebuild(**{name: old.value for name, old in self.parameters.items()} | values)

    def __repr__(self) -> str:
        how = ", derivatives by central differences" * ("gradient" in self.differenced)
        return f"<Objective {self.name}{how}>"

    def _repr_latex_(self) -> str | None:
        return rf"$\displaystyle \varphi = {self.formula}$" if self.formula else None

    def _evaluate(self, function: Callable[[Array], Any], x: ArrayLike) -> Any:
        points = np.asarray(x, dtype=float)
        if self.dim == 1 and points.shape[-1:] != (1,):
            points = points[..., None]
        if points.shape[-1:] != (self.dim,):
            raise ValueError(f"x must have {self.dim} coordinates, but has shape {points.shape}.")
        with np.errstate(all="ignore"):
            if points.ndim == 1:
                return function(points)
            result = np.moveaxis(function(points.reshape(-1, self.dim).T), -1, 0)
        return result.reshape(points.shape[:-1] + result.shape[1:])


def check_array(name: str, value: Any, read: Callable[[str], Array] = read_matrix) -> Array:
    """Finite numbers, given as such, as a sparse matrix, or as text for `read`."""
    if isinstance(value, str):
        try:
            value = read(value)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    elif hasattr(value, "toarray"):  # one of SciPy's sparse matrices
        if (rows := max(value.shape)) > MAX_DIMENSION:
            raise ValueError(f"{name} must have at most {MAX_DIMENSION:,} rows, not {rows:,}.")
        value = value.toarray()
    return checks.finite_array(name, value)


def check_point(name: str, value: Any, dim: int) -> Array:
    """A point with `dim` coordinates, from numbers or from text such as "(-4, -5)"."""
    point = np.atleast_1d(check_array(name, value, partial(read_point, dim=dim)).squeeze())
    if point.shape != (dim,):
        found = point.size if point.ndim == 1 else f"shape {point.shape}"
        raise ValueError(f"{name} must have {dim} coordinate{'s' * (dim > 1)}, but has {found}.")
    return point


def numbered_variables(dim: int) -> tuple[str, ...]:
    """x in one dimension, else x₁, x₂, …"""
    subscripts = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
    return ("x",) if dim == 1 else tuple(f"x{i + 1}".translate(subscripts) for i in range(dim))
