"""|x|^a, the paper's model of a function that is convex but not strongly convex."""

from dataclasses import dataclass

import numpy as np

from curvlab._util import checks
from curvlab._util.lanes import Array, Scalar, dot, norm, where
from curvlab.derivatives.calculus import Calculus
from curvlab.objectives.base import Defaults, Objective, Parameter, numbered_variables
from curvlab.objectives.stops import linear_stops

EXPONENTS = linear_stops(1.1, 1.9, 0.1) + linear_stops(2, 8, 0.25)


@dataclass
class Power(Calculus):
    """|x|^a in polar form, because the symbolic derivatives are 0/0 at the origin."""

    a: float
    dim: int

    def value(self, x: Array) -> Scalar:
        return np.float_power(norm(x), self.a)

    def gradient(self, x: Array) -> Array:
        radius, outward = _polar(x)
        return self.a * np.float_power(radius, self.a - 1) * outward

    def hessian(self, x: Array) -> Array:
        radius, outward = _polar(x)
        identity = np.eye(self.dim) if x.ndim == 1 else np.eye(self.dim)[..., None]
        shape = identity + (self.a - 2) * outward[:, None] * outward
        # For a < 2 the scale is infinite at the origin, and zero entries must stay zero.
        return np.where(shape == 0, 0.0, self.a * np.float_power(radius, self.a - 2) * shape)

    def curvature(self, x: Array, u: Array) -> Scalar:
        radius, outward = _polar(x)
        cosine = dot(outward, u)
        return self.a * np.float_power(radius, self.a - 2) * (1 + (self.a - 2) * cosine * cosine)


def _polar(x: Array) -> tuple[Scalar, Array]:
    radius = norm(x)
    return radius, x / where(radius > 0, radius, 1.0)


def power(a: float = 4, dim: int = 1) -> Objective:
    """φ(x) = |x|^a for a real a > 1, where |x| is the Euclidean norm in `dim` dimensions."""
    a = checks.number("a", a, above=1)
    dim = checks.count("dim", dim, least=1, most=1000)
    return Objective(
        name="|x|ᵃ" if dim == 1 else f"|x|ᵃ in {dim} dimensions",
        formula=f"|x|^{{{a:g}}}",
        calculus=Power(a, dim),
        variables=numbered_variables(dim),
        view=((-1.5, 1.5),) * dim,
        start=(1.0,) + (0.5,) * (dim - 1),
        defaults=Defaults(lam=0.05, max_iter=40, t_end=20),
        locate_minimisers=lambda: np.zeros(dim),
        parameters={"a": Parameter(a, EXPONENTS, "a", "power")},
        rebuild=lambda a: power(a, dim),
        recipe=("power", {"a": a} | ({"dim": dim} if dim > 1 else {})),
    )
