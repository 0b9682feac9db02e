"""Superlinear, linear and sublinear convergence, digit by digit."""

from IPython.display import Markdown

from curvlab.lanes import Array
from curvlab.methods.rules import Curvature
from curvlab.methods.run import descend
from curvlab.objectives.power import power

__all__ = ["three_rates"]

_EXPONENTS = (1, 2, 3)


def three_rates() -> Markdown:
    """|∇φ| over the first implicit steps on x² from 1, with h = 1 and p = 1, 2 and 3."""
    rows = [["step n", *(f"p = {p}" for p in _EXPONENTS)], ["--:"] * (1 + len(_EXPONENTS))]
    for n, sizes in enumerate(zip(*map(gradient_sizes, _EXPONENTS), strict=True)):
        rows.append([str(n), *(f"{size:.10f}" for size in sizes)])
    return Markdown("\n".join(f"| {' | '.join(row)} |" for row in rows))


def gradient_sizes(p: float) -> Array:
    """One column of the table."""
    return descend(power(2), 1, Curvature(1, p), "implicit", max_iter=7, tol=0).grad_norm
