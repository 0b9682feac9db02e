"""Your own function: from a typed formula, a sympy expression or Python callables."""

import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import sympy as sp
from numpy.typing import ArrayLike

from curvlab._util import checks
from curvlab.derivatives.callables import PointFunction
from curvlab.derivatives.compiled import Compiled
from curvlab.notation import typeset
from curvlab.notation.alphabet import GREEK
from curvlab.notation.display import typeset_derivatives
from curvlab.notation.formula import Formula, read_formula
from curvlab.notation.symbolic import formula_of
from curvlab.objectives import survey
from curvlab.objectives.base import Objective, Parameter
from curvlab.objectives.framing import FARTHEST, LONGEST_NAME, framed
from curvlab.objectives.functions import from_functions


def objective(
    source: str | sp.Expr | PointFunction,
    gradient: PointFunction | bool | None = None,
    hessian: PointFunction | None = None,
    *,
    dim: int | None = None,
    start: ArrayLike | None = None,
    view: ArrayLike | None = None,
    jac: PointFunction | bool | str | None = None,
    hess: PointFunction | str | None = None,
    args: Any = (),
    **parameters: float,
) -> Objective:
    """An objective from text such as "x^4 + a y^2", a sympy expression, or callables.

    The variables are x, y, z or x1 … x10, unless a left side such as "f(u, v) =" names them.
    Other letters are parameters: give them as keywords, or they are 1. Text is never executed.

    Callables take one point, an array of length `dim`. `source` returns φ, `gradient` returns ∇φ,
    and `hessian` returns ∇²φ. Central differences stand in for either. With `gradient=True`,
    `source` returns (φ, ∇φ). `jac`, `hess` and `args` are as in `scipy.optimize.minimize`.

    `view` holds (low, high) for each variable. It and `start` are chosen for you if left out.
    """
    gradient = checks.either(gradient=gradient, jac=jac)
    hessian = checks.either(hessian=hessian, hess=hess)
    args = args if isinstance(args, tuple) else (args,)
    if isinstance(source, str | sp.Basic | sp.MatrixBase):
        if gradient is not None or hessian is not None or args:
            raise TypeError(
                "gradient, hessian and args go with a Python function. A formula is differentiated "
                "for you, and its parameters are keywords: objective('a x^2', a=3)."
            )
        return _from_formula(source, dim, start, view, parameters)
    if not callable(source):
        raise TypeError(
            f"source must be a formula as text, a sympy expression or a function, "
            f"not {type(source).__name__}."
        )
    for name in parameters:
        raise TypeError(
            f"{name} is not an argument of objective. Only formulas have parameters: "
            "a Python function takes its own from args=, and its start from start=."
        )
    return from_functions(source, gradient, hessian, args, dim, start, view)


def derivatives_latex(phi: Objective) -> tuple[str, str] | None:
    """LaTeX for ∇φ and ∇²φ. None if φ has no formula, or if they are too long to show."""
    if not isinstance(phi.calculus, Compiled):
        return None
    return typeset_derivatives(phi.calculus.expression, phi.calculus.variables)


def _from_formula(source: Any, dim: Any, start: Any, view: Any, given: dict[str, Any]) -> Objective:
    is_text = isinstance(source, str)
    letters = frozenset(name for keyword in given for name in _spellings(keyword))
    formula, compiled = _read(source, letters) if is_text else _compile(formula_of(source, letters))
    if dim is not None and checks.count("dim", dim) != compiled.dim:
        raise ValueError(f"dim is {dim}, but the formula has {compiled.dim} variables.")
    names = [symbol.name for symbol in formula.parameters]
    first = _first_values(compiled, names, given)
    stops = {name: _stops_around(value) for name, value in first.items()}
    name = typeset.plain(formula.expression)
    surveyed = framed(
        compiled.bound(*first.values()),
        start,
        view,
        name=name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1].rstrip() + "…",
        formula=typeset.latex(formula.expression),
        variables=tuple(map(typeset.plain, formula.variables)),
    )
    chosen: dict[str, Any] = {} if start is None else {"start": list(surveyed.start)}
    chosen |= {} if view is None else {"view": [list(side) for side in surveyed.view]}

    def rebuild(**given: float) -> Objective:
        values = _values(names, given)
        calculus = compiled.bound(*values.values())
        return replace(
            surveyed,
            calculus=calculus,
            locate_minimisers=lambda: survey.minimisers_in(calculus, surveyed.view),
            parameters={
                name: Parameter(value, stops[name], typeset.plain(symbol))
                for symbol, (name, value) in zip(formula.parameters, values.items(), strict=True)
            },
            rebuild=rebuild if names else None,
            recipe=("objective", {"source": source, **values, **chosen}) if is_text else None,
        )

    return rebuild(**first)


@lru_cache(maxsize=16)
def _read(text: str, given: frozenset[str]) -> tuple[Formula, Compiled]:
    return _compile(read_formula(text, given))


def _compile(formula: Formula) -> tuple[Formula, Compiled]:
    return formula, Compiled(formula.expression, formula.variables, formula.parameters)


def _first_values(compiled: Compiled, names: list[str], given: dict[str, Any]) -> dict[str, float]:
    """A parameter that is not given is 1, or 2 if only that gives φ a value, as in x/(a − 1)."""
    ones, twos = _values(names, given), _values(names, given, default=2.0)
    if ones == twos or survey.point_in_domain(compiled.bound(*ones.values())) is not None:
        return ones
    return ones if survey.point_in_domain(compiled.bound(*twos.values())) is None else twos


def _values(names: list[str], given: Mapping[str, Any], default: float = 1.0) -> dict[str, float]:
    """A number for each parameter."""
    values = dict.fromkeys(names, default)
    for keyword, value in given.items():
        fitting = (
            n for spelling in _spellings(keyword) for n in names if spelling in _spellings(n)
        )
        if (name := keyword if keyword in values else next(fitting, None)) is None:
            known = ", ".join(names) or "none"
            raise ValueError(f"The formula has no parameter {keyword!r}; it has {known}.")
        values[name] = checks.number(keyword, value)
    return values


def _spellings(keyword: str) -> tuple[str, ...]:
    """The names that a keyword may stand for: α for alpha, and c1 for c_1."""
    plain = typeset.bare_name(unicodedata.normalize("NFKC", keyword))
    return keyword, GREEK.get(plain.rstrip("_"), keyword), plain.replace("_", "")


def _stops_around(value: float) -> tuple[float, ...]:
    """About 40 round stops from 0 to a few times `value`, and a little way past 0."""
    unit = survey.round_unit(min(max(abs(value), 1 / FARTHEST), FARTHEST) / 8 if value else 0.1)
    below = 20 if value == 0 else 10 if value > 0 else 30
    return tuple(sorted({value, *(float(f"{k * unit:.3g}") for k in range(-below, 41 - below))}))
