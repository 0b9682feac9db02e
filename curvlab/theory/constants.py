"""Hypothesis (H), on which every theorem of the paper rests."""

from dataclasses import dataclass

from curvlab._util.lanes import ROUNDING
from curvlab.objectives.base import Objective
from curvlab.objectives.given import as_objective
from curvlab.objectives.power import Power
from curvlab.objectives.quadratic import Quadratic

_NOT_CONVEX = ("beale", "shekel")


@dataclass(frozen=True)
class Hypothesis:
    """(7): every eigenvalue of ∇²φ(x) lies between m·|x − x̄|^q and M·|x − x̄|^q."""

    q: float
    m: float
    M: float

    @property
    def c(self) -> float:
        """The constant of Lemma 2.2, as the proof of Claim 2.3 gives it."""
        return 1 / (2 * (self.q + 1))


def hypothesis(phi: Objective | str) -> Hypothesis:
    """The best constants of (H). A ValueError says why if (H) fails or they are not known."""
    found = constants_or_reason(as_objective(phi))
    if isinstance(found, str):
        raise ValueError(f"phi has no constants: {found}.")
    return found


def constants_or_reason(phi: Objective) -> Hypothesis | str:
    """The constants of (H), or a clause that says why there are none."""
    calculus = phi.calculus
    if isinstance(calculus, Power):
        a = calculus.a
        if a < 2:
            return "for a < 2 the curvature of |x|ᵃ is infinite at 0, so hypothesis (H) fails"
        # The curvature is a(a−1)|x|^q along the radius, and a|x|^q across it if there is room.
        return Hypothesis(q=a - 2, m=a * (a - 1) if phi.dim == 1 else a, M=a * (a - 1))
    if isinstance(calculus, Quadratic):
        least, greatest = calculus.spectrum[0][[0, -1]].tolist()
        if least <= phi.dim * ROUNDING * abs(greatest):
            return "A is not positive definite, so hypothesis (H) fails"
        return Hypothesis(q=0.0, m=least, M=greatest)
    if phi.recipe and phi.recipe[0] in _NOT_CONVEX:
        return "this function is not convex, so hypothesis (H) fails"
    return "the constants of hypothesis (H) are known only for the built-in |x|ᵃ and quadratics"
