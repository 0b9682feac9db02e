"""Takes away what programs print round a number or an array."""

import re
from collections.abc import Sequence

from curvlab.notation.labels import is_label
from curvlab.notation.tokens import Token, split, unaligned, unwrapped, window

_CONSTRUCTORS = ("array", "asarray", "matrix", "Matrix", "tensor", "vector", "c", "rbind", "cbind")
_KEYWORDS = ("dtype", "requires")
_TRANSPOSES = ("'", "T", "ᵀ", "⊤", "top", "intercal")


def contents(tokens: Sequence[Token]) -> list[Token]:
    """Without a name and its =, R's numbering of lines, or the quotes of a CSV file."""
    tokens = list(tokens)
    if any(token.kind in ("EQUALS", "ABOUT") for token in tokens):
        left, *rest = split(inside := unwrapped(tokens), ["EQUALS", "ABOUT"])
        label = unaligned(inside[: len(left) + 1])[:-1]
        if len(rest) == 1 and (not label or is_label(label)):
            tokens = rest[0]
    return _with_quotes_paired(_without_numbering(tokens))


def array_in(tokens: Sequence[Token]) -> tuple[list[Token], bool]:
    """The entries with their brackets and separators, and whether they are to be transposed."""
    tokens = contents(_without_coordinate_names(_without_heading(tokens)))
    while tokens and tokens[-1].text in (";", "."):
        tokens.pop()
    by_columns = bool(tokens) and tokens[0].text == "cbind"
    tokens = _with_common_factor(_without_constructors(tokens))
    for length in range(1, min(len(tokens), 7)):
        mark = "".join(token.text for token in tokens[-length:])
        balanced = mark.count("{") == mark.count("}")
        if tokens[-length - 1].kind == "CLOSE" and balanced and mark.strip(".^{}") in _TRANSPOSES:
            return tokens[:-length], not by_columns
    return tokens, by_columns


def _without_heading(tokens: Sequence[Token]) -> Sequence[Token]:
    """Julia opens with a line such as 2×2 Matrix{Float64}:."""
    for i, token in enumerate(tokens[:20]):
        if token.gap == "\n" and i and tokens[i - 1].text == ":":
            is_julia = any(word.text in ("Matrix", "Vector", "Array") for word in tokens[:i])
            return tokens[i:] if is_julia else tokens
    return tokens


def _without_coordinate_names(tokens: Sequence[Token]) -> Sequence[Token]:
    """x = 1, y = 2 as 1, 2, if the names come in their usual order."""
    signs = [i for i, token in enumerate(tokens) if token.kind in ("EQUALS", "ARROW")]
    names, dropped = [], set()
    for i in signs:
        start = max(i - 1 - (tokens[i - 1].kind == "INDEX"), 0)
        names.append("".join(token.text for token in tokens[start:i]))
        dropped |= {*range(start, i + 1)}
        if start and tokens[start - 1].kind not in ("COMMA", "OPEN"):
            return tokens
    numbered = ([f"x{i + first}" for i in range(len(names))] for first in (0, 1))
    if len(names) < 2 or names not in (list("xyz")[: len(names)], *numbered):
        return tokens
    return [
        token._replace(gap=" ") if i - 1 in dropped else token
        for i, token in enumerate(tokens)
        if i not in dropped
    ]


def _without_numbering(tokens: list[Token]) -> list[Token]:
    """R prints [1] before a vector, and [,1] and [1,] round a matrix."""
    opening = "".join(token.text for token in tokens[:4])
    is_matrix = opening == "[,1]"
    if not is_matrix and not (re.match(r"\[1\][-\d]", opening) and tokens[3].gap == " "):
        return tokens
    kept: list[Token] = []
    length, at = 4 if is_matrix else 3, 0
    while at < len(tokens):
        label = "".join(token.text for token in tokens[at : at + length])
        if not re.fullmatch(r"\[(,\d+|\d+,?)\]", label):
            kept.append(tokens[at])
            at += 1
            continue
        if kept and label.startswith("[,"):
            raise ValueError("R has printed this matrix in blocks of columns. Print it wider.")
        at += length
        if is_matrix and at < len(tokens):
            tokens[at] = tokens[at]._replace(gap="\n")
    return kept


def _with_quotes_paired(tokens: list[Token]) -> list[Token]:
    quotes = [i for i, token in enumerate(tokens) if token.text == '"']
    for opener, closer in zip(quotes[::2], quotes[1::2], strict=False):
        tokens[opener] = tokens[opener]._replace(kind="OPEN")
        tokens[closer] = tokens[closer]._replace(kind="CLOSE")
    return tokens


def _without_constructors(tokens: list[Token]) -> list[Token]:
    kept: list[Token] = []
    at = 0
    while at < len(tokens):
        token, at = tokens[at], at + 1
        if token.kind != "WORD":
            kept.append(token)
            continue
        [after] = window(tokens, at, 1)
        is_type = re.fullmatch(r"(?:[fF]loat|[iI]nt)(?:32|64)", token.text)
        if (token.text in _CONSTRUCTORS or is_type) and after.kind == "OPEN":
            tokens[at] = after._replace(gap=token.gap)
        elif token.text in _KEYWORDS and kept and kept[-1].text == ",":
            kept.pop()
            while at < len(tokens) and tokens[at].kind not in ("CLOSE", "COMMA"):
                at += 1
        else:
            kept.append(token)
    return kept


def _with_common_factor(tokens: list[Token]) -> list[Token]:
    """MATLAB prints 1.0e+03 * on a line above the entries."""
    factor, times, first = window(tokens, 0, 3)
    exponent = re.fullmatch(r"1\.0(e[-+]\d{1,4})", factor.text)
    if not (exponent and times.text in ("*", "×") and first.gap == "\n"):
        return tokens
    if not all(token.kind == "SIGN" or re.fullmatch(r"[\d.]+", token.text) for token in tokens[2:]):
        raise ValueError("Under a common factor, the entries must be plain decimals.")
    return [t._replace(text=t.text + exponent[1] * (t.kind == "NUMBER")) for t in tokens[2:]]
