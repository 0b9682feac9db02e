"""The two ways to take a step of length λ."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from curvlab._util.lanes import ROUNDING, Array, Mask, Scalar, some, where
from curvlab.derivatives.calculus import Calculus
from curvlab.methods.proximal import proximal_point
from curvlab.methods.state import State
from curvlab.objectives.power import Power
from curvlab.objectives.quadratic import Quadratic


class Move(NamedTuple):
    """The next iterate."""

    x: Array
    found: Mask = True
    trials: Scalar = 0  # inner iterations, each worth a value, a gradient and a Hessian
    gradient: Array | None = None  # at x, if a line search has found it already
    coasting: Mask = False  # momentum will move x on, even if this step leaves it in place


def explicit(state: State, step: Scalar) -> Move:
    """xₙ₊₁ = xₙ − λ∇φ(xₙ): (26), the scheme of (GCM)."""
    return Move(state.x - step * state.gradient)


def implicit(state: State, step: Scalar) -> Move:
    """xₙ₊₁ = xₙ − λ∇φ(xₙ₊₁): (14), the scheme of (PPC)."""
    calculus = state.phi.calculus
    if isinstance(calculus, Quadratic):
        return _quadratic_resolvent(calculus, state.x, step)
    if isinstance(calculus, Power):
        return _power_resolvent(calculus.a, state, step)
    return Move(*proximal_point(calculus, state.x, step))


Scheme: TypeAlias = Callable[[State, Scalar], Move]
SCHEMES: dict[str, Scheme] = {"explicit": explicit, "implicit": implicit}


def scheme_storage(scheme: str, calculus: Calculus) -> int:
    """As `Rule.storage`. An implicit step holds the Hessian, unless it has a closed form."""
    closed_form = scheme == "explicit" or isinstance(calculus, Quadratic | Power)
    return 0 if closed_form else calculus.dim**2


def _quadratic_resolvent(calculus: Quadratic, x: Array, step: Scalar) -> Move:
    """(I + λA) y = x + λb in the eigenbasis of A, which costs d² a step in place of d³."""
    eigenvalues, vectors = calculus.spectrum
    step = np.broadcast_to(step, x.shape[1:])  # one λ may serve all lanes
    shifted = np.add.outer(eigenvalues, 1 / step)
    y = vectors @ (vectors.T @ (x / step + calculus.linear_term(x)) / shifted)
    bounded = shifted[0] > 0  # otherwise the descent from x never ends
    return Move(np.where(bounded, y, np.inf), bounded, 1)


def _power_resolvent(a: float, state: State, step: Scalar) -> Move:
    """y = v·x, where v + c·v^(a−1) = 1 and c = λ|g|/|x|.

    In w = log v the equation is convex and rising, so Newton's method started to the right of
    the root falls straight to it, however tiny v is.
    """
    log_c = np.log(step) + np.log(state.grad_norm) - np.log(state.x_norm)
    w = np.minimum(0.0, -log_c / (a - 1))
    trials, moving = 0, np.isfinite(w)
    while some(moving):
        excess = np.logaddexp(w, log_c + (a - 1) * w)
        share = np.exp(w - excess)
        correction = excess / (share + (a - 1) * (1 - share))
        w, trials = where(moving, w - correction, w), trials + moving
        moving = moving & (correction > ROUNDING**0.5 * np.abs(w)) & (trials < 100)
    return Move(np.exp(w) * state.x, True, trials)
