"""The step rules. Each returns λₙ from the state of the run.

A setting may be an array, with one entry for each run of `descend_many`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np

from curvlab._util import checks
from curvlab._util.lanes import ROUNDING, Mask, Scalar, component, dot, norm, some, where
from curvlab.methods.endings import Ending
from curvlab.methods.schemes import Move, Scheme
from curvlab.methods.state import State

ProbeSize: TypeAlias = float | Callable[[int], float] | Literal["previous"] | Scalar


class Rule(ABC):
    """A way to choose the step length."""

    follows_gradient: ClassVar[bool] = True
    only_explicit: ClassVar[str] = ""  # why it makes no sense with the implicit scheme
    dead_end: ClassVar[Ending] = Ending.UNSOLVED  # what it means when `move` finds no xₙ₊₁

    @abstractmethod
    def __call__(self, state: State) -> Scalar:
        """λₙ."""

    def move(self, state: State, step: Scalar, scheme: Scheme) -> Move:
        """xₙ₊₁. A method that does not step along the gradient puts its own formula here."""
        return scheme(state, step)

    @property
    def core(self) -> "Rule":
        """The rule that proposes λₙ, if this one only amends it."""
        return self

    def storage(self, dim: int) -> int:
        """How many numbers a run holds besides a few vectors. Batches are sized by it."""
        return 0

    def check_scheme(self, scheme: str) -> None:
        """Refuses a scheme that the method cannot be combined with."""
        if self.only_explicit and scheme != "explicit":
            raise ValueError(
                f"{type(self).__name__} makes no sense with the {scheme} scheme: "
                f'{self.only_explicit}. Use scheme="explicit".'
            )


@dataclass
class Fixed(Rule):
    """λₙ = λ: algorithm (C)."""

    lam: Scalar

    def __post_init__(self) -> None:
        self.lam = setting("lam", self.lam)

    def __call__(self, state: State) -> Scalar:
        return self.lam


@dataclass
class Curvature(Rule):
    """λₙ = h·|g|^(p−2) / |κ| with the exact curvature: (2), (3), (17) and (31).

    The rules below keep this formula and replace κ by an estimate. An estimate that is lost in
    rounding is returned as 0, which ends the run before the noise can throw it anywhere.
    """

    h: Scalar = 1
    p: Scalar = 2

    def __post_init__(self) -> None:
        self.h = setting("h", self.h)
        self.p = setting("p", self.p, above=-np.inf)

    def __call__(self, state: State) -> Scalar:
        return self.h * pace(state.grad_norm, self.p) / np.abs(self.curvature(state))

    def curvature(self, state: State) -> Scalar:
        """κ = ⟨∇²φ(x) u, u⟩."""
        return state.curvature


@dataclass
class _Probing(Curvature):
    """An estimate of κ from a probe at a distance ε|g| along the gradient."""

    eps: ProbeSize = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.eps, str):
            checks.choice("eps", self.eps, ["previous"])
        elif not callable(self.eps):
            self.eps = setting("eps", self.eps)

    def curvature(self, state: State) -> Scalar:
        if callable(self.eps):
            eps = checks.number(f"eps({state.n})", self.eps(state.n), above=0)
        elif isinstance(self.eps, str):
            eps = state.previous_step
        else:
            eps = self.eps
        if eps is None:  # there is no previous step yet
            return state.curvature
        probe_stays = eps * state.grad_norm <= ROUNDING * state.x_norm
        return _zero_if(probe_stays, self.difference(state, eps))

    @abstractmethod
    def difference(self, state: State, eps: Scalar) -> Scalar:
        """The difference quotient that stands for κ."""


@dataclass
class GradientDifference(_Probing):
    """κ from one more gradient: (4), (20), (33) and algorithm (A).

    `eps` is a number, a function of n, or "previous" for εₙ = λₙ₋₁ (Remark 3.8).
    """

    eps: ProbeSize = 1e-6

    def difference(self, state: State, eps: Scalar) -> Scalar:
        """κ ≈ ⟨∇φ(x + εg) − g, u⟩ / (ε|g|)."""
        x, g = state.x, state.gradient
        change = dot(state.phi.gradient(x + eps * g) - g, state.direction)
        return _unless_noise(change, state.grad_norm) / (eps * state.grad_norm)


@dataclass
class ValueDifference(_Probing):
    """κ from three values of φ: (24)."""

    eps: ProbeSize = 1e-4

    def difference(self, state: State, eps: Scalar) -> Scalar:
        """κ ≈ (φ(x + εg) + φ(x − εg) − 2φ(x)) / (ε|g|)²."""
        phi, x, g, here = state.phi, state.x, state.gradient, state.value
        change = phi.value(x + eps * g) + phi.value(x - eps * g) - 2 * here
        reach = eps * state.grad_norm
        # φ is uncertain by its own rounding, and by the slope times the rounding of x.
        return _unless_noise(change, 2 * abs(here) + state.grad_norm * state.x_norm) / reach / reach


@dataclass
class BarzilaiBorwein(Curvature):
    """κ from the last two iterates: (5), (23) and algorithm (B).

    The paper gives no first step. It is `first_step`, or else the step of `Curvature(h, p)`.
    """

    first_step: Scalar | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.first_step is not None:
            self.first_step = setting("first_step", self.first_step)

    def __call__(self, state: State) -> Scalar:
        if state.n == 0 and self.first_step is not None:
            return self.first_step
        return super().__call__(state)

    def curvature(self, state: State) -> Scalar:
        """κ ≈ ⟨gₙ − gₙ₋₁, s⟩ / |s|², where s = xₙ − xₙ₋₁."""
        if state.n == 0:
            return state.curvature
        s = state.x - state.previous_x
        length = norm(s)
        change = component(state.gradient - state.previous_gradient, s, length)
        return _unless_noise(change, state.grad_norm) / length


def pace(grad_norm: Scalar, p: Scalar) -> Scalar:
    """|g|^(p−2), the factor by which the exponent p changes a step."""
    return 1.0 if type(p) is float and p == 2 else np.float_power(grad_norm, p - 2)


def _unless_noise(difference: Scalar, size_of_terms: Scalar) -> Scalar:
    return _zero_if(abs(difference) <= 2 * ROUNDING * size_of_terms, difference)


def _zero_if(lost: Mask, estimate: Scalar) -> Scalar:
    return where(lost, np.float64(0), estimate) if some(lost) else estimate


def setting(name: str, value: Any, above: float = 0) -> Scalar:
    """A number greater than `above`, or an array of them."""
    array = checks.finite_array(name, value)
    if array.size:
        checks.number(name, array.min(), above=above)
    return array if array.ndim else float(array)


def fraction(name: str, value: Any, or_zero: bool = False) -> Scalar:
    """A number between 0 and 1, or an array of them."""
    numbers = setting(name, value, above=-np.inf if or_zero else 0)
    for number in np.extract((numbers < 0) | (numbers >= 1), numbers):
        low = "at least 0" if or_zero else "greater than 0"
        raise ValueError(f"{name} must be {low} and less than 1, not {number:g}.")
    return numbers
