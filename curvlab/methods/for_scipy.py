"""Any step rule as a method of `scipy.optimize.minimize`."""

import inspect
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from curvlab._util import checks
from curvlab._util.lanes import ROUNDING, Array
from curvlab.derivatives.callables import Callables
from curvlab.derivatives.mismatch import mismatch_along_a_line
from curvlab.derivatives.sparing import Sparing
from curvlab.methods.custom import as_rule
from curvlab.methods.engine import DEFAULT_TOL, Descent
from curvlab.methods.results import Status
from curvlab.methods.rules import Rule
from curvlab.methods.run import check_single
from curvlab.methods.schemes import SCHEMES
from curvlab.methods.verdict import verdict_without_history

try:
    from scipy.optimize import OptimizeResult, OptimizeWarning
except ImportError:  # as in a browser, where `from curvlab import *` must still work
    OptimizeResult = OptimizeWarning = None

# SciPy's own gradient methods give 0 to 3 much these meanings, and 99 exactly that one.
CODES = {
    Status.CONVERGED: 0,
    Status.MAX_ITER: 1,
    Status.STALLED: 2,
    Status.UNDEFINED: 3,
    Status.DIVERGED: 4,
    Status.CYCLING: 5,
}
ABOVE_START = 6
STOPPED = 99


def scipy_method(
    rule: Rule | Callable[..., Any], scheme: str = "explicit"
) -> Callable[..., OptimizeResult]:
    """The `method` for `scipy.optimize.minimize` that takes these steps.

    It stops when the Euclidean norm of the gradient is at most `tol` (1e-8), or after the option
    `maxiter` (1000) steps. It keeps no history, so its memory does not grow with the steps.
    The result has the `caveat` of a `Run`. An end above the start is no success.
    """
    if OptimizeResult is None:
        raise ImportError("scipy_method needs SciPy, which is not installed. cl.descend does not.")
    rule = check_single(as_rule(rule))
    rule.check_scheme(checks.choice("scheme", scheme, SCHEMES))
    return partial(_minimize, rule, scheme)


def _minimize(
    rule: Rule,
    scheme: str,
    /,
    fun: Callable[..., Any],
    x0: Any,
    args: Any = (),
    *,
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    tol: float | None = None,
    gtol: float | None = None,
    maxiter: int | None = None,
    disp: bool = False,
    **unknown: Any,
) -> OptimizeResult:
    _refuse(bounds, constraints)
    if ignored := [name for name, value in unknown.items() if value is not None]:
        warnings.warn(f"Unknown solver options: {', '.join(ignored)}", OptimizeWarning, 3)
    tol = checks.number("tol", next(t for t in (gtol, tol, DEFAULT_TOL) if t is not None), least=0)
    maxiter = checks.count("maxiter", 1000 if maxiter is None else maxiter)
    start = checks.finite_array("x0", x0).ravel()
    dim = checks.count("The length of x0", len(start), least=1)
    phi = Sparing(fun, jac, hess, dim, args if isinstance(args, tuple) else (args,), hessp)

    with np.errstate(all="ignore"):
        phi.measure_precision(start)
        with phi.at_the_start():
            descent = Descent(phi, start, rule, scheme, maxiter, tol)
        mismatch = ""
        if phi.has("gradient") and np.isfinite(descent.start_slope):
            mismatch = mismatch_along_a_line(
                phi, start, descent.start_value, descent.state.gradient
            )
        if mismatch:
            warnings.warn(mismatch, stacklevel=3)
        stopped = _iterate(descent, _listener(callback, phi))
        result = _result(descent, phi, start, stopped)
    result.message = f"{result.message} {mismatch}".strip()
    if disp:
        print(result.message)
    return result


def _refuse(bounds: Any, constraints: Any) -> None:
    none = constraints is None or (isinstance(constraints, tuple | list | dict) and not constraints)
    if bounds is not None or not none:
        what = "constraints" if bounds is None else "bounds"
        raise ValueError(
            f"These methods are for unconstrained problems, and cannot keep to {what}. "
            'Leave them out, or use a method such as "SLSQP".'
        )


def _listener(
    callback: Callable[..., Any] | None, phi: Callables
) -> Callable[[Descent], Any] | None:
    """As in SciPy, the name of the callback's argument decides what it is given."""
    if callback is None:
        return None
    names: list[str] = []
    with suppress(ValueError):  # some built-in functions have no signature
        names = list(inspect.signature(callback).parameters)
    if names != ["intermediate_result"]:
        return lambda descent: callback(descent.state.x.copy())

    def tell(descent: Descent) -> None:
        state = descent.state
        value, x, gradient = float(phi.value(state.x)), state.x.copy(), state.gradient.copy()
        callback(intermediate_result=OptimizeResult(x=x, fun=value, jac=gradient, nit=state.n))

    return tell


def _iterate(descent: Descent, listener: Callable[[Descent], Any] | None) -> bool:
    """To the end, or until the callback stops it. Says whether it did."""
    while descent.running:
        n = descent.state.n
        descent.advance()
        if listener and descent.state.n > n:
            try:
                listener(descent)
            except StopIteration:
                return True
    return False


def _result(descent: Descent, phi: Callables, start: Array, stopped: bool) -> OptimizeResult:
    state = descent.state
    value, caveat = float(phi.value(state.x)), ""
    if stopped:
        code, message = STOPPED, "`callback` raised `StopIteration`."
    elif state.n and not np.isfinite(value):
        code, message = CODES[Status.UNDEFINED], "The steps have led to where φ is not finite."
    else:
        status, message, caveat = verdict_without_history(descent, start, value)
        code, first = CODES[status], descent.start_value
        if code == 0 and value - first > 4 * phi.precision * abs(first) + ROUNDING:
            code = ABOVE_START
            message += f" φ has risen from {first:.6g} to {value:.6g}, so this is no success."
    return OptimizeResult(
        x=state.x,
        fun=value,
        jac=state.gradient,
        success=code == 0,
        status=code,
        message=message,
        caveat=caveat,
        nit=state.n,
        nfev=phi.calls["value"],
        njev=phi.calls["gradient"] if phi.has("gradient") else state.phi.gradients,
        nhev=phi.calls["hessian"] + phi.calls["product"],
    )
