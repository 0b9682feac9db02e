"""The grammar of a formula, and the sympy tree that each rule builds."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import lark
import sympy as sp
from lark.visitors import Transformer_NonRecursive

from curvlab.derivatives.graph import Graph
from curvlab.derivatives.translation import Translator
from curvlab.notation import vocabulary
from curvlab.notation.dialects import Dialect
from curvlab.notation.numerals import size_of
from curvlab.notation.tokens import MAX_NESTING, Token, too_deep
from curvlab.notation.vocabulary import CALLS, CONSTANTS, INVERSES

# Where a rule could end or go on, it goes on: sin 2x is sin(2x), and x^y^z is x^(y^z).
_GRAMMAR = """
    ?whole: sum | sum OVER sum -> over
    ?sum: product (SIGN product)*
    ?product: signed (TIMES signed | factor)*
    ?signed: factor | SIGN+ factor
    ?factor: bare_power | closed_power | application

    ?bare_power: bare | bare POWER signed -> power
    ?closed_power: closed | closed POWER signed -> power
    ?bare: NUMBER -> number
        | NAME -> name
        | CONSTANT -> constant
        | BAR_OPEN whole BAR_CLOSE -> bars
        | FRACTION piece piece -> fraction
        | ROOT (piece | call) -> root
        | LATEX_ROOT piece -> root
        | LATEX_ROOT DEGREE sum CLOSE piece -> root
    ?closed: group | call
    ?piece: bare | group
    group: OPEN whole CLOSE

    call: head OPEN whole (COMMA sum)* CLOSE
    application: head argument
    ?argument: bare_power+ -> product | call | application
    head: FUNCTION [UNDER piece] [POWER order]
    ?order: piece | SIGN piece -> signed

    %declare NUMBER NAME FUNCTION SIGN TIMES POWER UNDER COMMA OPEN CLOSE
    %declare BAR_OPEN BAR_CLOSE FRACTION ROOT LATEX_ROOT DEGREE CONSTANT OVER
"""
_ARGUMENT_COUNTS: dict[tuple[int, float], str] = {
    (1, 1): "one argument",
    (1, 2): "one or two arguments",
    (2, 2): "two arguments",
}


def parse(tokens: Sequence[Token], dialect: Dialect) -> sp.Expr:
    """The tree of these tokens, unevaluated. Every constant in it is a finite real number."""
    try:
        return _Builder(dialect).transform(_parser().parse(tokens)).tree
    except lark.exceptions.VisitError as error:
        raise error.orig_exc from None
    except lark.UnexpectedToken as error:
        if error.token.type == "$END":
            last = tokens[-1]
            message = f"Something is missing after '{last.text}' at position {last.position}."
        else:
            message = f"Unexpected '{error.token}' at position {error.token.start_pos}."
        raise ValueError(message) from None


class _Lexer(lark.lexer.Lexer):
    """Hands lark the tokens that are already made."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, tokens: Sequence[Token]) -> Iterator[lark.Token]:  # type: ignore[override]
        before = ""
        for kind, text, position, _ in tokens:
            opens_degree = (before, text) == ("LATEX_ROOT", "[")
            yield lark.Token("DEGREE" if opens_degree else kind, text, position)
            before = kind


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="whole", parser="lalr", lexer=_Lexer)


class _Part(NamedTuple):
    """A piece of the tree, and what the checks need to know of its text."""

    tree: sp.Expr
    position: int
    nesting: int = 0
    opens_with_digit: bool = False
    is_tower: bool = False  # a power with no bracket round it
    is_group: bool = False
    is_bare_call: bool = False  # sin 2x


class _Head(NamedTuple):
    """A function's name, with the 2 of log₂ or of sin²."""

    name: lark.Token
    base: _Part | None
    order: _Part | None


