"""What stands before a formula and may name its variables: f(x, y) =, function(x), x ->."""

import re
from collections.abc import Sequence

from curvlab.notation.tokens import Token, split, unwrapped
from curvlab.notation.vocabulary import CONSTANTS, FUNCTIONS

# Heads are matched on an outline of the tokens, one character for each.
_OUTLINE = {"WORD": "w", "COMMAND": "w", "INDEX": "i", "OPEN": "(", "CLOSE": ")", "EQUALS": "="}
_OUTLINE |= {"ARROW": "→", "R_FUNCTION": "F"}
_KEYWORDS = {"lambda": "L", "def": "D", "return": "R", "function": "F", "Function": "F"}
_KEYWORDS |= dict.fromkeys(("min", "minimise", "minimize"), "M")
_GROUP = r"\((?:[^()]|" * 3 + r"\([^()]*\)" + r")*\)" * 3  # brackets, up to four deep
_SUBSCRIPT = rf"(?:i|_[wM]|_{_GROUP})"  # f_1, f_min, f_{\text{bowl}}
_MINIMISE = rf"M(?:_w|_{_GROUP}|(?![(_]))"  # min, min_x, \min_{x \in \mathbb{R}}
_NAME = rf"w(?:{_SUBSCRIPT}|\.w)*"
_NAMED = rf"(?:{_NAME}[=:])?"
_BARE = "(?P<names>(?:wi?[,;])*wi?)"
_ARGUMENT = r"(?:wi?(?:_\??w?|::?w(?:\(w\))?)?|\(w\))"  # x, x_, x: float, x::Vector{T}, {\bf x}
_LIST = rf"\((?P<names>(?:{_ARGUMENT}[,;])*{_ARGUMENT})\)"
_HEADS = [
    re.compile(pattern)
    for pattern in (
        rf"{_NAMED}[FL](?P<opener>\()\(?{_BARE}\)?,(?=.*\)$)(?![w,i]*\))",  # Function[{x, y}, …]
        rf"{_NAMED}[@F]{_LIST}",  # f = @(x, y), f <- function(x, y)
        rf"F{_NAME}{_LIST}",  # function f(x, y) … end
        rf"{_NAMED}L{_BARE}:",  # f = lambda x, y:
        rf"D{_NAME}{_LIST}(?:→w)?:(?=R)",  # def f(x, y): return
        rf"{_NAMED}{_LIST}→",  # (x, y) -> …
        rf"{_NAMED}{_BARE}→",
        rf"(?:{_MINIMISE}|w=)?(?:{_NAME})?{_LIST}=",  # f(x, y) =
        rf"(?:{_MINIMISE})?(?P<result>w){_SUBSCRIPT}?=",  # z =
        "(?P<result>w)i?:",  # f: in Maxima
        f"{_MINIMISE}|=",
    )
]


def split_off_head(tokens: list[Token]) -> tuple[list[str], list[Token]]:
    """The variables that a left side names, if any, and the formula after it."""
    outline = "".join(
        _KEYWORDS.get(token.text) or _OUTLINE.get(token.kind) or token.text[0] for token in tokens
    )
    match = next(filter(None, (pattern.match(outline) for pattern in _HEADS)), None)
    parts = match.groupdict() if match else {}
    body = tokens[match.end() if match else 0 : -1 if "opener" in parts else None]
    if outline.startswith("F") and body and body[-1].text == "end":
        body.pop()
    if re.search("→M$", outline):  # x² + y² → min
        del body[-2:]
    body = unwrapped(body)
    while body and body[0].text in ("return", ";"):
        body.pop(0)
    if not body:
        raise ValueError(f"Something is missing after position {tokens[-1].position}.")
    if match and "result" in parts:
        result = tokens[match.start("result")].text
        if outline[match.end() - 1] == ":" and len(result) == 1 and result not in "fghFφψ":
            raise ValueError(f"The colon after {result} is ambiguous. Write / to divide.")
        for token in body:
            if token.text == result:
                raise ValueError(f"{result} at position {token.position} is also the left side.")
    if match and "names" in parts:
        return _declared(tokens[slice(*match.span("names"))]), body
    return [], body


def _declared(tokens: Sequence[Token]) -> list[str]:
    texts = [token.text for token in tokens]
    end = texts.index(";") if ";" in texts else None  # f(x; a) lists its parameters after it
    arguments = [[t for t in part if t.kind != "OPEN"] for part in split(tokens[:end], ["COMMA"])]
    names = [
        letter.text + "".join(token.text for token in rest[:1] if token.kind == "INDEX")
        for letter, *rest in arguments
    ]
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"The left side names {name[:20]} twice.")
        if name in (*CONSTANTS, "pi") or name.lower() in FUNCTIONS:
            raise ValueError(f"{name} on the left side already has a meaning. Use another letter.")
    return names
