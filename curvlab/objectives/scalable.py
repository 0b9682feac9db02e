"""Test problems of any size up to 1,000, from Moré, Garbow and Hillstrom (1981).

The number in brackets is the problem's number there. Coordinates come first, as in `lanes`.
"""

from typing import Any

import numpy as np

from curvlab._util import checks
from curvlab._util.lanes import Array
from curvlab.derivatives.polynomial import Polynomial
from curvlab.objectives.base import MAX_DIMENSION, Objective
from curvlab.objectives.published import published


def extended_rosenbrock(dim: int = 10) -> Objective:
    """[21] Rosenbrock's function in each pair of variables. The minimum is 0, at (1, …, 1)."""
    dim = _size(dim, multiple_of=2)

    def value(x: Array) -> Any:
        a, b = x[::2], x[1::2]
        return _squares(10 * (b - a * a)) + _squares(1 - a)

    def gradient(x: Array) -> Array:
        a, b = x[::2], x[1::2]
        across = 200 * (b - a * a)
        return _interleaved(-2 * (a * across + (1 - a)), across)

    return _problem(
        "extended_rosenbrock",
        "Extended Rosenbrock",
        rf"\sum_{{i=1}}^{{{dim // 2}}} 100 (x_{{2i}} - x_{{2i-1}}^2)^2 + (1 - x_{{2i-1}})^2",
        Polynomial(dim, value, gradient),
        start=np.resize([-1.2, 1], dim),
        near=np.ones(dim),
    )


def extended_powell(dim: int = 4) -> Objective:
    """[22] Powell's singular function [13] in each four variables.

    The minimum is 0, at the origin, where the Hessian is singular.
    """
    dim = _size(dim, multiple_of=4)

    def parts(x: Array) -> tuple[Array, ...]:
        a, b, c, d = (x[i::4] for i in range(4))
        return a + 10 * b, c - d, b - 2 * c, a - d

    def value(x: Array) -> Any:
        p, q, r, s = parts(x)
        return _squares(p) + 5 * _squares(q) + _squares(r * r) + 10 * _squares(s * s)

    def gradient(x: Array) -> Array:
        p, q, r, s = parts(x)
        dp, dq, dr, ds = 2 * p, 10 * q, 4 * r * r * r, 40 * s * s * s
        return _interleaved(dp + ds, 10 * dp + dr, dq - 2 * dr, -dq - ds)

    return _problem(
        "extended_powell",
        "Extended Powell singular",
        rf"\sum_{{i=1}}^{{{dim // 4}}} (x_{{4i-3}} + 10 x_{{4i-2}})^2"
        r" + 5 (x_{4i-1} - x_{4i})^2 + (x_{4i-2} - 2 x_{4i-1})^4 + 10 (x_{4i-3} - x_{4i})^4",
        Polynomial(dim, value, gradient),
        start=np.resize([3.0, -1, 0, 1], dim),
        near=np.zeros(dim),
    )


def penalty(dim: int = 10) -> Objective:
    """[23] Penalty function I. The minimum is 2.24997e-5 in 4 variables and 7.08765e-5 in 10."""
    dim = _size(dim)

    def value(x: Array) -> Any:
        return 1e-5 * _squares(x - 1) + (_squares(x) - 0.25) ** 2

    def gradient(x: Array) -> Array:
        return 2e-5 * (x - 1) + 4 * (_squares(x) - 0.25) * x

    # At the minimiser all coordinates are equal, so each entry of the gradient is this cubic.
    level = np.roots([4 * dim, 0, 2e-5 - 1, -2e-5]).real.max()
    return _problem(
        "penalty",
        "Penalty I",
        rf"10^{{-5}} \sum_{{i=1}}^{{{dim}}} (x_i - 1)^2 + \left(|x|^2 - \tfrac14\right)^2",
        Polynomial(dim, value, gradient),
        start=np.arange(1.0, dim + 1),
        near=np.full(dim, level),
    )


