"""Line searches that shorten a step until φ has fallen enough."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from curvlab._util import checks
from curvlab._util.lanes import Scalar, differs, largest, some, where
from curvlab.methods.custom import as_rule
from curvlab.methods.endings import Ending
from curvlab.methods.rules import Rule, fraction, setting
from curvlab.methods.schemes import Move, Scheme
from curvlab.methods.state import State

MOST_TRIALS = 5000  # halving runs out of floats sooner, so only a `shrink` near 1 meets this


class LineSearch(Rule):
    """A rule that has seen φ at xₙ₊₁ by the time it returns λₙ, or has found no λₙ."""

    only_explicit = "its line search tests the end of an explicit step"
    dead_end = Ending.NO_DESCENT

    def move(self, state: State, step: Scalar, scheme: Scheme) -> Move:
        return scheme(state, step)._replace(found=state.memory["found"])

    @staticmethod
    def value(state: State) -> Scalar:
        """φ(xₙ). After the first step it is known from the search that led there."""
        return state.memory["value"] if state.n else state.value


def backtrack(state: State, step: Scalar, ceiling: Scalar, shrink: Scalar, c: Scalar) -> Scalar:
    """The first λ = step·shrinkᵏ, k = 0, 1, …, with φ(x − λg) ≤ ceiling − cλ|g|²."""
    x, g, slope = state.x, state.gradient, state.grad_norm
    value, found = np.nan, np.ones_like(slope, bool)[()]
    searching = found & (step > 0) & (step < np.inf)  # the engine says what is wrong with the rest
    trial = x - step * g
    for _ in range(MOST_TRIALS):
        if not some(searching):
            break
        value = where(searching, state.phi.value(trial, only=searching), value)
        searching = searching & ~(value <= ceiling - c * step * slope * slope)
        if some(searching):
            step = where(searching, step * shrink, step)
            trial = x - step * g
            found = found & (differs(trial, x) & (step * shrink > 0) | ~searching)
            searching = searching & found
    state.memory.update(value=value, found=found & ~searching)
    return step


@dataclass
class Armijo(LineSearch):
    """The first λ = first_step·shrinkᵏ with φ(x − λg) ≤ φ(x) − cλ|g|². Armijo (1966)."""

    first_step: Scalar = 1
    shrink: Scalar = 0.5
    c: Scalar = 1e-4

    def __post_init__(self) -> None:
        self.first_step = setting("first_step", self.first_step)
        self.shrink = fraction("shrink", self.shrink)
        self.c = fraction("c", self.c)

    def __call__(self, state: State) -> Scalar:
        return backtrack(state, self.first_step, self.value(state), self.shrink, self.c)


@dataclass
class Safeguarded(LineSearch):
    """Armijo's search from the λ of `rule`, against the largest of the last `memory` values of φ.

    So φ may rise for a while, which Barzilai–Borwein needs, but no cycle can last. The search is
    Grippo, Lampariello and Lucidi's (1986), and Raydan (1997) joined it to Barzilai–Borwein.
    """

    rule: Rule | Callable[..., Any]
    memory: Scalar = 10
    shrink: Scalar = 0.5
    c: Scalar = 1e-4

    def __post_init__(self) -> None:
        self.rule = as_rule(self.rule)
        if not self.rule.follows_gradient:
            raise ValueError(
                f"rule must step along the gradient, where the safeguard searches, "
                f"but {type(self.rule).__name__} leaves that line."
            )
        lengths = setting("memory", self.memory)
        for length in np.unique(lengths).tolist():
            checks.count("memory", length, least=1)
        self.memory = lengths.astype(int) if np.ndim(lengths) else int(lengths)
        self.shrink = fraction("shrink", self.shrink)
        self.c = fraction("c", self.c)

    def __call__(self, state: State) -> Scalar:
        file_store = f"values, {self._depth} deep"  # a safeguard inside this one has its own
        values = [self.value(state), *state.memory.get(file_store, [])][: int(largest(self.memory))]
        state.memory[file_store] = values
        recent = (where(age < self.memory, value, -np.inf) for age, value in enumerate(values))
        return backtrack(state, self.rule(state), reduce(np.maximum, recent), self.shrink, self.c)

    def storage(self, dim: int) -> int:
        return int(np.max(self.memory, initial=1)) + as_rule(self.rule).storage(dim)

    @property
    def core(self) -> Rule:
        return as_rule(self.rule).core

    @property
    def _depth(self) -> int:
        return 1 + (self.rule._depth if isinstance(self.rule, Safeguarded) else 0)
