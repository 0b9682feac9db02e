"""The floor of a valley that is too narrow for floating point.

There the gradient is mostly the walls' answer to the rounding of x. But the narrower the valley,
the closer the flow keeps to its floor, so it can be followed as the flow of φ on the floor alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from curvlab._util.lanes import ROUNDING, Array, Scalar, norm
from curvlab.derivatives.calculus import Calculus, Jet

GAP = 1e4  # the least ratio of the walls' curvature to the floor's
MOST_CORRECTIONS = 6


@dataclass
class Floor(Calculus):
    """φ on the floor beneath x, for one point at a time. The stiffest axes are the walls."""

    calculus: Calculus
    walls: int

    def __post_init__(self) -> None:
        self.dim = self.calculus.dim

    def beneath(self, x: Array) -> tuple[Array, Jet]:
        """The nearest point of the floor, by Newton's method across it, and the jet along it."""
        for _ in range(MOST_CORRECTIONS):
            value, gradient, hessian = self.calculus.jet(x.tolist())
            if not np.isfinite(hessian).all():
                return x, (np.nan, [np.nan] * self.dim, hessian)
            curvatures, axes = np.linalg.eigh(hessian)
            slopes = np.dot(gradient, axes)
            correction = axes[:, -self.walls :] @ (slopes / curvatures)[-self.walls :]
            x = x - correction
            if norm(correction) <= 4 * ROUNDING * norm(x):
                break
        along = axes[:, : -self.walls]
        bending = along * curvatures[: -self.walls] @ along.T
        return x, (value, (along @ slopes[: -self.walls]).tolist(), bending.tolist())

    def jet(self, x: Sequence[Scalar]) -> Jet:
        return self.beneath(np.array(x))[1]

    def value(self, x: Array) -> Scalar:
        return self.beneath(x)[1][0]

    def gradient(self, x: Array) -> Array:
        return np.array(self.beneath(x)[1][1])

    def hessian(self, x: Array) -> Array:
        return np.array(self.beneath(x)[1][2])

    def slopes(self, x: Array) -> bool:
        """Whether its slope is more than rounding, and so survives a change in x's last digits."""
        gradient = self.gradient(x)
        wobble = max(norm(self.gradient(x * (1 + k * 1e-13)) - gradient) for k in (-1, 1, 2))
        return bool(norm(gradient) > 10 * wobble)

    def leads_away(self, x: Array) -> bool:
        """Whether it levels off towards infinity: Newton's steps lead outwards, and lengthen."""
        size, stride = norm(x), 0.0
        for _ in range(4):
            x, (_, gradient, hessian) = self.beneath(x)
            g = np.array(gradient)
            step = -g * (g @ g) / (g @ hessian @ g)
            if not (step @ g < 0 < step @ x and stride <= norm(step) <= 2 * norm(x)):
                return False
            x, stride = x + step, norm(step)
        return bool(norm(x) > 1.5 * size)


def floors(calculus: Calculus, x: Array) -> Iterator[Floor]:
    """The valleys that x lies in, from the one with the fewest walls."""
    hessian = calculus.hessian(x)
    if np.isfinite(hessian).all():
        curvatures = np.linalg.eigvalsh(hessian)
        for walls in range(1, calculus.dim):
            if curvatures[-walls] > GAP * abs(curvatures[:-walls]).max():
                yield Floor(calculus, walls)
