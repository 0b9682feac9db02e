"""What comes back from `compare`: a table, and Dolan and Moré's performance profile (2002)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from curvlab._util import checks, plotting
from curvlab._util.lanes import Array
from curvlab.methods.results import Evaluations
from curvlab.methods.rules import Rule
from curvlab.methods.tables import as_html, as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SOLVED, ELSEWHERE = "solved", "another stationary point"
COSTS = "steps", "evaluations"


class Entry(NamedTuple):
    """How one method fared on one problem."""

    problem: str
    method: str
    outcome: str  # SOLVED, ELSEWHERE, or the status of a run that did not converge
    steps: int
    counts: Evaluations
    value: float
    gap: float  # φ − φ*, or NaN if no minimiser is known
    grad_norm: float
    message: str

    @property
    def evaluations(self) -> int:
        """Those of φ, ∇φ and ∇²φ, at one each."""
        return sum(self.counts)


class Profile(NamedTuple):
    """From tau[i] on, shares[method][i] of the problems are solved in τ times the least cost."""

    tau: Array
    shares: dict[str, Array]


def profile_of(spent: Array, methods: Iterable[str]) -> Profile:
    """From a row of costs for each problem, with ∞ where a method did not solve it."""
    costs = np.maximum(spent, 1.0)  # a start may be solved already
    with np.errstate(invalid="ignore"):
        ratios = costs / costs.min(axis=1, keepdims=True)
    tau = np.union1d(ratios[np.isfinite(ratios)], [1.0])
    shares = (ratios[..., None] <= tau).mean(axis=0)
    return Profile(tau, dict(zip(methods, shares, strict=True)))


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Every method on every problem."""

    _entries: Sequence[Entry]  # problem by problem
    _methods: Mapping[str, tuple[Rule, str]]
    _tol: float

    def table(self) -> dict[str, list[Any]]:
        """Columns with a row for each problem and method, as `pandas.DataFrame` takes them."""
        entries = self._entries

        def columns(*names: str) -> dict[str, list[Any]]:
            return {name: [getattr(entry, name) for entry in entries] for name in names}

        counts = {
            f"{kind}_evaluations": [entry.counts[i] for entry in entries]
            for i, kind in enumerate(Evaluations._fields)
        }
        head = columns("problem", "method", "outcome", *COSTS)
        return head | counts | columns("value", "gap", "grad_norm", "message")

    def profile(self, by: str = "steps") -> Profile:
        """The profile by "steps" or "evaluations". A run that is not solved is within no τ."""
        checks.choice("by", by, COSTS)
        spent = [getattr(e, by) if e.outcome == SOLVED else np.inf for e in self._entries]
        return profile_of(np.reshape(spent, (-1, len(self._methods))), self._methods)

    def plot(self, by: str = "steps") -> "Figure":
        """The profile as a matplotlib figure."""
        facts = self._methods, by, len(self._rows)
        return plotting.figure("profile_figure", *self.profile(by), *facts)

    def __repr__(self) -> str:
        return f"{as_text(*self._summary())}\n{self._caption}"

    def _repr_html_(self) -> str:
        return f"{as_html(*self._summary())}<p>{self._caption}</p>"

    @property
    def _caption(self) -> str:
        return f"Steps (and evaluations) to reach the minimum with |∇φ| ≤ {self._tol:g}."

    @property
    def _rows(self) -> list[Sequence[Entry]]:
        width = len(self._methods)
        return [self._entries[i : i + width] for i in range(0, len(self._entries), width)]

    def _summary(self) -> tuple[list[str], list[list[str]]]:
        rows = self._rows
        solved = (sum(e.outcome == SOLVED for e in column) for column in zip(*rows, strict=True))
        body = [[row[0].problem, *map(_cell, row)] for row in rows]
        total = ["Solved", *(f"{count} of {len(rows)}" for count in solved)]
        return ["Problem", *self._methods], [*body, total]


def _cell(entry: Entry) -> str:
    if entry.outcome == SOLVED:
        return f"{entry.steps:,} ({entry.evaluations:,})"
    return "out of steps" if entry.outcome == "max_iter" else entry.outcome
