"""The iteration itself: choose the step, take it, see who has finished.

It serves one run, or many side by side. `self.end(mask, why)` closes those in `mask`.
"""

import numpy as np

from curvlab._util.lanes import Array, Mask, Scalar, between, differs, every, largest, some
from curvlab.derivatives.calculus import Calculus
from curvlab.methods import diagnosis
from curvlab.methods.batch import Batch
from curvlab.methods.custom import RuleFailure
from curvlab.methods.endings import Ending
from curvlab.methods.rules import Rule
from curvlab.methods.schemes import SCHEMES
from curvlab.methods.state import Metered, State

DEFAULT_TOL = 1e-8  # this one alone gives way to the error of an inexact gradient
ESCAPE = 1e20  # a run this many times farther out than its start has diverged
LARGEST = 1e300  # |x|·|∇φ| stays below this, so that φ is finite too


class Descent(Batch):
    """Runs from x of shape (d,) or (d, k). The caller silences NumPy's warnings."""

    def __init__(
        self, calculus: Calculus, x: Array, rule: Rule, scheme: str, max_iter: int, tol: float
    ) -> None:
        rule.check_scheme(scheme)
        super().__init__(State.first(Metered(calculus), x), rule)
        self.scheme, self.max_iter, self.tol = SCHEMES[scheme], max_iter, tol
        state = self.state
        self.start_value = calculus.value(state.x)  # of every lane, also those that have ended
        defined = np.isfinite(state.grad_norm) & np.isfinite(self.start_value)
        if not every(defined):
            state.grad_norm = np.where(defined, state.grad_norm, np.inf)[()]
            self.end(~defined, Ending.BAD_START)
        if self.running:
            self._see_who_has_finished()

    def advance(self) -> None:
        """One step of every run that is still going. Call it while `running`."""
        step = self._choose_step()
        if self.running:
            self._take(step)
        if self.running:
            self._see_who_has_finished()

    def _choose_step(self) -> Scalar:
        """λₙ, from the rule. A run that gets no positive, finite λₙ ends here."""
        try:
            step = self.rule(self.state)
        except RuleFailure as failure:
            self.ledger.failure = str(failure)
            self.end(np.True_, Ending.BAD_RULE)
            return None
        usable = between(0, step, np.inf)
        if every(usable):
            return step
        without_them = self.end(~usable, diagnosis.why_no_step(self, ~usable, step))
        return without_them(step)

    def _take(self, step: Scalar) -> None:
        """From xₙ to xₙ₊₁. A run that cannot get there ends at xₙ."""
        old = self.state
        move = self.rule.move(old, step, self.scheme)
        new = old.after(step, move.x, move.gradient)
        self.trials = self.trials + move.trials
        moved = differs(new.x, old.x)
        if move.coasting is not False:
            moved = moved | move.coasting
        for condition in (move.found, _fits_in_floats(new)):
            moved = moved if condition is True else moved & condition
        if not every(moved):
            without_them = self.end(~moved, diagnosis.why_no_move(self, ~moved, new, move.found))
            new = new.narrowed(without_them)
        if self.running:
            self.state = new

    def _see_who_has_finished(self) -> None:
        """A run ends when it has converged, run off, or used its last step."""
        state = self.state
        if state.n > self.max_iter - diagnosis.tail_length(state.x):
            self.tail.append(state.x)
        if some(converged := state.grad_norm <= self.tol):
            self.end(converged, diagnosis.why_level(self, converged, Ending.CONVERGED))
        inexact = self.running and state.phi.calculus.resolution and self.tol == DEFAULT_TOL
        if inexact and some(blurred := diagnosis.within_error(self)):
            self.end(blurred, diagnosis.why_level(self, blurred, Ending.WITHIN_ERROR))
        may_escape = self.running and largest(self.state.x_norm) > ESCAPE  # as start_size >= 1
        if may_escape and some(escaped := self.state.x_norm > ESCAPE * self.start_size):
            self.end(escaped, Ending.ESCAPED)
        if self.running and state.n == self.max_iter:
            ending, self.ledger.period[self.lanes] = diagnosis.at_last_step(self)
            self.end(np.full(np.shape(self.start_slope), True), ending)


def _fits_in_floats(state: State) -> Mask:
    if (1 + largest(state.grad_norm)) * (1 + largest(state.x_norm)) < LARGEST:
        return True  # the usual case, settled for all runs at once
    return (1 + state.grad_norm) * (1 + state.x_norm) < LARGEST
