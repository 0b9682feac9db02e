"""A whole formula: its left side, its variables and its parameters."""

import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from curvlab.notation import typeset
from curvlab.notation.dialects import Dialect, dialect_of
from curvlab.notation.expression import MAX_CHARACTERS, prepared
from curvlab.notation.grammar import parse
from curvlab.notation.heads import split_off_head
from curvlab.notation.identifiers import Scope
from curvlab.notation.scanner import scan
from curvlab.notation.tokens import Token, unaligned, unwrapped, window

MAX_VARIABLES = 10


@dataclass(frozen=True)
class Formula:
    """An expression whose symbols are sorted into variables and parameters."""

    expression: sp.Expr
    variables: tuple[sp.Symbol, ...]
    parameters: tuple[sp.Symbol, ...]


def read_formula(text: str, given: Collection[str] = ()) -> Formula:
    """A function of at least one variable. The tree is as typed: nothing in it is simplified.

    A letter that is `given` a value is a parameter, whatever else it might have been.
    """
    return _read(scan(text, MAX_CHARACTERS), given, dialect_of(text))


def disambiguated(text: str, given: Collection[str]) -> str:
    """`text`, or if that is ambiguous what the rules alone make of it, written out."""
    with suppress(ValueError):
        read_formula(text, given)
        return text
    tokens = scan(text, MAX_CHARACTERS)
    try:
        formula = _read(tokens, given, dialect_of(text) | Dialect.LITERAL)
    except ValueError:  # the first links were read without dialects
        formula = _read(tokens, given, Dialect.FROM_ZERO | Dialect.LITERAL)
    variables = ", ".join(map(typeset.latex, formula.variables))
    return f"f({variables}) = {typeset.latex(formula.expression)}"


def _read(tokens: list[Token], given: Collection[str], dialect: Dialect) -> Formula:
    tokens = unwrapped(unaligned(tokens))
    if not tokens:
        raise ValueError("The formula is empty. Try x^4 + y^2.")
    declared, body = split_off_head(tokens)
    if len(declared) > MAX_VARIABLES:
        raise ValueError(
            f"The left side has {len(declared)} variables; the limit is {MAX_VARIABLES}."
        )
    letters = declared or ["x", "y", "z"]
    numbered = _components(letters[0]) if len(declared) < 2 else []
    given = [name for name in given if re.fullmatch(r"[^\W\d_]\d*", name)]
    if Dialect.LITERAL not in dialect:
        _check_not_numbered(body)
    body = prepared(body, Scope([*letters, *numbered], given, closed=False), dialect)
    expression = parse(body, dialect)
    used = {token.text: token.position for token in reversed(body) if token.kind == "NAME"}
    free = {name: at for name, at in used.items() if name in declared or name not in given}
    variables = _variables(free, declared)
    parameters = sorted(used.keys() - variables, key=natural_order)
    return Formula(expression, _symbols(variables), _symbols(parameters))


def natural_order(name: str) -> tuple[str, int]:
    """A sorting key that puts x2 before x10."""
    stem = name.rstrip("0123456789")
    return stem, int(name[len(stem) :] or -1)


def _check_not_numbered(tokens: list[Token]) -> None:
    """A formula copied from a paper may bring its number along."""
    before, opener, number, closer = window(tokens, len(tokens) - 4, 4)
    is_number = opener.gap and opener.text + closer.text in ("()", "[]") and number.kind == "NUMBER"
    is_letter = before.kind == "WORD" and len(before.text) == 1
    if is_number and (is_letter or before.kind in ("NUMBER", "CLOSE", "INDEX")):
        raise ValueError(
            f"The bracket at position {opener.position} is ambiguous: it may hold the number of an "
            f"equation or a factor. Delete it, or put * before it."
        )


def _components(vector: str) -> list[str]:
    return [f"{vector}{i}" for i in range(MAX_VARIABLES + 1)]


def _variables(used: Mapping[str, int], declared: list[str]) -> list[str]:
    """The variables among the names that are used, which come with their positions."""
    if len(declared) > 1:
        if used.keys().isdisjoint(declared):
            raise ValueError("The formula has no variable: it uses none of those on its left side.")
        return declared
    vector = declared[0] if declared else "x"
    letters = [name for name in declared or "xyz" if name in used]
    numbered = sorted((n for n in used if re.fullmatch(rf"{vector}\d+", n)), key=natural_order)
    if letters and numbered == [f"{vector}0"]:  # the centre in (x − x₀)²
        numbered = []
    for i, name in enumerate(numbered):
        if name not in _components(vector) or i == MAX_VARIABLES:
            raise ValueError(
                f"{name[:20]} at position {used[name]} is not a variable. They are numbered "
                f"from {vector}0 or {vector}1, and the limit is {MAX_VARIABLES}."
            )
    if letters and numbered:
        raise ValueError(
            f"The formula mixes {letters[0]} (position {used[letters[0]]}) with {numbered[-1]} "
            f"(position {used[numbered[-1]]}). Use letters or numbered variables; for a power, "
            f"write ^."
        )
    capitals = [name for name in used if re.fullmatch(r"[XYZ]|X\d+", name) and not declared]
    if letters or numbered:
        _check_capitals(capitals, used)
    as_after_meshgrid = [name for name in "XYZ" if name in capitals]
    if not (variables := letters or numbered or as_after_meshgrid):
        raise ValueError(
            "The formula has no variable. Use x, y, z or x1 … x10, or name your own, "
            "as in f(t) = t^4."
        )
    return variables


def _check_capitals(capitals: list[str], used: Mapping[str, int]) -> None:
    """X is a parameter in (x − X)², but not in X² + y². A phone makes the first letter large."""
    for name in capitals:
        if name.lower() not in used or used[name] == 1:
            raise ValueError(
                f"{name[:20]} at position {used[name]} is ambiguous: it may be the variable "
                f"{name[:20].lower()} or a parameter. Write it small, or give it a value."
            )


def _symbols(names: Iterable[str]) -> tuple[sp.Symbol, ...]:
    return tuple(sp.Symbol(name, real=True) for name in names)
