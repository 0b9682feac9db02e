"""What comes back from a run, from many runs and from the flow."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from curvlab._util import checks, plotting
from curvlab._util.lanes import Array
from curvlab.methods.tables import as_html
from curvlab.objectives.base import Objective

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from curvlab.methods.rules import Rule

_SHOWN_COORDINATES = 6


class Status(StrEnum):
    """How a run ended."""

    CONVERGED = "converged"
    MAX_ITER = "max_iter"
    CYCLING = "cycling"
    DIVERGED = "diverged"
    STALLED = "stalled"
    UNDEFINED = "undefined"

    def __repr__(self) -> str:
        return repr(self.value)


class Evaluations(NamedTuple):
    """How often a run evaluated φ, ∇φ and ∇²φ."""

    value: int
    gradient: int
    hessian: int


class Origin(NamedTuple):
    """What made a run."""

    phi: Objective
    rule: "Rule"
    scheme: str


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """One run of n steps."""

    x: Array  # (n+1, d), always finite
    value: Array  # (n+1,)
    grad_norm: Array  # (n+1,)
    steps: Array  # (n,): the λₙ
    status: Status
    message: str
    evaluations: Evaluations
    caveat: str = ""  # if converged, but to a "saddle", "maximum", "not a minimum" or "flat"
    evaluations_so_far: NDArray[np.int_] = field(kw_only=True)  # (n+1, 3): on reaching each xₙ
    _origin: Origin | None = field(kw_only=True)

    def table(self) -> dict[str, NDArray[Any]]:
        """Columns with a row for each iterate, as `pandas.DataFrame` takes them."""
        return {
            "n": np.arange(len(self.x)),
            **_coordinates(self.x),
            "value": self.value.copy(),
            "grad_norm": self.grad_norm.copy(),
            "step": np.append(self.steps, np.nan),
            "evaluations": self.evaluations_so_far.sum(axis=1),
        }

    def plot(self) -> "Figure":
        """A matplotlib figure of the path on φ, and of |∇φ| at each step."""
        return plotting.figure("run_figure", self, self._origin)

    def __repr__(self) -> str:
        return f"<Run {self.status}: {self.message}>"

    def _repr_html_(self) -> str:
        x = [f"{entry:.6g}" for entry in self.x[-1, :_SHOWN_COORDINATES]]
        more = ", …" * (self.x.shape[1] > len(x))
        counts = zip(self.evaluations, ("φ", "∇φ", "∇²φ"), strict=True)
        rows = [
            ("Run", f"{self.status}: {self.message}"),
            ("Last x", f"({', '.join(x)}{more})"),
            ("Value", f"from {self.value[0]:.6g} to {self.value[-1]:.6g}"),
            ("Evaluations", ", ".join(f"{count:,} of {what}" for count, what in counts if count)),
        ]
        return as_html((), rows)

    def __getstate__(self) -> dict[str, Any]:
        """φ and the rule hold code, which cannot be pickled."""
        return vars(self) | {"_origin": None}


@dataclass(frozen=True, eq=False, repr=False)
class ManyRuns:
    """How each of k runs ended."""

    x: Array  # (k, d): the last points
    grad_norm: Array  # (k,): at the last points
    iterations: NDArray[np.int_]  # (k,)
    status: NDArray[np.object_]  # (k,), of Status
    _caveats: Callable[[], NDArray[np.object_]] | None = field(default=None, kw_only=True)

    @cached_property
    def caveat(self) -> NDArray[np.object_]:
        """`Run.caveat` for each run. It can cost more than the runs, so it waits to be asked."""
        if self._caveats is None:
            raise ValueError("caveat needs φ, which a pickle or copy leaves out: read it first.")
        return self._caveats()

    def table(self) -> dict[str, NDArray[Any]]:
        """Columns with a row for each run, as `pandas.DataFrame` takes them."""
        columns = {name: getattr(self, name).flatten() for name in ("grad_norm", "iterations")}
        return {**_coordinates(self.x), **columns, "status": self.status.astype(str).ravel()}

    def __repr__(self) -> str:
        tally = {status: int((self.status == status).sum()) for status in Status}
        return f"<ManyRuns: {', '.join(f'{n} {s}' for s, n in tally.items() if n) or 'none'}>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_caveats": None}


@dataclass(frozen=True, eq=False, repr=False)
class Flow:
    """The solution of (SDC), at the times that the solver chose."""

    t: Array  # (m,), rising from 0
    x: Array  # (m, d)
    grad_norm: Array  # (m,)
    status: Status
    message: str
    caveat: str = ""  # as for a run
    _locate: Callable[[float], Array] | None = field(kw_only=True)  # None if it is only drawn

    def at(self, t: ArrayLike) -> Array:
        """x(t), to the solver's accuracy, for one time or an array of times."""
        times = checks.finite_array("t", t)
        over = self.status is not Status.CONVERGED and (times > self.t[-1] * (1 + 1e-12)).any()
        if over or (times < 0).any():
            raise ValueError(f"t must lie between 0 and {self.t[-1]:g}, where this flow ends.")
        assert self._locate
        points = [self._locate(time) for time in times.flat]
        return np.array(points).reshape(*times.shape, self.x.shape[1])

    def table(self) -> dict[str, NDArray[Any]]:
        """Columns with a row for each of the solver's times, as `pandas.DataFrame` takes them."""
        return {"t": self.t.copy(), **_coordinates(self.x), "grad_norm": self.grad_norm.copy()}

    def __repr__(self) -> str:
        return f"<Flow {self.status}: {self.message}>"


def _coordinates(x: Array) -> dict[str, Array]:
    return {f"x{i + 1}": x[..., i].flatten() for i in range(x.shape[-1])}
