"""Decides what each word means: a function, a constant, a variable, a parameter or a product."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from curvlab.notation.alphabet import GREEK
from curvlab.notation.dialects import Dialect, function_meant
from curvlab.notation.tokens import Token, window
from curvlab.notation.vocabulary import ABBREVIATIONS, CONSTANTS, FUNCTIONS

_LONGEST_PRODUCT = 40  # letters in one word
_WHOLE_WORDS = {"abs2", "expm1", "pmax", "pmin", "fmax", "fmin"}  # abs2x is abs(2x)
_LONGEST_FIRST = sorted({*FUNCTIONS, "pi"} - _WHOLE_WORDS, key=len, reverse=True)
_ON_VECTORS = ("sum", "prod", "norm", "dot", "mean", "linalg")
_LOOK_LIKE_PRODUCTS = ("acot", "asec", "acsc", "acoth", "asech", "acsch", "isqrt", "rsqrt", "re")
_NICKNAMES = {"eps": "ε", "lam": "λ"}
# Nobody brackets a lone factor, so these follow a function's name: (x), (x, y), ^2(x) and {(x)}.
_ARGUMENTS = re.compile(r"(POWER (NUMBER|OPEN NUMBER CLOSE) )?(\{ )?\( NAME (CLOSE|COMMA)")


@dataclass(frozen=True)
class Scope:
    """The letters that a text may hold."""

    variables: Collection[str] = ()
    given: Collection[str] = ()  # parameters that have a value
    closed: bool = True  # there are no others

    def __contains__(self, name: str) -> bool:
        return name in self.variables or name in self.given


def resolve(tokens: Sequence[Token], scope: Scope, dialect: Dialect) -> list[Token]:
    """Turns words into FUNCTION, CONSTANT and NAME tokens."""
    resolved: list[Token] = []
    from_zero = Dialect.FROM_ZERO in dialect
    at = 0
    while at < len(tokens):
        token, at = tokens[at], at + 1
        if token.kind in ("WORD", "COMMAND"):
            [after] = window(tokens, at, 1)
            *pieces, last = _read_word(_respelt(token, scope), scope, after)
            if last.kind == "FUNCTION":
                last = last._replace(text=function_meant(last, token.text, after, dialect))
            elif last.kind == "NAME" and last.text.isalpha():
                index, length = _index(last.text, window(tokens, at, 3), scope, from_zero)
                last, at = last._replace(text=last.text + index), at + length
            resolved += [*pieces, last]
        elif token.kind == "INDEX":  # the base of a logarithm
            resolved += [token.as_("UNDER", "_"), token._replace(kind="NUMBER")]
        else:
            resolved.append(token)
    constants = {*CONSTANTS, *["E"] * _is_eulers(resolved, scope, dialect)}
    for i, token in enumerate(resolved):
        if token.kind == "NAME" and not scope.closed and Dialect.LITERAL not in dialect:
            _check_is_factor(resolved, i, scope, dialect)
        if token.kind != "NAME" or token.text in scope:
            continue
        if token.text in constants:
            resolved[i] = token.as_("CONSTANT", token.text.lower())
        elif scope.closed:
            raise _unknown(token, scope)
    return resolved


def _respelt(word: Token, scope: Scope) -> Token:
    """In an answer, eps may stand for ε, and k for K."""
    if scope.closed and word.text not in scope:
        for name in (_NICKNAMES.get(word.text, ""), word.text.swapcase() * word.text.isascii()):
            if name in scope:
                return word._replace(text=name)
    return word


def _is_eulers(tokens: Sequence[Token], scope: Scope, dialect: Dialect) -> bool:
    """Whether E is e, as in E^x. In E x^2, or among other capitals, it is a parameter."""
    places = [i for i, token in enumerate(tokens) if token[:2] == ("NAME", "E")]
    if not places or "E" in scope:
        return False
    around = [window(tokens, i - 1, 6) for i in places]
    if scope.closed or Dialect.MATHEMATICA in dialect:
        return True
    if any(after.kind == "POWER" and not _is_numeral(rest) for _, _, after, *rest in around):
        return True
    if any(token.kind == "NAME" and token.text in "ABCDF" for token in tokens):
        return False
    for before, letter, after, *_ in around:
        is_followed = after.kind not in ("", "SIGN", "COMMA", "CLOSE", "BAR", "POWER")
        if before.text == "/" or not is_followed:
            raise ValueError(
                f"E at position {letter.position} is ambiguous: it may be 2.718… or a parameter. "
                f"Write e for the number. For a parameter, give E a value or use another letter."
            )
    return False


def _is_numeral(exponent: Sequence[Token]) -> bool:
    kinds = [token.kind for token in exponent]
    return kinds[0] == "NUMBER" or (exponent[0].text in "⁽{" and kinds[1:] == ["NUMBER", "CLOSE"])


def _check_is_factor(tokens: Sequence[Token], at: int, scope: Scope, dialect: Dialect) -> None:
    """Refuse a letter that would be read as a factor, though its writer meant something else."""
    earlier, before, name, opener, *rest = window(tokens, at - 2, 8)
    is_free = name.text not in scope
    inside = " ".join(token.kind for token in rest)
    is_tight = opener.text in ("(", "[") and not opener.gap and name.text not in CONSTANTS
    holds_letter = inside.startswith(("NAME CLOSE", "NAME COMMA"))
    outline = " ".join(
        token.text if token.text == "(" or (token.text == "{" and i == 0) else token.kind
        for i, token in enumerate(window(tokens, at + 1, 8))
    )
    # In log_a(x) and sin^n(x) the bracket is the function's.
    is_part = before.kind == "UNDER" or (earlier.kind, before.kind) == ("FUNCTION", "POWER")
    is_called = _ARGUMENTS.match(outline) and not is_part and name.text not in CONSTANTS
    is_exponent = before.kind == "POWER" or (earlier.kind, before.text) == ("POWER", "{")
    other = ""
    if is_free and (is_called or (is_tight and name.text == "Γ")):
        other = "a function that is not known here"
    elif is_tight and (
        inside == "NUMBER COMMA NUMBER CLOSE"
        or (opener.text == "[" and re.match("(NAME|(SIGN )?NUMBER) CLOSE", inside))
        or (name.text in scope.variables and holds_letter and rest[0].text not in scope)
    ):
        other = "a vector with an index that cannot be used here"
    elif name.text == "T" and is_free and is_exponent:
        other = "a transpose, though vectors must be written out"
    elif name.text == "I" and is_free and Dialect.MATHEMATICA in dialect:
        other = "the imaginary unit"
    if other:
        raise ValueError(
            f"{name.text[:20]} at position {name.position} is ambiguous: it may stand for a "
            f"number, or for {other}. For a number, put * after it or use another letter."
        )


def _index(letter: str, after: Sequence[Token], scope: Scope, from_zero: bool) -> tuple[str, int]:
    """The index in x₁, x[1] or MATLAB's x(1), and the number of tokens that it takes."""
    opener, digits, closer = after
    if opener.kind == "INDEX":
        return opener.text, 1
    if digits.kind == "NUMBER" and digits.text.isdigit():
        brackets = opener.text + closer.text
        if letter in scope.variables and f"{letter}1" in scope.variables:
            if brackets in ("[]", "()"):
                return str(int(digits.text) + (from_zero and brackets == "[]")), 3
        elif (
            brackets == "[]"
            and not opener.gap
            and letter not in (*scope.variables, *scope.given, *CONSTANTS)
        ):
            return digits.text, 3
    return "", 0


