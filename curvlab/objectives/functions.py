"""An objective from Python functions."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from curvlab._util import checks
from curvlab.derivatives.callables import Callables, PointFunction
from curvlab.derivatives.differences import LARGEST_DIFFERENCED
from curvlab.derivatives.mismatch import mismatch_near
from curvlab.objectives import survey
from curvlab.objectives.base import MAX_DIMENSION, Objective, numbered_variables
from curvlab.objectives.framing import LONGEST_NAME, framed


def from_functions(
    value: PointFunction, gradient: Any, hessian: Any, args: Any, dim: Any, start: Any, view: Any
) -> Objective:
    """`objective`, when its source is a function."""
    if dim is None and (start is None or isinstance(start, str)):
        Callables(value, gradient, hessian, 1)  # a start in the gradient's place is named first
        raise TypeError("dim must be given with a Python function: objective(f, dim=2).")
    dim = checks.finite_array("start", start).size if dim is None else dim
    dim = checks.count("dim", dim, least=1, most=MAX_DIMENSION)
    calculus = Callables(value, gradient, hessian, dim, args)
    if dim > LARGEST_DIFFERENCED and not calculus.has("gradient"):
        raise ValueError(f"gradient must be given for more than {LARGEST_DIFFERENCED} variables.")
    name = getattr(getattr(value, "func", value), "__name__", "")  # `func` is a partial's
    try:
        phi = framed(
            calculus,
            start,
            view,
            name=name[:LONGEST_NAME] if name.isidentifier() else "Python function",
            formula="",
            variables=numbered_variables(dim),
            differenced=tuple(role for role in ("gradient", "hessian") if not calculus.has(role)),
        )
    except (IndexError, TypeError) as error:
        error.add_note(f"Each function is called with one point: an array of length dim = {dim}.")
        raise
    if not calculus.has("gradient"):  # the usual probe would measure only its noise
        eps = survey.round_unit(phi.defaults.lam / 10)
        phi = replace(phi, defaults=replace(phi.defaults, eps=eps))
    if mismatch := mismatch_near(calculus, np.array(phi.start)):
        warnings.warn(mismatch, stacklevel=3)
    return replace(phi, mismatch=mismatch)
