"""Numbers, points and matrices typed or pasted as text. Each entry is a constant formula."""

import math
import reprlib
from collections.abc import Sequence

import numpy as np

from curvlab._util.lanes import Array
from curvlab.notation import layout, numerals, printouts
from curvlab.notation.scanner import scan
from curvlab.notation.tokens import Token, is_enclosed, unwrapped

MAX_NUMBER_CHARACTERS = 100
MAX_CHARACTERS = 100_000  # of a point or a matrix
MAX_ARITHMETIC = 10_000  # tokens, in all the different entries that are not plain
_PLAIN = (["NUMBER"], ["NUMBER", "/", "NUMBER"])


def read_number(text: str) -> float:
    """One finite number, such as −4, 0,5, 1e-6, 2×10⁻³, 1/3 or sqrt(2)."""
    tokens = printouts.contents(scan(text, MAX_NUMBER_CHARACTERS))
    return _Entries(text).value(numerals.with_leading_zero(unwrapped(tokens)))


def read_point(text: str, dim: int | None = None) -> Array:
    """A point, such as (-4, -5), -4 -5, [−4; −5] or 1,5; 2.

    In "1,5" the comma may be a decimal comma or a separator. `dim` settles that where it can.
    """
    tokens, _ = printouts.array_in(scan(text, MAX_CHARACTERS))
    readings = [
        [entry for row in table for entry in row]
        for table in layout.tables(tokens, lines_wrap=True)
        if len(table) == 1 or all(len(row) == 1 for row in table)
    ]
    if not readings:
        raise ValueError(f"{_quoted(text)} has several rows and columns, so it is not a point.")
    fitting = [reading for reading in readings if len(reading) == dim] or readings
    if len(fitting) > 1:
        raise _ambiguous(text)
    point = np.array(list(map(_Entries(text).value, fitting[0])))
    if dim is not None and len(point) != dim:
        wanted = f"{dim} coordinate{'s' * (dim > 1)}"
        raise ValueError(f"The point must have {wanted}, but {_quoted(text)} has {len(point)}.")
    return point


def read_matrix(text: str) -> Array:
    """A matrix, such as [2 1; 1 3], [[2, 1], [1, 3]] or one row to a line.

    If commas can be read in two ways and only one gives a square matrix, that one is taken.
    """
    tokens, transposed = printouts.array_in(scan(text, MAX_CHARACTERS))
    readings = layout.tables(tokens, lines_wrap=False)
    even = [table for table in readings if len({len(row) for row in table}) == 1]
    if not even:
        lengths = [len(row) for row in readings[0]]
        odd = next(i for i, length in enumerate(lengths) if length != lengths[0])
        raise ValueError(
            f"The rows differ in length: row 1 has {lengths[0]} and row {odd + 1} has "
            f"{lengths[odd]}."
        )
    fitting = [table for table in even if len(table) == len(table[0])] or even
    if len(fitting) > 1:
        raise _ambiguous(text)
    entries = _Entries(text)
    matrix = np.array([list(map(entries.value, row)) for row in fitting[0]])
    return matrix.T if transposed else matrix


class _Entries:
    """Works out the entries of one text."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._known: dict[tuple[tuple[str, str], ...], float] = {}
        self._allowance = MAX_ARITHMETIC

    def value(self, tokens: Sequence[Token]) -> float:
        """The value of one entry. Equal entries are worked out once."""
        if not tokens:
            raise ValueError("A number is missing.")
        if (plain := _plain_value(tokens)) is not None:
            return plain
        key = tuple(
            (token.text, token.kind + token.gap * bool(i)) for i, token in enumerate(tokens)
        )
        if key not in self._known:
            self._known[key] = self._worked_out(tokens)
        return self._known[key]

    def _worked_out(self, tokens: Sequence[Token]) -> float:
        from curvlab.notation.dialects import dialect_of
        from curvlab.notation.expression import MAX_CHARACTERS, constant_of

        if self._allowance == MAX_ARITHMETIC:
            self._dialect = dialect_of(self._text)
        self._allowance -= len(tokens)
        if self._allowance < 0 or len(tokens) > MAX_CHARACTERS:
            raise ValueError(
                f"There is too much to work out by position {tokens[0].position}. "
                f"Write the entries as decimals."
            )
        try:
            return constant_of(tokens, self._dialect)
        except ValueError as error:
            end = tokens[-1].position + len(tokens[-1].text)
            entry = self._text[tokens[0].position - 1 : end - 1]
            raise ValueError(f"{_quoted(entry)} is not a number. {error}") from None


def _plain_value(tokens: Sequence[Token]) -> float | None:
    """A numeral, or one over another, needs no tree. That spares plain data the cost of sympy."""
    if is_enclosed(tokens, ('"', "(")):
        tokens = numerals.with_commas_joined(tokens[1:-1])
    sign = tokens[0].text if tokens and tokens[0].kind == "SIGN" else ""
    rest = tokens[bool(sign) :]
    if [t.text if t.kind == "TIMES" else t.kind for t in rest] not in _PLAIN:
        return None
    top, *bottom = (
        numerals.size_of(numerals.without_commas(t).text, t.position) for t in rest[::2]
    )
    if bottom and not (bottom[0] and math.isfinite(top := top / bottom[0])):
        return None  # the grammar says what is wrong
    return -top if sign == "-" else top


def _ambiguous(text: str) -> ValueError:
    return ValueError(
        f"{_quoted(text)} is ambiguous: a comma between digits may be a decimal comma or may "
        f"separate two numbers. Write decimal points, or put ; between the numbers."
    )


def _quoted(text: str) -> str:
    return reprlib.repr(text.strip())