def variably_dimensioned(dim: int = 10) -> Objective:
    """[25] A round bowl with one very steep direction. The minimum is 0, at (1, …, 1)."""
    dim = _size(dim)
    index = np.arange(1.0, dim + 1)

    def value(x: Array) -> Any:
        s = (_against(index, x) * (x - 1)).sum(axis=0)
        return _squares(x - 1) + s**2 + s**4

    def gradient(x: Array) -> Array:
        s = (_against(index, x) * (x - 1)).sum(axis=0)
        return 2 * (x - 1) + (2 * s + 4 * s * s * s) * _against(index, x)

    return _problem(
        "variably_dimensioned",
        "Variably dimensioned",
        rf"|x - 1|^2 + s^2 + s^4, \quad s = \sum_{{i=1}}^{{{dim}}} i (x_i - 1)",
        Polynomial(dim, value, gradient),
        start=1 - index / dim,
        near=np.ones(dim),
    )


def boundary_value(dim: int = 10) -> Objective:
    """[28] u″ = (u + t + 1)³/2 with u(0) = u(1) = 0, by differences. The minimum is 0."""
    dim = _size(dim)
    spacing = 1 / (dim + 1)
    t: Array = spacing * np.arange(1.0, dim + 1)

    def residuals(x: Array) -> Array:
        shifted = x + _against(t, x) + 1
        return 2 * x - _before(x) - _after(x) + spacing**2 / 2 * shifted * shifted * shifted

    def gradient(x: Array) -> Array:
        r, shifted = residuals(x), x + _against(t, x) + 1
        return 2 * ((2 + 1.5 * spacing**2 * shifted * shifted) * r - _before(r) - _after(r))

    return _problem(
        "boundary_value",
        "Discrete boundary value",
        rf"\sum_{{i=1}}^{{{dim}}} \left(2 x_i - x_{{i-1}} - x_{{i+1}}"
        rf" + \frac{{(x_i + i/{dim + 1} + 1)^3}}{{2 \cdot {dim + 1}^2}}\right)^2,"
        rf" \quad x_0 = x_{{{dim + 1}}} = 0",
        Polynomial(dim, lambda x: _squares(residuals(x)), gradient),
        start=t * (t - 1),
        near=2 / (2 - t) - t - 1,  # which solves the differential equation
    )


def broyden_tridiagonal(dim: int = 10) -> Objective:
    """[30] A chain of quadratic equations. The minimum is 0, and there are higher ones."""
    dim = _size(dim)

    def residuals(x: Array) -> Array:
        return (3 - 2 * x) * x - _before(x) - 2 * _after(x) + 1

    def gradient(x: Array) -> Array:
        r = residuals(x)
        return 2 * ((3 - 4 * x) * r - _after(r) - 2 * _before(r))

    return _problem(
        "broyden_tridiagonal",
        "Broyden tridiagonal",
        rf"\sum_{{i=1}}^{{{dim}}} \left((3 - 2 x_i) x_i - x_{{i-1}} - 2 x_{{i+1}} + 1\right)^2,"
        rf" \quad x_0 = x_{{{dim + 1}}} = 0",
        Polynomial(dim, lambda x: _squares(residuals(x)), gradient),
        start=np.full(dim, -1.0),
        near=np.full(dim, -0.6),
    )


def _problem(
    function: str, name: str, formula: str, calculus: Polynomial, start: Array, near: Array
) -> Objective:
    recipe = f"gallery.{function}", {"dim": calculus.dim}
    return published(recipe, f"{name} ({calculus.dim})", formula, calculus, start, [near])


def _size(dim: Any, multiple_of: int = 1) -> int:
    size = checks.count("dim", dim, least=multiple_of, most=MAX_DIMENSION)
    if size % multiple_of:
        raise ValueError(f"dim must be a multiple of {multiple_of}, not {size}.")
    return size


def _squares(x: Array) -> Any:
    return (x * x).sum(axis=0)


def _interleaved(*parts: Array) -> Array:
    return np.stack(parts, axis=1).reshape(len(parts) * len(parts[0]), *parts[0].shape[1:])


def _against(numbers: Array, x: Array) -> Array:
    """One number for each coordinate, shaped to go with the lanes of x."""
    return numbers if x.ndim == 1 else numbers[:, None]


def _before(x: Array) -> Array:
    """xᵢ₋₁, with x₀ = 0."""
    return np.concatenate([np.zeros_like(x[:1]), x[:-1]])


def _after(x: Array) -> Array:
    """xᵢ₊₁, with a last entry of 0."""
    return np.concatenate([x[1:], np.zeros_like(x[:1])])
