"""Small symmetric systems, solved in every lane at once."""

from collections.abc import Sequence

import numpy as np

from curvlab.lanes import SMALL_DIMENSION, Scalar, coordinates, where


def solve_shifted(
    matrix: Sequence[Sequence[Scalar]], shift: Scalar, right: Sequence[Scalar]
) -> tuple[list[Scalar], Scalar]:
    """z with (matrix + shift·I) z = right, and a pivot that tells whether to trust it.

    The pivot is positive if the shifted matrix is positive definite. Otherwise it hints at the
    shift that is missing, and z means nothing. LAPACK can do neither lane by lane, and at these
    sizes calling it costs more than the elimination.
    """
    dim = len(right)
    if dim == 2:
        return _in_the_plane(matrix, shift, right)
    if dim > SMALL_DIMENSION:
        return _by_eigenvalues(matrix, shift, right)
    rows = [list(row) for row in matrix]
    z = list(right)
    verdict: Scalar = 1.0
    for j, top in enumerate(rows):
        pivot = top[j] + shift
        verdict = where(verdict > 0, pivot, verdict)
        top[j] = pivot = where(pivot > 0, pivot, np.inf)
        for i in range(j + 1, dim):
            row, factor = rows[i], top[i] / pivot
            for k in range(i, dim):
                row[k] = row[k] - factor * top[k]
            z[i] = z[i] - factor * z[j]
    for j in range(dim - 1, -1, -1):
        top, total = rows[j], z[j]
        for k in range(j + 1, dim):
            total = total - top[k] * z[k]
        z[j] = total / top[j]
    return z, verdict


def _in_the_plane(
    matrix: Sequence[Sequence[Scalar]], shift: Scalar, right: Sequence[Scalar]
) -> tuple[list[Scalar], Scalar]:
    """The same elimination with its loops written out, which takes a fifth off a run on Beale."""
    (a, b), (_, c) = matrix
    first = a + shift
    divisor = where(first > 0, first, np.inf)
    factor = b / divisor
    pivot = where(first > 0, c - factor * b + shift, first)
    z = (right[1] - factor * right[0]) / where(pivot > 0, pivot, np.inf)
    return [(right[0] - b * z) / divisor, z], pivot


def _by_eigenvalues(
    matrix: Sequence[Sequence[Scalar]], shift: Scalar, right: Sequence[Scalar]
) -> tuple[list[Scalar], Scalar]:
    eigenvalues, vectors = np.linalg.eigh(np.nan_to_num(np.array(matrix).T))
    shifted = eigenvalues.T + shift
    load = np.einsum("...ij,i...->j...", vectors, np.array(right))
    return coordinates(np.einsum("...ij,j...->i...", vectors, load / shifted)), shifted[0]
