"""The functions and constants that a formula may hold."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import sympy as sp

from curvlab.derivatives.trees import RealRoot

# Trees stay as typed. Left to itself sympy would work out (2x)^1000000000, and turn exp(log x)
# into x, which has another domain.
add = partial(sp.Add, evaluate=False)
multiply = partial(sp.Mul, evaluate=False)
power = partial(sp.Pow, evaluate=False)


@dataclass(frozen=True)
class Function:
    """How to build a call, and how many arguments it takes."""

    build: Callable[..., sp.Expr]
    least: int = 1
    most: float = 1


def divide(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    """a/b."""
    return multiply(a, power(b, sp.S.NegativeOne))


def root(u: sp.Expr, degree: sp.Expr) -> sp.Expr:
    """ⁿ√u. An odd root of a negative number is real."""
    if not degree.is_Integer or degree < 2:
        return power(u, divide(sp.S.One, degree))
    return power(u, 1 / degree) if degree.is_even else RealRoot(u, degree, evaluate=False)


def _held(function: Callable[..., sp.Expr], least: int = 1, most: float = 1) -> Function:
    return Function(partial(function, evaluate=False), least, most)


def _one_over(function: Callable[..., sp.Expr]) -> Function:
    return Function(lambda u: divide(sp.S.One, function(u, evaluate=False)))


def _log(u: sp.Expr, base: sp.Expr | None = None) -> sp.Expr:
    natural = sp.log(u, evaluate=False)
    return natural if base is None else divide(natural, _log(base))


def _one_plus_exp(u: sp.Expr) -> sp.Expr:
    return add(sp.S.One, sp.exp(u, evaluate=False))


def _angle(*sides: sp.Expr) -> sp.Expr:
    return (sp.atan2 if sides[1:] else sp.atan)(*sides, evaluate=False)


def _hypot(*sides: sp.Expr) -> sp.Expr:
    return power(add(*(power(side, sp.Integer(2)) for side in sides)), sp.S.Half)


_TRIGONOMETRIC = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
INVERSES = {name: f"a{name}" for name in _TRIGONOMETRIC}

FUNCTIONS = {name: _held(getattr(sp, name)) for name in (*INVERSES, *INVERSES.values())} | {
    "exp": _held(sp.exp),
    "abs": _held(sp.Abs),
    "sign": _held(sp.sign),
    "erf": _held(sp.erf),
    "floor": _held(sp.floor),
    "ceil": _held(sp.ceiling),
    "atan2": _held(sp.atan2, 2, 2),
    "max": _held(sp.Max, 2, math.inf),
    "min": _held(sp.Min, 2, math.inf),
    "sec": _one_over(sp.cos),
    "csc": _one_over(sp.sin),
    "cot": _one_over(sp.tan),
    "sech": _one_over(sp.cosh),
    "csch": _one_over(sp.sinh),
    "coth": _one_over(sp.tanh),
    "log": Function(_log, 1, 2),
    "ln": Function(_log),
    "log2": Function(lambda u: _log(u, sp.Integer(2))),
    "log10": Function(lambda u: _log(u, sp.Integer(10))),
    "log1p": Function(lambda u: _log(add(sp.S.One, u))),
    "expm1": Function(lambda u: add(sp.exp(u, evaluate=False), sp.S.NegativeOne)),
    "relu": Function(lambda u: sp.Max(u, sp.S.Zero, evaluate=False)),
    "softplus": Function(lambda u: _log(_one_plus_exp(u))),
    "sigmoid": Function(lambda u: divide(sp.S.One, _one_plus_exp(multiply(sp.S.NegativeOne, u)))),
    "sqrt": Function(lambda u: root(u, sp.Integer(2))),
    "cbrt": Function(lambda u: root(u, sp.Integer(3))),
    "nthroot": Function(root, 2, 2),
    "square": Function(lambda u: power(u, sp.Integer(2))),
    "rational": Function(divide, 2, 2),
    "pow": Function(power, 2, 2),
    "hypot": Function(_hypot, 2, math.inf),
}
_SYNONYMS = {
    "abs": ["absolute", "fabs", "realabs"],
    "acosh": ["arcosh"],
    "asinh": ["arsinh"],
    "atan": ["arctg"],
    "atan2": ["arctan2"],
    "atanh": ["artanh"],
    "cbrt": ["cuberoot"],
    "ceil": ["ceiling"],
    "csc": ["cosec"],
    "csch": ["cosech"],
    "max": ["maximum", "pmax", "fmax"],
    "min": ["minimum", "pmin", "fmin"],
    "nthroot": ["surd"],
    "pow": ["power"],
    "relu": ["ramp"],
    "sigmoid": ["expit", "logisticsigmoid"],
    "sign": ["sgn", "signum"],
    "square": ["abs2"],
}
FUNCTIONS |= {f"arc{name}": FUNCTIONS[inverse] for name, inverse in INVERSES.items()}
FUNCTIONS |= {other: FUNCTIONS[name] for name, others in _SYNONYMS.items() for other in others}
# These are short enough to be products, so they count only as whole words.
ABBREVIATIONS = dict(
    tg="tan", ctg="cot", cotg="cot", sen="sin", sh="sinh", ch="cosh", th="tanh", cth="coth"
)
# A name that one program uses in its own way. `dialects.py` says when.
CALLS = FUNCTIONS | {
    "Log": Function(lambda *parts: _log(*reversed(parts)), 1, 2),
    "ArcTan": Function(lambda *sides: _angle(*reversed(sides)), 1, 2),
    "Atan": Function(_angle, 1, 2),
    "LOG": Function(lambda u, base=None: _log(u, sp.Integer(10) if base is None else base), 1, 2),
    "ATAN2": Function(lambda x, y: _angle(y, x), 2, 2),
}

CONSTANTS = {"e": sp.E, "π": sp.pi}
