"""Naming a gradient or a Hessian that does not belong to its function."""

import numpy as np

from curvlab._util.lanes import Array
from curvlab.derivatives.callables import Callables
from curvlab.derivatives.differences import contradiction


@np.errstate(all="ignore")
def mismatch_near(calculus: Callables, start: Array) -> str:
    """A sentence on the first wrong entry, or nothing.

    A point beside the start is tried too, since at 0 or 1 a wrong factor or power may not show.
    """
    beside = start + 0.1 * _slant(start)
    for x in (start, beside):
        if sentence := _wrong_gradient(calculus, x) or _wrong_hessian(calculus, x):
            return sentence
    return ""


@np.errstate(all="ignore")
def mismatch_along_a_line(calculus: Callables, x: Array, value: float, gradient: Array) -> str:
    """The same for the gradient in just one direction, which takes two values if all is well."""
    v = _slant(x)
    found = contradiction(calculus.value, x, value, v, gradient @ v)
    if np.isnan(found):
        return ""
    return (
        "The gradient disagrees with the function: at the start, along one line, it gives a slope "
        f"of {gradient @ v:.6g}, but differences of the function give {found:.6g}."
    )


def _wrong_gradient(calculus: Callables, x: Array) -> str:
    if not calculus.has("gradient"):
        return ""
    value, gradient = calculus.value(x), calculus.gradient(x)
    for i, (scale, axis) in enumerate(zip(_scales(x), np.eye(len(x)), strict=True)):
        found = contradiction(calculus.value, x, value, scale * axis, scale * gradient[i]) / scale
        if abs(found - gradient[i]) > 1e-7 * abs(gradient).max():
            return (
                f"The gradient disagrees with the function: at {_shown(x)} its entry [{i}] is "
                f"{gradient[i]:.6g}, but differences of the function give {found:.6g}."
            )
    return ""


def _wrong_hessian(calculus: Callables, x: Array) -> str:
    if not calculus.has("hessian"):
        return ""
    gradient, hessian = calculus.gradient(x), calculus.hessian(x)
    # A differenced gradient is too rough to condemn the small entries.
    floor = (1e-7 if calculus.has("gradient") else 1e-2) * abs(hessian).max()
    for j, (scale, axis) in enumerate(zip(_scales(x), np.eye(len(x)), strict=True)):
        column = hessian[:, j]
        found = contradiction(calculus.gradient, x, gradient, scale * axis, scale * column) / scale
        for i in np.flatnonzero(abs(found - column) > floor):
            return (
                f"The Hessian disagrees with the gradient: at {_shown(x)} its entry [{i}, {j}] is "
                f"{column[i]:.6g}, but differences of the gradient give {found[i]:.6g}."
            )
    return ""


def _scales(x: Array) -> Array:
    """The size of each coordinate, so that the steps suit a problem on a tiny scale too."""
    overall = min(abs(x).max(), 1)
    return np.where(x == 0, overall or 1, np.maximum(abs(x), 1e-3 * overall))


def _slant(x: Array) -> Array:
    """A direction with no symmetry, on the scale of x, and the same every time."""
    return _scales(x) * np.random.default_rng(0).uniform(0.3, 1, len(x))


def _shown(x: Array) -> str:
    entries = [f"{entry:.4g}" for entry in x[:4]] + ["…"] * (len(x) > 4)
    return f"({', '.join(entries)})"
