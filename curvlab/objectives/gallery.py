"""Functions worth a visit, each with a view, a start and its true minimisers."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import sympy as sp

from curvlab._util import checks
from curvlab.derivatives.calculus import Calculus, polished
from curvlab.derivatives.compiled import Compiled
from curvlab.objectives.base import MAX_DIMENSION, Defaults, Objective, numbered_variables
from curvlab.objectives.power import power
from curvlab.objectives.problems import (
    bard,
    box_3d,
    brown_badly_scaled,
    brown_dennis,
    freudenstein_roth,
    helical_valley,
    jennrich_sampson,
    kowalik_osborne,
    powell_badly_scaled,
    wood,
)
from curvlab.objectives.quadratic import bowl
from curvlab.objectives.scalable import (
    boundary_value,
    broyden_tridiagonal,
    extended_powell,
    extended_rosenbrock,
    penalty,
    variably_dimensioned,
)

__all__ = [
    "bard",
    "bb_cycle",
    "boundary_value",
    "bowl",
    "box_3d",
    "brown_badly_scaled",
    "brown_dennis",
    "broyden_tridiagonal",
    "extended_powell",
    "extended_rosenbrock",
    "freudenstein_roth",
    "helical_valley",
    "himmelblau",
    "jennrich_sampson",
    "kowalik_osborne",
    "log_sum_exp",
    "logistic",
    "penalty",
    "powell_badly_scaled",
    "radial",
    "rosenbrock",
    "variably_dimensioned",
    "wood",
]

_X1, _X2 = _PLANE = sp.symbols("x1:3", real=True)


@cache
def rosenbrock() -> Objective:
    """Rosenbrock's function: a narrow valley that bends, with its lowest point at (1, 1)."""
    return _on_the_plane(
        "rosenbrock",
        Compiled(100 * (_X2 - _X1**2) ** 2 + (1 - _X1) ** 2, _PLANE),
        [(1, 1)],
        name="Rosenbrock",
        formula="100 (x_2 - x_1^2)^2 + (1 - x_1)^2",
        view=((-2.0, 2.0), (-1.0, 3.0)),
        start=(-1.2, 1.0),
        defaults=Defaults(h=0.5, lam=1e-3, max_iter=300, t_end=25),
    )


@cache
def himmelblau() -> Objective:
    """Himmelblau's function: four minimisers of equal depth round a hill."""
    return _on_the_plane(
        "himmelblau",
        Compiled((_X1**2 + _X2 - 11) ** 2 + (_X1 + _X2**2 - 7) ** 2, _PLANE),
        [(3, 2), (-2.8, 3.1), (-3.8, -3.3), (3.6, -1.8)],
        name="Himmelblau",
        formula="(x_1^2 + x_2 - 11)^2 + (x_1 + x_2^2 - 7)^2",
        view=((-5.5, 5.5),) * 2,
        start=(1.0, 4.5),
        defaults=Defaults(lam=0.005, max_iter=60),
    )


@cache
def log_sum_exp() -> Objective:
    """A smooth maximum of three planes: convex, and almost without curvature far out."""
    planes = (_X1 + 2 * _X2, _X1 - 2 * _X2, -_X1)
    return _on_the_plane(
        "log_sum_exp",
        Compiled(sp.log(sum(map(sp.exp, planes))), _PLANE),
        [(-math.log(2) / 2, 0)],
        name="Log-sum-exp",
        formula=r"\ln\left(e^{x_1 + 2 x_2} + e^{x_1 - 2 x_2} + e^{-x_1}\right)",
        view=((-2.0, 2.0),) * 2,
        start=(1.5, 0.5),
        defaults=Defaults(h=0.5, eps=1e-4, lam=0.2, max_iter=60),
    )


def radial(a: float = 4) -> Objective:
    """|x|^a in the plane. Every method heads straight for the origin, at its own pace."""
    phi = power(a, dim=2)
    recipe = ("gallery.radial", {"a": phi.parameters["a"].value})
    return replace(phi, name="Radial |x|ᵃ", rebuild=radial, recipe=recipe)


