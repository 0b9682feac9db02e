"""The iteration itself, for one run or for many side by side."""

from copy import copy
from typing import Any

import numpy as np

from curvlab.lanes import Array, Mask, Scalar, every, norm, some, take
from curvlab.methods import diagnosis
from curvlab.methods.custom import RuleFailure
from curvlab.methods.endings import Ending
from curvlab.methods.rules import Rule
from curvlab.methods.schemes import SCHEMES
from curvlab.methods.state import Metered, State, state_in
from curvlab.objectives.calculus import Calculus

ESCAPE = 1e20  # a run this many times farther out than its start has diverged
LARGEST = 1e300  # |x|·|∇φ| stays below this, so that φ is finite too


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


class Descent:
    """Runs from x of shape (d,) or (d, k). Call `advance` while `running`.

    A run that ends is written to the ledger and leaves the arrays, so it costs nothing more.
    NumPy's warnings are for the caller to silence.
    """

    def __init__(
        self, calculus: Calculus, x: Array, rule: Rule, scheme: str, max_iter: int, tol: float
    ) -> None:
        self.rule, self.scheme, self.max_iter, self.tol = rule, SCHEMES[scheme], max_iter, tol
        self.lanes = np.arange(x.shape[1] if x.ndim == 2 else 1)
        self.ledger = Ledger(len(x), len(self.lanes))
        self.running = True
        phi = Metered(calculus)
        gradient = phi.gradient(x)
        self.state = State(phi, 0, x, gradient, norm(gradient))
        size = norm(x)
        self._start_size, self._start_slope = np.maximum(size, 1), self.state.grad_norm
        self._trials: Scalar = 0
        self._tail: list[Array] = []
        defined = np.isfinite(self.state.grad_norm) & np.isfinite(calculus.value(x))
        if not every(defined):
            self.state.grad_norm = np.where(defined, self.state.grad_norm, np.inf)[()]
            (size,) = self._end(~defined, Ending.BAD_START, size)
        if self.running:
            self._arrive(size)

    def advance(self) -> None:
        """Take one step in every run that is still going."""
        step = self._choose_step()
        if not self.running:
            return
        state = self.state
        x, found, trials = self.scheme(state, step)
        self._trials = self._trials + trials
        gradient = state.phi.gradient(x)
        grad_norm, size = norm(gradient), norm(x)
        kept = ((1 + grad_norm) * (1 + size) < LARGEST) & _differs(x, state.x) & found
        if not every(kept):
            ending = diagnosis.why_no_move(*self._within(~kept, [state.x, x, grad_norm, found]))
            x, gradient, grad_norm, size, step = self._end(
                ~kept, ending, x, gradient, grad_norm, size, step
            )
            if not self.running:
                return
            state = self.state
        self.state = State(
            state.phi, state.n + 1, x, gradient, grad_norm, state.x, state.gradient, step
        )
        self._arrive(size)

    def _choose_step(self) -> Scalar:
        try:
            step = self.rule(self.state)
        except RuleFailure as failure:
            self.ledger.failure = str(failure)
            return self._end(np.True_, Ending.BAD_RULE)
        usable = (step > 0) & (step < np.inf)
        if every(usable):
            return step
        rule, state, failed = self.rule, copy(self.state), step
        if state.x.ndim == 2:
            lanes = np.flatnonzero(~usable)
            rule, state, failed = rule_in(rule, lanes), state_in(state, lanes), step[lanes]
        state.phi = copy(state.phi)  # the diagnosis is no part of the method's cost
        return self._end(~usable, diagnosis.why_no_step(rule, state, failed), step)[0]

    def _arrive(self, size: Scalar) -> None:
        state = self.state
        if state.n > self.max_iter - diagnosis.TAIL:
            self._tail.append(state.x)
        over = (state.grad_norm <= self.tol) | (size > ESCAPE * self._start_size)
        if some(over):
            converged = self._within(over, state.grad_norm) <= self.tol
            self._end(over, np.where(converged, Ending.CONVERGED, Ending.ESCAPED))
        if self.running and state.n == self.max_iter:
            growth = self.state.grad_norm / self._start_slope
            ending, period = diagnosis.at_last_step(self._tail, self._start_size, growth)
            self.ledger.period[self.lanes] = period
            self._end(np.full(np.shape(growth), True), ending)

    def _within(self, mask: Mask, value: Any) -> Any:
        return take(value, np.flatnonzero(mask)) if self.state.x.ndim == 2 else value

    def _end(self, mask: Mask, ending: Any, *carried: Any) -> list[Any]:
        """Close the runs in `mask`, and return `carried` without their lanes."""
        state, ledger = self.state, self.ledger
        closed = self.lanes[np.flatnonzero(mask)]
        x, grad_norm, trials = self._within(mask, [state.x, state.grad_norm, self._trials])
        counts = [[state.phi.values], [state.phi.gradients], [state.phi.hessians]]
        ledger.x[:, closed] = x.reshape(len(x), -1)
        ledger.grad_norm[closed] = grad_norm
        ledger.last_step[closed] = self._within(mask, state.previous_step)
        ledger.iterations[closed] = state.n
        ledger.ending[closed] = ending
        ledger.evaluations[:, closed] = np.add(counts, trials)
        if every(mask):
            self.running = False
            return list(carried)
        rest = np.flatnonzero(~mask)
        self.state, self.rule = state_in(state, rest), rule_in(self.rule, rest)
        self.lanes, self._start_size, self._start_slope, self._trials, self._tail = take(
            [self.lanes, self._start_size, self._start_slope, self._trials, self._tail], rest
        )
        return take(list(carried), rest)


def rule_in(rule: Rule, lanes: Any) -> Rule:
    """`rule` with the settings of the chosen lanes."""
    twin = copy(rule)
    vars(twin).update({name: take(setting, lanes) for name, setting in vars(rule).items()})
    return twin


def _differs(a: Array, b: Array) -> Mask:
    return a.tolist() != b.tolist() if a.ndim == 1 else (a != b).any(axis=0)