def _read_word(token: Token, scope: Scope, after: Token) -> list[Token]:
    word, lower, called = token.text, token.text.lower(), after.kind == "OPEN"
    for name in (word, GREEK.get(word, word)):
        if name in scope or (name in ("y0", "z0") and not scope.closed):
            return [token.as_("NAME", name)]
    if lower in _LOOK_LIKE_PRODUCTS and called and word[0] not in scope:
        raise ValueError(
            f"{word} at position {token.position} is ambiguous: it may be a function that is not "
            f"known here, or a product. Write the function out, or {word[0]}*{word[1:]}."
        )
    if lower in FUNCTIONS and not (re.fullmatch("[fp]m(ax|in)", lower) and word[0] in scope):
        return [token.as_("FUNCTION", lower)]
    known = [letter in scope for letter in word]
    if lower in ABBREVIATIONS and not all(known) and (called or not any(known)):
        return [token.as_("FUNCTION", ABBREVIATIONS[lower])]
    if token.kind == "WORD" and len(word) <= _LONGEST_PRODUCT:
        pieces = list(_pieces(token))
        if _is_product(pieces, scope.variables) and not (called and _is_misspelt(word, pieces)):
            return [pieces[0]._replace(gap=token.gap), *pieces[1:]]
    raise _unknown(token, scope)


