"""Numbers, points and matrices typed as text."""

import numpy as np

from curvlab.lanes import Array


def read_number(text: str) -> float:
    """One number."""
    return float(text)


def read_point(text: str, dim: int | None = None) -> Array:
    """Numbers separated by commas."""
    return np.array([read_number(part) for part in text.split(",")])


def read_matrix(text: str) -> Array:
    """Rows separated by semicolons."""
    return np.array([read_point(row) for row in text.split(";")])
