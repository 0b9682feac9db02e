"""The one way from tokens to a tree, and the value of that tree."""

from collections.abc import Collection, Mapping, Sequence

import sympy as sp

from curvlab.derivatives.graph import Graph
from curvlab.derivatives.translation import Translator
from curvlab.notation import dialects, numerals
from curvlab.notation.brackets import pair_brackets
from curvlab.notation.dialects import Dialect
from curvlab.notation.grammar import parse
from curvlab.notation.identifiers import Scope, resolve
from curvlab.notation.tokens import Token

MAX_CHARACTERS = 2000
_FOREIGN = ("MARK", "CELL", "ROW", "PERCENT", "R_FUNCTION")


def prepared(
    tokens: Sequence[Token], scope: Scope, dialect: Dialect, thousands: bool | None = None
) -> list[Token]:
    """The tokens as the grammar takes them. `thousands` says what 1,500 is, if that is known."""
    if not tokens:
        raise ValueError("A number or a formula is missing.")
    tokens = dialects.in_common_notation(tokens, dialect)
    _check_belonging(tokens, ["MARK"], scope)
    if scope.closed:
        tokens = numerals.with_exponents(tokens, scope.variables)
    if Dialect.LITERAL not in dialect:
        numerals.check_exponents(tokens, [*scope.variables, *scope.given])
    tokens = pair_brackets(resolve(tokens, scope, dialect), is_code=bool(dialect & Dialect.CODE))
    tokens = [numerals.without_commas(token, thousands) for token in tokens]
    if Dialect.LITERAL not in dialect:
        numerals.check_unambiguous(tokens)
    tokens = numerals.whole_numbers(tokens)
    _check_belonging(tokens, [*_FOREIGN, "EQUALS", "ABOUT", "ARROW", "IMPLIES"], scope)
    if Dialect.LITERAL not in dialect:
        dialects.check_products(tokens, dialect)
    return tokens


def constant_of(tokens: Sequence[Token], dialect: Dialect) -> float:
    """The finite value of tokens that hold no letter."""
    return value_of(parse(prepared(numerals.as_mixed_number(tokens), Scope(), dialect), dialect))


def value_of(
    expression: sp.Expr,
    values: Mapping[str, float] | None = None,
    decimals: Mapping[sp.Float, float] | None = None,
) -> float:
    """The value in floats, NaN outside the domain. `values` and `decimals` say what to put in.

    sympy's `subs`, `doit` and `simplify` may take for ever on a stranger's text, and this does not.
    """
    graph, values = Graph(), values or {}
    symbols = expression.atoms(sp.Symbol)
    if missing := sorted({symbol.name for symbol in symbols} - values.keys()):
        raise ValueError(f"values has no number for {', '.join(missing)}.")
    numbers = {symbol: values[symbol.name] for symbol in symbols} | dict(decimals or {})
    nodes = {atom: graph.constant(number) for atom, number in numbers.items()}
    return graph.constants[Translator(graph, nodes)(expression)]


def _check_belonging(tokens: Sequence[Token], foreign: Collection[str], scope: Scope) -> None:
    for token in tokens:
        if token.kind == "COMMAND" and token.text in ("sum", "prod"):
            return  # its limits are not what is wrong
        if token.kind == "EQUALS" and token.kind in foreign and not scope.closed:
            raise ValueError(
                f"Unexpected '{token.text}' at position {token.position}. Give one function, "
                f"as in f(x, y) = x^2 + y^2, and not an equation."
            )
        if token.kind in foreign:
            whole = "number" if scope.closed and not scope.variables else "formula"
            raise ValueError(
                f"{token.text!r} at position {token.position} is not part of a {whole}."
            )