def _pieces(token: Token) -> Iterator[Token]:
    """xsinx as x, sin, x."""
    word, at = token.text, 0
    while at < len(word):
        rest, position = word[at:], token.position + at
        known = next((name for name in _LONGEST_FIRST if rest.lower().startswith(name)), None)
        piece = known or re.findall(r"\D?\d*", rest)[0]
        if known == "pi":
            yield Token("NAME", "π", position)
        elif known:
            yield Token("FUNCTION", known, position)
        elif piece.isdigit():
            yield Token("NUMBER", piece, position)
        else:
            yield Token("NAME", piece, position)
        at += len(piece)


def _is_product(pieces: list[Token], variables: Collection[str]) -> bool:
    """Whether these are factors, as in xy, ax or sinx, and not the letters of some word."""
    names = [piece.text for piece in pieces if piece.kind == "NAME"]
    if any(len(name) > 1 and name[0] + "1" not in variables for name in set(names) - {*variables}):
        return False
    latin_parameters = [
        i
        for i, piece in enumerate(pieces)
        if piece.kind == "NAME"
        and re.fullmatch("[A-Za-df-z]", piece.text)
        and piece.text not in variables
    ]
    if len(pieces) == 1 or [piece.kind for piece in pieces] == ["FUNCTION", "NUMBER"]:
        return True
    if not any(name in variables or len(name) > 1 or not name.isascii() for name in names):
        # ae^x and bsin(x) aside, letters with no variable among them are a word: sine, ab.
        return len(pieces) == 2 and pieces[0].kind != "FUNCTION" and latin_parameters in ([], [0])
    return len(pieces) == 2 or all(
        i == 0 or pieces[i - 1].kind in ("FUNCTION", "NUMBER") for i in latin_parameters
    )


def _is_misspelt(word: str, pieces: list[Token]) -> bool:
    """Whether a word before a bracket, as in mex(x, 0) or exp2(x), is meant as a function."""
    return pieces[-1].kind == "NUMBER" or (
        len(word) > 2
        and not any(piece.kind == "FUNCTION" for piece in pieces)
        and bool(get_close_matches(word.lower(), FUNCTIONS, cutoff=0.65))
    )


def _unknown(token: Token, scope: Scope) -> ValueError:
    word, variables = token.text, scope.variables
    slips = [name for name in FUNCTIONS if sorted(name) == sorted(word.lower())]
    cutoff = 0.75 if scope.closed else 0.6  # an answer may hold plain words
    close = slips or get_close_matches(
        word.lower()[:_LONGEST_PRODUCT], [*FUNCTIONS, "pi"], 1, cutoff
    )
    if word in ("lg", "ld", "lb"):
        hint = "Books differ on its base: write log10 or log2."
    elif scope.closed and (len(word) < 3 or not close):
        hint = f"Use only {', '.join(variables)}." if variables else "Give a number."
    elif word in GREEK:
        hint = f"A parameter is one letter: write {GREEK[word]} or \\{word}."
    elif word in _ON_VECTORS:
        hint = "Write sums and norms out in full, as in x1^2 + x2^2."
    elif re.fullmatch(r"[A-W]\d{1,2}", word):
        hint = f"For a cell, write x or y. For a parameter, write {word[0]}_{word[1:]}."
    elif match := re.fullmatch(r"(\D)(\d{1,2})", word):
        hint = f"Did you mean {match[1]}^{match[2]}, or the parameter {match[1]}_{match[2]}?"
    elif close and len(word) > 2:
        hint = f"Did you mean {close[0]}?"
    elif len(word) <= 4 and token.kind == "WORD":
        hint = f"A parameter is one letter. For a product, write {'*'.join(word)}."
    else:
        hint = "A parameter is one letter, and functions have names such as sin, exp and sqrt."
    shown = word if len(word) <= 20 else word[:20] + "…"
    return ValueError(f"Unknown name '{shown}' at position {token.position}. {hint}")
