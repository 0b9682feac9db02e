"""Quadratics ½xᵀAx − bᵀx, kept numeric so that they work in a thousand dimensions."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from curvlab._util import checks
from curvlab._util.lanes import ROUNDING, Array, Scalar, dot, inner
from curvlab.derivatives.calculus import Calculus, Jet
from curvlab.objectives.base import (
    MAX_DIMENSION,
    Defaults,
    Objective,
    Parameter,
    check_array,
    check_point,
    numbered_variables,
)
from curvlab.objectives.stops import MEDIUM, linear_stops, log_stops

CONDITIONS = log_stops(1, 1000, MEDIUM)
ROTATIONS = linear_stops(-90, 90, 5)


class Quadratic(Calculus):
    """½xᵀAx − bᵀx for a symmetric A."""

    def __init__(self, A: Array, b: Array) -> None:
        self.A, self.b, self.dim = A, b, len(b)
        A.flags.writeable = b.flags.writeable = False  # a student's rule can reach them

    @cached_property
    def spectrum(self) -> tuple[Array, Array]:
        """The eigenvalues of A in rising order, and its eigenvectors as columns."""
        return np.linalg.eigh(self.A)

    def linear_term(self, x: Array) -> Array:
        """b, shaped to go with the lanes of x."""
        return self.b if x.ndim == 1 else self.b[:, None]

    def value(self, x: Array) -> Scalar:
        return dot(0.5 * (self.A @ x) - self.linear_term(x), x)

    def gradient(self, x: Array) -> Array:
        return self.A @ x - self.linear_term(x)

    def hessian(self, x: Array) -> Array:
        A = self.A if x.ndim == 1 else self.A[..., None]
        return np.broadcast_to(A, (self.dim, *x.shape))

    def curvature(self, x: Array, u: Array) -> Scalar:
        return dot(self.A @ u, u)

    def jet(self, x: Sequence[Scalar]) -> Jet:
        rows, b = self.A.tolist(), self.b.tolist()
        gradient = [inner(row, x) - entry for row, entry in zip(rows, b, strict=True)]
        return 0.5 * (inner(gradient, x) - inner(b, x)), gradient, rows


def quadratic(A: ArrayLike, b: ArrayLike | None = None) -> Objective:
    """φ(x) = ½xᵀAx − bᵀx for any symmetric A. It may be sparse, or text such as "2 1; 1 3"."""
    matrix = _check_matrix(A)
    dim = len(matrix)
    calculus = Quadratic(matrix, np.zeros(dim) if b is None else check_point("b", b, dim))
    eigenvalues, _ = calculus.spectrum
    centre, is_minimiser = _centre(calculus)
    reach = max(3.0, 0.25 * float(np.abs(centre).max()))
    start = centre + reach / 3 * np.resize([-2.7, -1.9], dim)
    steepest = float(np.abs(eigenvalues).max()) or 1.0
    phi = Objective(
        name="Quadratic",
        formula=r"\tfrac12 x^\top A x" + (r" - b^\top x" if calculus.b.any() else ""),
        calculus=calculus,
        variables=numbered_variables(dim),
        view=tuple((c - reach, c + reach) for c in centre.tolist()),
        start=tuple(float(f"{x:.3g}") for x in start),
        defaults=Defaults(lam=float(f"{1 / steepest:.1g}"), max_iter=80, t_end=20),
        locate_minimisers=lambda: centre if is_minimiser else [],
        recipe=("quadratic", {"A": matrix.tolist(), "b": calculus.b.tolist()}),
    )
    if dim != 2 or eigenvalues[0] <= 1e-12 * steepest:
        return phi
    along = calculus.spectrum[1][:, 0]
    rotation = 90 - (90 - math.degrees(math.atan2(along[1], along[0]))) % 180
    return _with_shape(phi, centre, eigenvalues[0], eigenvalues[1] / eigenvalues[0], rotation)


def bowl(condition: float = 10, rotation: float = 30) -> Objective:
    """The quadratic in the plane with eigenvalues 1 and `condition`.

    Its valley lies `rotation` degrees anticlockwise from the x₁-axis.
    """
    phi = _shaped(np.zeros(2), 1.0, condition, rotation)
    shape = {name: parameter.value for name, parameter in phi.parameters.items()}
    return replace(phi, rebuild=bowl, recipe=("gallery.bowl", shape))


def _shaped(centre: Array, gentlest: float, condition: float, rotation: float) -> Objective:
    condition = checks.number("condition", condition, least=1)
    rotation = checks.number("rotation", rotation)
    angle = math.radians(rotation)
    across = np.round([-math.sin(angle), math.cos(angle)], 15)  # so that 90° gives an exact 0
    A = gentlest * (np.eye(2) + (condition - 1) * np.outer(across, across))
    return _with_shape(quadratic(A, A @ centre), centre, gentlest, condition, rotation)


def _with_shape(
    phi: Objective, centre: Array, gentlest: float, condition: float, rotation: float
) -> Objective:
    return replace(
        phi,
        parameters={
            "condition": Parameter(float(condition), CONDITIONS, "K", "condition number"),
            "rotation": Parameter(float(rotation), ROTATIONS, "α", "rotation"),
        },
        rebuild=lambda condition, rotation: _shaped(centre, gentlest, condition, rotation),
    )


def _centre(calculus: Quadratic) -> tuple[Array, bool]:
    """The shortest least-squares solution of Ax = b, and whether it minimises φ."""
    eigenvalues, vectors = calculus.spectrum
    noise = calculus.dim * ROUNDING * np.abs(eigenvalues).max()
    regular = np.abs(eigenvalues) > noise
    load = vectors.T @ calculus.b
    with np.errstate(over="ignore", invalid="ignore"):
        centre = vectors[:, regular] @ (load[regular] / eigenvalues[regular])
    if not (np.abs(centre) < 1e150).all():
        raise ValueError("b is too large for A: the solution of Ax = b is beyond 1e150.")
    balanced = (np.abs(load[~regular]) <= 1e-12 * np.abs(load).max()).all()
    return centre, bool(balanced and eigenvalues[0] >= -noise)


def _check_matrix(A: ArrayLike) -> Array:
    matrix = np.atleast_2d(check_array("A", A))
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"A must be a square matrix, but has shape {matrix.shape}.")
    if not 1 <= len(matrix) <= MAX_DIMENSION:
        raise ValueError(f"A must have 1 to {MAX_DIMENSION:,} rows, but has {len(matrix):,}.")
    half = matrix / 2
    mismatch = np.abs(half - half.T)
    if mismatch.max() > 1e-12 * np.abs(half).max():
        i, j = np.unravel_index(mismatch.argmax(), matrix.shape)
        raise ValueError(
            f"A must be symmetric, but row {i + 1}, column {j + 1} holds {matrix[i, j]:g} "
            f"and row {j + 1}, column {i + 1} holds {matrix[j, i]:g}."
        )
    return half + half.T
