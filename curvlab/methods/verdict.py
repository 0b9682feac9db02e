"""The status, message and caveat of a finished run, whoever asked for it."""

from typing import NamedTuple

import numpy as np

from curvlab._util.lanes import Array, norm
from curvlab.methods.advice import advice
from curvlab.methods.endings import CAVEATS, Ending
from curvlab.methods.engine import Descent
from curvlab.methods.results import Status
from curvlab.methods.rules import Rule
from curvlab.methods.schemes import explicit
from curvlab.methods.stationary import caveat_at


class Verdict(NamedTuple):
    """As in a `Run`."""

    status: Status
    message: str
    caveat: str


def verdict_on(
    descent: Descent, lane: int, rule: Rule, x: Array, value: Array, start_slope: float
) -> Verdict:
    """On the run in `lane`, which had this rule. x and `value` begin at its start."""
    ledger, calculus = descent.ledger, descent.state.phi.calculus
    ending = Ending(ledger.ending[lane])  # type: ignore[call-arg]  # a look-up by number
    n = int(ledger.iterations[lane])
    detail, caveat = ledger.failure, ""
    if ending.status is Status.CONVERGED:
        caveat = caveat_at(calculus, x[-1], x[0])
        detail = CAVEATS[caveat]
    elif ending is Ending.CYCLE:
        detail = _cycle(x, ledger.period[lane])
    message = ending.sentence.format(
        n=n,
        steps=f"{n:,} step{'s' * (n != 1)}",
        g=f"{ledger.grad_norm[lane]:.3g}",
        g0=f"{start_slope:.3g}",
        size=f"{norm(x[-1]):.3g}",
        detail=detail,
        advice=advice(ending, calculus, rule, descent.scheme is explicit, x, value),
    )
    return Verdict(ending.status, message, caveat)


def verdict_without_history(descent: Descent, start: Array, value: float) -> Verdict:
    """On a single run that ended with this value. Its start and its last steps are enough."""
    state = descent.state
    last = [state.previous_x, state.x] if state.n else []
    x = np.array([start, *(descent.tail if descent.ledger.period[0] else last)])
    values = np.array([descent.start_value, value])
    return verdict_on(descent, 0, descent.rule, x, values, descent.start_slope)


def _cycle(x: Array, period: int) -> str:
    """The period of the cycle in which these iterates end, and how far out it lies."""
    sizes = norm(x[-period:].T)
    low, high = f"{sizes.min():.3g}", f"{sizes.max():.3g}"
    return f"{period}, " + (f"at |x| = {high}" if low == high else f"with |x| from {low} to {high}")
