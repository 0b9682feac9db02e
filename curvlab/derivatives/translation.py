"""What each sympy operation is in floats, and its derivative."""

import math
from collections.abc import Callable, Mapping
from functools import cache, reduce
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from curvlab._util.lanes import Scalar, where
from curvlab.derivatives.graph import Graph, Node, Operation
from curvlab.derivatives.trees import RealRoot, fold, is_reciprocal

_LARGEST_POWER_BY_PRODUCTS = 8  # NumPy's general power is several times slower than these
_NOT_A_NODE = -1


class Translator:
    """Adds sympy expressions to a graph, in which `symbols` are the given nodes."""

    def __init__(self, graph: Graph, symbols: Mapping[sp.Symbol, Node]) -> None:
        self._graph = graph
        self._nodes: dict[sp.Basic, Node] = dict(symbols)

    def __call__(self, expression: sp.Basic) -> Node:
        """The node for `expression`. An unknown symbol becomes a parameter."""
        return fold(expression, self._visit, self._nodes)

    def _visit(self, part: sp.Basic, arguments: list[Node]) -> Node:
        graph = self._graph
        if part.is_Symbol:
            return graph.input(variable=False)
        if not part.args:
            return graph.constant(_float_of(part))
        if part.is_Add:
            return reduce(graph.add, arguments)
        if part.is_Mul:
            return reduce(self._times, part.args, graph.one)
        if part.is_Pow:
            return _power(graph, *arguments)
        if isinstance(part, sp.functions.elementary.piecewise.ExprCondPair):
            return _NOT_A_NODE
        if isinstance(part, sp.Piecewise):
            node = graph.constant(math.nan)
            for piece, condition in reversed(part.args):
                node = graph.apply(_SELECT, self(condition), self(piece), node)
            return node
        if isinstance(part, sp.log):
            return reduce(graph.divide, map(self._logarithm, part.args))
        if isinstance(part, RealRoot):
            return graph.apply(_ODD_POWER, arguments[0], graph.divide(graph.one, arguments[1]))
        if part.func in _PAIRWISE:
            return reduce(lambda a, b: graph.apply(_PAIRWISE[part.func], a, b), arguments)
        return graph.apply(_operation(part.func, len(arguments)), *arguments)

    def _times(self, product: Node, factor: sp.Expr) -> Node:
        if is_reciprocal(factor):
            return self._graph.divide(product, self(factor.base))
        return self._graph.multiply(product, self(factor))

    def _logarithm(self, argument: sp.Expr) -> Node:
        """log(eᵘ + eᵛ + 1) is modest long after eᵘ overflows, so it is computed as a whole."""
        graph, terms = self._graph, sp.Add.make_args(argument)
        exponents = []
        for node in map(self, terms):
            if graph.operations[node] is _EXP:
                exponents.append(graph.arguments[node][0])
            elif graph.constants.get(node, 0) > 0:
                exponents.append(graph.apply(_LOG, node))
            else:
                return graph.apply(_LOG, self(argument))
        return reduce(lambda a, b: graph.apply(_LOG_ADD_EXP, a, b), exponents)


def _float_of(atom: sp.Basic) -> float:
    try:
        return float(bool(atom) if atom in (sp.true, sp.false) else atom)
    except TypeError:
        raise ValueError(f"The expression holds {atom}, which is not a real number.") from None


def _power(graph: Graph, base: Node, exponent: Node) -> Node:
    n = graph.constants.get(exponent, math.nan)
    if graph.constants.get(base) == math.e:
        return graph.apply(_EXP, exponent)
    if base in graph.constants and exponent in graph.constants and n != 0.5:
        return graph.apply(_POWER, base, exponent)  # one rounding, so that 10^-6 is 1e-6
    if n in (0, 1):
        return base if n else graph.one
    if graph.operations[base] is _ABS:
        return graph.apply(_EVEN_POWER, graph.arguments[base][0], exponent)
    if graph.operations[base] is _SQRT and n >= 2:  # (√u)² is smooth at 0, though √u is not
        inside = graph.apply(_IF_NOT_NEGATIVE, graph.arguments[base][0])
        return _power(graph, inside, graph.constant(n / 2))
    if n.is_integer() and abs(n) <= _LARGEST_POWER_BY_PRODUCTS:
        if n < 0:
            return _power(graph, graph.divide(graph.one, base), graph.constant(-n))
        lower = _power(graph, base, graph.constant(n - 1))
        return graph.apply(_WHOLE_POWER, base, lower, exponent)
    return graph.apply(_SQRT, base) if n == 0.5 else graph.apply(_POWER, base, exponent)


def _whole_power_rule(graph: Graph, node: Node, i: int) -> Node:
    _, lower, exponent = graph.arguments[node]
    return graph.zero if i else graph.multiply(exponent, lower)


def _power_rule(graph: Graph, node: Node, i: int) -> Node:
    """For uᵇ, |u|ᵇ and sign(u)·|u|ᵇ. The last two turn into each other, so u = 0 is safe."""
    base, exponent = graph.arguments[node]
    operation = graph.operations[node]
    if i:
        size = base if operation is _POWER else graph.apply(_ABS, base)
        return graph.multiply(node, graph.apply(_LOG, size), zero_wins=True)
    less = graph.add(exponent, graph.constant(-1))
    if operation is _POWER:
        lower = _power(graph, base, less)
    else:
        lower = graph.apply(_ODD_POWER if operation is _EVEN_POWER else _EVEN_POWER, base, less)
    return graph.multiply(exponent, lower, zero_wins=True)


