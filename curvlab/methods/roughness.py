"""Why the flow's solver takes tiny steps: a kink, rounding noise, or nothing wrong with φ."""

from itertools import pairwise
from typing import TypeAlias

import numpy as np

from curvlab._util.lanes import Array, norm
from curvlab.derivatives.calculus import Calculus

Sample: TypeAlias = tuple[Array, Array, Array]  # x, ∇φ and ∇²φ

HALVINGS = 24


def jump_along(calculus: Calculus, path: list[Array]) -> Array:
    """The largest jump of ∇φ that bisection finds on the path. ∞ if ∇²φ is unbounded there.

    A jump is the change that the Hessians at both ends do not explain. As the ends close in it
    vanishes where φ is smooth, and stays at a kink or in noise.
    """

    def sample(x: Array) -> Sample:
        return x, calculus.gradient(x), calculus.hessian(x)

    def jump(ends: tuple[Sample, Sample]) -> Array:
        (a, gradient_a, hessian_a), (b, gradient_b, hessian_b) = ends
        return gradient_b - gradient_a - (hessian_a + hessian_b) @ (b - a) / 2

    def height(ends: tuple[Sample, Sample]) -> float:
        return np.nan_to_num(norm(jump(ends)), nan=np.inf)

    a, b = max(pairwise(map(sample, path)), key=height)
    stiffness = min(abs(a[2]).max(), abs(b[2]).max())
    for _ in range(HALVINGS):
        middle = sample((a[0] + b[0]) / 2)
        if (middle[0] == a[0]).all() or (middle[0] == b[0]).all():
            break
        a, b = max((a, middle), (middle, b), key=height)
    return jump((a, b)) if abs(a[2]).max() <= 10 * stiffness else np.full(calculus.dim, np.inf)
