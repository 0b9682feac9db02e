"""Small symmetric systems, solved in every lane at once."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from curvlab.lanes import SMALL_DIMENSION, Scalar, coordinates, every, where


def solve_shifted(
    matrix: Sequence[Sequence[Scalar]], shift: Scalar, right: Sequence[Scalar]
) -> tuple[list[Scalar], Scalar]:
    """z with (matrix + shift·I) z = right, and a pivot that tells whether to trust it.

    The pivot is positive if the shifted matrix is positive definite. Otherwise it hints at the
    shift that is missing, and z means nothing. LAPACK can do neither lane by lane, and at these
    sizes calling it costs more than the elimination.
    """
    if len(right) > SMALL_DIMENSION:
        return _by_eigenvalues(matrix, shift, right)
    return _elimination(len(right))(matrix, shift, right)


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


def _by_eigenvalues(
    matrix: Sequence[Sequence[Scalar]], shift: Scalar, right: Sequence[Scalar]
) -> tuple[list[Scalar], Scalar]:
    eigenvalues, vectors = np.linalg.eigh(np.nan_to_num(np.array(matrix).T))
    shifted = eigenvalues.T + shift
    load = np.einsum("...ij,i...->j...", vectors, np.array(right))
    return coordinates(np.einsum("...ij,j...->i...", vectors, load / shifted)), shifted[0]