def _odd_power(u: Scalar, exponent: Scalar) -> Scalar:
    return np.copysign(where(u == 0, 0.0, np.float_power(abs(u), exponent)), u)


def _select_rule(graph: Graph, node: Node, i: int) -> Node:
    if i == 0:
        return graph.zero
    weights = (graph.one, graph.zero) if i == 1 else (graph.zero, graph.one)
    return graph.apply(_SELECT, graph.arguments[node][0], *weights)


def _rule(derivative: Callable[..., sp.Expr]) -> Callable[[Graph, Node, int], Node]:
    """A rule from derivative(i, *symbols), the partial derivative in sympy's terms."""

    @cache
    def formula(i: int, count: int) -> tuple[list[sp.Symbol], sp.Expr]:
        symbols = [sp.Dummy(real=True) for _ in range(count)]
        return symbols, derivative(i, *symbols)

    def partial(graph: Graph, node: Node, i: int) -> Node:
        symbols, expression = formula(i, len(graph.arguments[node]))
        return Translator(graph, dict(zip(symbols, graph.arguments[node], strict=True)))(expression)

    return partial


@cache
def _operation(function: Any, count: int) -> Operation:
    """The operation for a sympy function, with sympy's derivative unless the table has its own."""
    if function in _OWN:
        return _OWN[function]
    refusal = ValueError(f"{function.__name__} cannot be evaluated and differentiated in floats.")
    if not issubclass(function, sp.Function) or issubclass(function, AppliedUndef | sp.DiracDelta):
        raise refusal

    def derivative(i: int, *symbols: sp.Symbol) -> sp.Expr:
        result = function(*symbols).diff(symbols[i])
        if result.has(sp.Derivative):
            raise refusal
        return result

    if function in _NUMPY:
        return Operation(_NUMPY[function], _rule(derivative))
    symbols = [sp.Dummy() for _ in range(count)]
    try:
        special = sp.lambdify(symbols, function(*symbols), ["scipy", "numpy"])
        with np.errstate(all="ignore"):
            special(*np.ones((count, 2)))
    except (NameError, TypeError, ValueError, NotImplementedError):
        raise refusal from None
    except ImportError:
        raise ValueError(f"{function.__name__} needs SciPy, which is not installed.") from None

    def real_part(*arguments: Scalar) -> Scalar:
        result = special(*map(np.float64, arguments))
        return np.where(np.imag(result) == 0, np.real(result), np.nan)[()]

    return Operation(real_part, _rule(derivative))


_NUMPY: dict[Any, Callable[..., Any]] = {
    sp.sin: np.sin,
    sp.cos: np.cos,
    sp.tan: np.tan,
    sp.asin: np.arcsin,
    sp.acos: np.arccos,
    sp.atan: np.arctan,
    sp.atan2: np.arctan2,
    sp.sinh: np.sinh,
    sp.cosh: np.cosh,
    sp.asinh: np.arcsinh,
    sp.acosh: np.arccosh,
    sp.atanh: np.arctanh,
    sp.erf: lambda u: np.float64(np.frompyfunc(math.erf, 1, 1)(u)),
}
_EXP = Operation(np.exp, lambda graph, node, i: node)
_LOG = Operation(np.log, _rule(lambda i, u: 1 / u))
_SQRT = Operation(np.sqrt, lambda graph, node, i: graph.divide(graph.constant(0.5), node))
_IF_NOT_NEGATIVE = Operation(
    lambda u: u + 0 * np.sqrt(np.minimum(u, 0)), _rule(lambda i, u: sp.S.One)
)
_ABS = Operation(abs, _rule(lambda i, u: sp.sign(u)))
_WHOLE_POWER = Operation(lambda u, lower, n: u * lower, _whole_power_rule, "{0} * {1}")
_POWER = Operation(np.float_power, _power_rule)
_EVEN_POWER = Operation(lambda u, exponent: np.float_power(abs(u), exponent), _power_rule)
_ODD_POWER = Operation(_odd_power, _power_rule)
_SELECT = Operation(lambda mask, yes, no: np.float64(where(mask, yes, no)), _select_rule)
_LOG_ADD_EXP = Operation(np.logaddexp, _rule(lambda i, *u: 1 / (1 + sp.exp(u[1 - i] - u[i]))))
_PAIRWISE = {
    # Where the two are equal, each gets half of the slope.
    sp.Max: Operation(np.maximum, _rule(lambda i, *u: sp.Heaviside(u[i] - u[1 - i]))),
    sp.Min: Operation(np.minimum, _rule(lambda i, *u: sp.Heaviside(u[1 - i] - u[i]))),
    sp.And: Operation(np.logical_and),
    sp.Or: Operation(np.logical_or),
    sp.Xor: Operation(np.logical_xor),
}
_OWN = {
    sp.exp: _EXP,
    sp.Abs: _ABS,
    sp.tanh: Operation(np.tanh, _rule(lambda i, u: sp.cosh(u) ** -2)),  # 1 − tanh² cancels
    sp.sign: Operation(np.sign),
    sp.floor: Operation(np.floor),
    sp.ceiling: Operation(np.ceil),
    sp.Heaviside: Operation(np.heaviside),
    sp.Lt: Operation(np.less),
    sp.Le: Operation(np.less_equal),
    sp.Gt: Operation(np.greater),
    sp.Ge: Operation(np.greater_equal),
    sp.Eq: Operation(np.equal),
    sp.Ne: Operation(np.not_equal),
    sp.Not: Operation(np.logical_not),
    sp.ITE: _SELECT,
}
