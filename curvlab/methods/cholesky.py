"""Symmetric systems, solved in every lane."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from curvlab._util.lanes import SMALL_DIMENSION, Array, Scalar, coordinates, every, where

BLOCK = 32  # rows of a triangular system that are solved at once


def solve_shifted(
    matrix: Sequence[Sequence[Scalar]], shift: Scalar, right: Sequence[Scalar]
) -> tuple[list[Scalar], Scalar]:
    """z with (matrix + shift·I) z = right, and a pivot that tells whether to trust it.

    The pivot is positive if the shifted matrix is positive definite. Otherwise it hints at the
    shift that is missing, and z means nothing. LAPACK can do neither for a whole batch, and on
    a small system calling it costs more than the elimination.
    """
    if len(right) <= SMALL_DIMENSION:
        return _elimination(len(right))(matrix, shift, right)
    matrices, loads = np.asarray(matrix, float), np.array(right)
    if loads.ndim == 1:
        z, pivot = _by_lapack(matrices, shift, loads)
        return coordinates(z), pivot
    shifts = np.broadcast_to(shift, loads.shape[1])
    solutions, pivots = zip(*map(_by_lapack, matrices.T, shifts, loads.T), strict=True)
    return coordinates(np.stack(solutions, axis=1)), np.array(pivots)


@cache
def _elimination(dim: int) -> Callable[..., tuple[list[Scalar], Scalar]]:
    """Gaussian elimination as straight-line code: loops would cost more than the arithmetic."""
    z = ", ".join(f"z{i}" for i in range(dim))
    rows = [f"[{', '.join(f'a{i}_{k}' for k in range(dim))}]" for i in range(dim)]
    lines = [f"[{', '.join(rows)}], [{z}], verdict = matrix, right, 1.0"]
    for j in range(dim):
        lines.append(f"d{j} = a{j}_{j} + shift")
        lines.append(f"if not every(d{j} > 0): d{j}, verdict = disarmed(d{j}, verdict)")
        for i in range(j + 1, dim):
            lines.append(f"factor = a{j}_{i} / d{j}")
            lines += [f"a{i}_{k} = a{i}_{k} - factor * a{j}_{k}" for k in range(i, dim)]
            lines.append(f"z{i} = z{i} - factor * z{j}")
    for j in reversed(range(dim)):
        known = "".join(f" - a{j}_{k} * z{k}" for k in range(j + 1, dim))
        lines.append(f"z{j} = (z{j}{known}) / d{j}")
    source = ["def solve(matrix, shift, right):", *lines, f"return [{z}], verdict"]
    namespace: dict[str, Any] = {"every": every, "disarmed": _disarmed}
    exec("\n    ".join(source), namespace)
    return namespace["solve"]


def _disarmed(pivot: Scalar, verdict: Scalar) -> tuple[Scalar, Scalar]:
    """A divisor that does no harm, and the first pivot of each lane that was not positive."""
    return where(pivot > 0, pivot, np.inf), where(verdict > 0, pivot, verdict)


def _by_lapack(matrix: Array, shift: float, right: Array) -> tuple[Array, float]:
    """One large system. If it is not definite, the pivot is its lowest eigenvalue."""
    # Once glibc has freed a block this large, it reuses smaller ones. Until then it maps each
    # matrix afresh, and the page faults cost twice as much as the whole trial otherwise does.
    np.empty(4_000_000 if len(right) > 100 else 0)
    shifted = matrix.copy() if np.isfinite(matrix).all() else np.nan_to_num(matrix)
    shifted.flat[:: len(right) + 1] += shift
    try:
        lower = np.linalg.cholesky(shifted.T)  # LAPACK's own order, which spares a transposition
    except np.linalg.LinAlgError:
        lowest = np.linalg.eigvalsh(np.nan_to_num(matrix))[0] + shift
        return np.zeros_like(right), min(lowest, 0.0)
    # NumPy has no triangular solver, and its general one would cost as much as the factor did.
    z, blocks = right.copy(), [slice(i, i + BLOCK) for i in range(0, len(right), BLOCK)]
    for rows in blocks:
        known = lower[rows, : rows.start] @ z[: rows.start]
        z[rows] = np.linalg.solve(lower[rows, rows], z[rows] - known)
    for rows in reversed(blocks):
        known = z[rows.stop :] @ lower[rows.stop :, rows]
        z[rows] = np.linalg.solve(lower[rows, rows].T, z[rows] - known)
    return z, 1.0
