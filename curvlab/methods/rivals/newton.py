"""Newton's method, which uses the whole Hessian where the paper uses one number from it."""

from dataclasses import dataclass

import numpy as np

from curvlab._util.lanes import Array, Mask, Scalar
from curvlab.methods.endings import Ending
from curvlab.methods.rules import Rule, setting
from curvlab.methods.schemes import Move, Scheme
from curvlab.methods.state import State


@dataclass
class Newton(Rule):
    """xₙ₊₁ = xₙ − h·(∇²φ)⁻¹gₙ. After Newton, Raphson and Simpson.

    The Hessian is not modified, so a saddle or a maximum attracts it as a minimum does.
    """

    h: Scalar = 1

    follows_gradient = False
    only_explicit = "its step does not follow the gradient"
    dead_end = Ending.SINGULAR

    def __post_init__(self) -> None:
        self.h = setting("h", self.h)

    def __call__(self, state: State) -> Scalar:
        return self.h

    def storage(self, dim: int) -> int:
        return dim * dim

    def move(self, state: State, step: Scalar, scheme: Scheme) -> Move:
        direction, regular = _solve(state.phi.hessian(state.x), state.gradient)
        return Move(state.x - step * direction, regular)


def _solve(hessian: Array, gradient: Array) -> tuple[Array, Mask]:
    """H⁻¹g in each lane, and whether it exists. Where it does not, it is given as 0."""
    matrices, right = hessian.T, gradient.T[..., None]
    regular = np.isfinite(matrices).all(axis=(-2, -1))
    try:
        solution = np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:  # one singular matrix fails the whole batch
        regular &= np.linalg.slogdet(matrices).sign != 0
        identity = np.eye(len(gradient))
        solution = np.linalg.solve(np.where(regular[..., None, None], matrices, identity), right)
    return np.where(regular, solution[..., 0].T, 0.0), regular