@cache
def logistic() -> Objective:
    """The loss of a logistic regression with slope x₁ and intercept x₂.

    There are twelve points tᵢ = −2, −1.5, …, 3.5. The label yᵢ is the sign of
    tᵢ − 0.6 + 1.5 cos 5tᵢ, whose ripple mixes the classes, so that a minimiser exists.
    """
    points = [i / 2 for i in range(-4, 8)]
    labels = [1 if t - 0.6 + 1.5 * math.cos(5 * t) > 0 else -1 for t in points]
    losses = [
        sp.log(1 + sp.exp(-y * (t * _X1 + _X2), evaluate=False))
        for t, y in zip(points, labels, strict=True)
    ]
    return _on_the_plane(
        "logistic",
        Compiled(sum(losses) / len(losses), _PLANE),
        [(2.6, -0.7)],
        name="Logistic regression",
        formula=r"\frac{1}{12} \sum_{i=1}^{12} \ln\left(1 + e^{-y_i (x_1 t_i + x_2)}\right)",
        view=((-1.0, 6.0), (-4.0, 3.0)),
        start=(-0.5, 1.5),
        defaults=Defaults(h=0.5, eps=1e-4, lam=1.0, max_iter=60),
    )


@cache
def bb_cycle() -> Objective:
    """A strongly convex function on which Barzilai–Borwein visits four points for ever.

    It is even. With α = √5 − 1, φ′ is c₁x + c₂x³ up to α, and (x − α)/2 + √5 + 1 beyond.
    """
    x, root = sp.Symbol("x", real=True), math.sqrt(5)
    joint, c1, c2 = root - 1, (3 * root + 8) / 4, -(5 * root + 11) / 32
    inner, beyond = c1 * x**2 / 2 + c2 * x**4 / 4, abs(x) - joint
    outer = beyond**2 / 4 + (root + 1) * beyond + inner.subs(x, joint)
    return Objective(
        name="BB cycle",
        formula=r"\begin{cases} \frac{c_1}{2} x^2 + \frac{c_2}{4} x^4 & |x| \le \alpha \\"
        r" \frac14 (|x| - \alpha)^2 + (\sqrt5 + 1)(|x| - \alpha) + \varphi(\alpha) & |x| > \alpha"
        r" \end{cases}",
        calculus=Compiled(sp.Piecewise((inner, abs(x) <= joint), (outer, True)), [x]),
        variables=("x",),
        view=((-7.0, 7.0),),
        start=(-(root + 3),),
        defaults=Defaults(lam=0.2, first_step=3 - root, max_iter=40),
        locate_minimisers=lambda: [0],
        recipe=("gallery.bb_cycle", {}),
    )


def standard_problems(dim: int | None = None) -> list[Objective]:
    """The 16 problems from Moré, Garbow and Hillstrom. `dim` sizes the six that can grow.

    Two of those come in blocks of 2 and of 4 variables, and take the next size that they can have.
    """
    fixed: list[Callable[[], Objective]] = [
        freudenstein_roth,
        powell_badly_scaled,
        brown_badly_scaled,
        jennrich_sampson,
        helical_valley,
        bard,
        box_3d,
        wood,
        kowalik_osborne,
        brown_dennis,
    ]
    blocks: dict[Callable[..., Objective], int] = {
        extended_rosenbrock: 2,
        extended_powell: 4,
        penalty: 1,
        variably_dimensioned: 1,
        boundary_value: 1,
        broyden_tridiagonal: 1,
    }
    if dim is None:
        return [build() for build in (*fixed, *blocks)]
    dim = checks.count("dim", dim, least=1, most=MAX_DIMENSION)
    scaled = [build(math.ceil(dim / block) * block) for build, block in blocks.items()]
    return [build() for build in fixed] + scaled


def _on_the_plane(
    function: str, calculus: Calculus, near_minimisers: list[tuple[float, float]], **fields: Any
) -> Objective:
    return Objective(
        calculus=calculus,
        variables=numbered_variables(2),
        locate_minimisers=lambda: [polished(calculus, point) for point in near_minimisers],
        recipe=(f"gallery.{function}", {}),
        **fields,
    )