@lark.v_args(inline=True)
class _Builder(Transformer_NonRecursive):
    """One method for each rule of the grammar."""

    def __init__(self, dialect: Dialect) -> None:
        super().__init__(visit_tokens=False)
        self._dialect = dialect
        self._graph = Graph()
        self._translate = Translator(self._graph, {})

    def number(self, token: Any) -> _Part:
        size = size_of(token, token.start_pos)
        tree = sp.Integer(int(token)) if token.isdigit() else sp.Float(size)
        return _Part(tree, token.start_pos, opens_with_digit=True)

    def name(self, token: Any) -> _Part:
        return _Part(sp.Symbol(str(token), real=True), token.start_pos)

    def constant(self, token: Any) -> _Part:
        return _Part(CONSTANTS[token], token.start_pos)

    def group(self, opener: Any, inside: _Part, closer: Any) -> _Part:
        part = self._part(inside.tree, opener.start_pos, inside.nesting + (opener != "⁽"))
        return part._replace(is_group=True)

    def bars(self, opener: Any, inside: _Part, closer: Any) -> _Part:
        return self._part(sp.Abs(inside.tree, evaluate=False), opener.start_pos, inside.nesting + 1)

    def sum(self, first: _Part, *rest: Any) -> _Part:
        terms = [first, *map(_with_sign, rest[::2], rest[1::2])]
        tree = vocabulary.add(*(term.tree for term in terms))
        return self._part(tree, first.position, _nesting(terms))

    def signed(self, *items: Any) -> _Part:
        *signs, part = items
        if Dialect.SPREADSHEET in self._dialect and part.is_tower and "-" in signs:
            raise ValueError(
                f"The minus at position {signs[0].start_pos} is ambiguous: a spreadsheet reads "
                f"-x^2 as (-x)^2. Write that, or -(x^2)."
            )
        return _with_sign("-" if signs.count("-") % 2 else "+", part)

    def product(self, *items: Any) -> _Part:
        factors = [items[0]]
        for before, item in pairwise(items):
            if not isinstance(item, _Part):
                continue
            if isinstance(before, _Part) and item.opens_with_digit:
                raise ValueError(
                    f"An operator is missing before the number at position {item.position}. "
                    f"Write ^ for a power or * for a product."
                )
            open_ended = isinstance(before, _Part) and before.is_bare_call
            if open_ended and item.is_group and self._constant(before.tree) is not None:
                raise ValueError(
                    f"It is unclear whether the function at position {before.position} covers "
                    f"the bracket at position {item.position}. Put its argument in brackets."
                )
            factors.append(self._reciprocal(item) if before in ("/", "./", "//") else item)
        # Constants are multiplied together wherever they stand, so their product must fit too.
        constants = [factor.tree for factor in factors if self._constant(factor.tree) is not None]
        self._part(vocabulary.multiply(*constants), items[0].position, 0)
        tree = vocabulary.multiply(*(factor.tree for factor in factors))
        return self._part(tree, items[0].position, _nesting(factors))

    def power(self, base: _Part, sign: Any, exponent: _Part) -> _Part:
        if exponent.is_tower and (sign == ".^" or Dialect.SPREADSHEET in self._dialect):
            raise ValueError(
                f"The powers at position {base.position} are ambiguous: Excel and MATLAB read "
                f"x^y^z as (x^y)^z. Write that, or x^(y^z)."
            )
        if base.tree is sp.E:
            tree = sp.exp(exponent.tree, evaluate=False)
        else:
            tree = vocabulary.power(base.tree, exponent.tree)
        nesting = max(base.nesting, exponent.nesting + exponent.is_tower)
        part = self._part(tree, base.position, nesting)
        if base.tree.is_Number and base.tree != 0 and self._constant(tree) == 0:
            raise ValueError(f"The constant at position {base.position} is too small for a float.")
        return part._replace(opens_with_digit=base.opens_with_digit, is_tower=True)

    def fraction(self, command: Any, top: _Part, bottom: _Part) -> _Part:
        tree = vocabulary.multiply(top.tree, self._reciprocal(bottom).tree)
        return self._part(tree, command.start_pos, _inside([top, bottom]))

    def over(self, top: _Part, command: Any, bottom: _Part) -> _Part:
        return self.fraction(command, top, bottom)

    def root(self, sign: Any, *items: Any) -> _Part:
        parts = [item for item in items if isinstance(item, _Part)]
        degree = parts[0].tree if parts[1:] else sp.Integer({"∛": 3, "∜": 4}.get(sign, 2))
        tree = vocabulary.root(parts[-1].tree, degree)
        return self._part(tree, sign.start_pos, _inside(parts))

    def head(self, name: Any, under: Any, base: Any, sign: Any, order: Any) -> _Head:
        if base and name.lower() != "log":
            raise ValueError(f"Unexpected subscript at position {under.start_pos}.")
        return _Head(name.update(value="log") if base else name, base, order)

    def call(self, head: _Head, *items: Any) -> _Part:
        return self._applied(head, *items[1::2])

    def application(self, head: _Head, argument: _Part) -> _Part:
        return self._applied(head, argument)._replace(is_bare_call=True)

    def _applied(self, head: Any, *arguments: _Part) -> _Part:
        name, base, order = head
        function, position = CALLS[name], name.start_pos
        if order and order.tree == -1:
            if name not in INVERSES:
                raise ValueError(f"{name}^-1 at position {position} is ambiguous. Write it out.")
            function, order = CALLS[INVERSES[name]], None
        if name == "log" and len(arguments) == 2:
            arguments = self._base_last(position, *arguments)
        trees = [part.tree for part in (*arguments, base) if part]
        if not function.least <= len(trees) <= function.most:
            wanted = _ARGUMENT_COUNTS.get((function.least, function.most), "two or more arguments")
            raise ValueError(f"{name} at position {position} takes {wanted}, not {len(trees)}.")
        nesting = max(1 + _nesting(arguments), _nesting([part for part in (base, order) if part]))
        part = self._part(function.build(*trees), position, nesting)
        return self.power(part, None, order) if order else part

    def _base_last(self, position: int, first: _Part, second: _Part) -> tuple[_Part, ...]:
        """Python and R write log(x, 2), but Julia log(2, x)."""
        fixed = [self._constant(part.tree) is not None for part in (first, second)]
        if Dialect.JULIA in self._dialect:
            if fixed != [False, True]:
                return second, first
        elif fixed != [True, False] or Dialect.LITERAL in self._dialect:
            return first, second
        raise ValueError(
            f"log at position {position} is ambiguous: its base may be the first argument or the "
            f"second. Write it as in log_2(x)."
        )

    def _reciprocal(self, part: _Part) -> _Part:
        if self._constant(part.tree) == 0:
            raise ValueError(f"The divisor at position {part.position} is zero.")
        return part._replace(tree=vocabulary.power(part.tree, sp.S.NegativeOne))

    def _constant(self, tree: sp.Expr) -> float | None:
        return self._graph.constants.get(self._translate(tree))

    def _part(self, tree: sp.Expr, position: int, nesting: int) -> _Part:
        if nesting > MAX_NESTING:
            raise too_deep(position)
        constant = self._constant(tree)
        if constant is not None and not math.isfinite(constant):
            fault = "is not a real number" if math.isnan(constant) else "is too large for a float"
            raise ValueError(f"The constant at position {position} {fault}.")
        return _Part(tree, position, nesting)


def _with_sign(sign: str, part: _Part) -> _Part:
    tree = part.tree
    if sign == "-":
        factors = tree.args if tree.is_Mul and tree.args[0] != -1 else (tree,)
        tree = -tree if tree.is_Number else vocabulary.multiply(sp.S.NegativeOne, *factors)
    return part._replace(tree=tree, opens_with_digit=False)


def _nesting(parts: Sequence[_Part]) -> int:
    return max((part.nesting for part in parts), default=0)


def _inside(parts: Sequence[_Part]) -> int:
    """The nesting of a root or a fraction: one more than its parts, with or without brackets."""
    return max(part.nesting + (not part.is_group) for part in parts)
