"""The bookkeeping for runs side by side: which are still going, and how the others ended."""

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from curvlab._util.lanes import Array, Mask, Scalar, dropper, take
from curvlab.methods.rules import Rule
from curvlab.methods.state import State

Selector: TypeAlias = Callable[[Any], Any]


class Ledger:
    """How each run ended."""

    def __init__(self, dim: int, runs: int) -> None:
        self.x = np.empty((dim, runs))
        self.grad_norm = np.empty(runs)
        self.last_step = np.empty(runs)
        self.iterations = np.zeros(runs, int)
        self.ending = np.zeros(runs, int)
        self.period = np.zeros(runs, int)
        self.evaluations = np.zeros((3, runs), int)
        self.failure = ""


class Batch:
    """A run that ends is written to the ledger and leaves the arrays, so it costs nothing more."""

    def __init__(self, state: State, rule: Rule) -> None:
        # Lanes are dropped in place, so the rule's arrays must be this batch's own.
        self.state, self.rule = state, narrowed(rule, _own)
        self.lanes = np.arange(state.x.shape[1] if state.x.ndim == 2 else 1)
        self.ledger = Ledger(len(state.x), len(self.lanes))
        self.running = True
        self.start_size, self.start_slope = np.maximum(state.x_norm, 1), state.grad_norm
        self.trials: Scalar = 0  # of the implicit scheme
        self.tail: list[Array] = []  # the last iterates before `max_iter`

    @property
    def evaluations(self) -> list[Scalar]:
        """How often the runs that are still going have evaluated φ, ∇φ and ∇²φ."""
        return [count + self.trials for count in self.state.phi.counts]

    def only(self, mask: Mask) -> Selector:
        """The function that keeps just the lanes in `mask` of an array, or of a list of them."""
        return partial(take, lanes=mask.nonzero()[0]) if self.state.x.ndim == 2 else _same

    def end(self, mask: Mask, ending: Any) -> Selector:
        """Close the runs in `mask`, and return the function that drops their lanes."""
        state, ledger = self.state, self.ledger
        facts: Any = [self.lanes, state.x, state.grad_norm, state.previous_step, self.evaluations]
        if state.x.ndim == 2:
            facts = take(facts, places := mask.nonzero()[0])
        closed, x, grad_norm, step, counts = facts
        ledger.x[:, closed] = x.reshape(len(x), -1)
        ledger.grad_norm[closed], ledger.last_step[closed] = grad_norm, step
        ledger.iterations[closed], ledger.ending[closed] = state.n, ending
        for row, count in zip(ledger.evaluations, counts, strict=True):
            row[closed] = count
        if len(closed) == len(self.lanes):
            self.running = False
            return _same
        drop = dropper(places, len(self.lanes))
        self.state, self.rule = state.narrowed(drop), narrowed(self.rule, drop)
        self.lanes, self.start_size, self.start_slope, self.trials, self.tail = drop(
            [self.lanes, self.start_size, self.start_slope, self.trials, self.tail]
        )
        return drop


def narrowed(rule: Rule, select: Selector) -> Rule:
    """`rule` with the settings of only those lanes that `select` keeps."""
    twin = copy(rule)
    for name, setting in vars(rule).items():
        vars(twin)[name] = (
            narrowed(setting, select) if isinstance(setting, Rule) else select(setting)
        )
    return twin


def _same(value: Any) -> Any:
    return value


def _own(setting: Any) -> Any:
    return setting.copy() if isinstance(setting, np.ndarray) else setting
