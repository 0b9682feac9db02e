"""Cuts text into tokens, the same ones whichever program or page it was copied from."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

from curvlab.notation.alphabet import GREEK, on_keyboard
from curvlab.notation.tokens import Token

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾˙ᐟˣʸᶻⁿᵃᵇᵏᵖᵗʰ", "0123456789+-()./xyznabkpth")
_LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_LETTER = "A-Za-zΑ-Ωα-ω"
_FONT = r"""(?:math(?:rm|it|bf|sf|op|normal)|operatorname\*?|text(?:rm|it|bf)?|[mh]box
    |boldsymbol|bm|vec)"""
_SIZE = r"(?:left|right|[bB]igg?[lr]?)"
_BEGUN = r"(?:equation|align|aligned|gather|displaymath|eqnarray|split|multline|math)\*?"
# The first pattern that fits is taken. Those in lower case make no token, or several.
_PATTERNS = {
    "prompt": r"""\A\s*(?:>>>|>>|>(?=\s)|julia>|\(%[io][0-9]+\)
        | (?:In|Out)\s?\[[0-9]+\](?::=|=|:) | :*<math[^<>]{0,40}>)""",
    "space": r"\s+",
    "grouped": r"""(?<!\^)[1-9][0-9]{0,2}(?:(?:(?:\\,|[\u2009'_])[0-9]{3})+ | (?:\{,\}[0-9]{3}){2,})
            (?![0-9])(?:\.[0-9]+)?
        | [1-9][0-9]{0,2}(?:\.[0-9]{3}){2,}(?![0-9.])""",
    "numeral": r"""(?:[0-9]+(?:\{,\}[0-9]+|\.(?![*/^.])[0-9]*)?|\.[0-9]+)
        (?:[eE][-+]?[0-9]+ | (?:`[0-9.]*)?\*\^-?[0-9]+ | `[0-9][0-9.]*)?""",
    "COMMA": "[,;]",
    "ARROW": r"\|?-> | [↦→⟼]",
    "SIGN": "[-+]",
    "BAR_OPEN": r"\\left\s*\\?\| | \\l[vV]ert",
    "BAR_CLOSE": r"\\right\s*\\?\| | \\r[vV]ert",
    "sized": rf"\{{\s*\\{_SIZE}\s*(?P<delimiter>[][()|]|\\[{{}}|])\s*\}}",
    "styled": rf"\\{_FONT}\s*\{{(?P<inner>\s*\\?[A-Za-z][A-Za-z\s]*)\}}",
    "named": r"\\\[(?P<name>[A-Z][a-z]+|ExponentialE)\]",
    "subscript": rf"Subscript\[(?P<stem>[{_LETTER}]),\s*(?P<number>[0-9]+)\]",
    "matrix": r"\\begin\s*\{array\}\s*\{[lcr|\s]*\} | \\(?:begin|end)\s*\{(?:array|\w*matrix)\}",
    "ROW": r"\\\\(?:\[[0-9.]+(?:pt|ex|em|mm)\])? | \\cr\b",
    "R_FUNCTION": r"\\(?=\([\w\s,]{1,80}\)\s*[^\s=:\\])(?!(?s:.{0,2000}?)\\\))",
    "blank": rf"""```[a-z]*(?=\n) | [$`~] | \\[,;:!\s()\[\]] | </math>
        | \#(?![^\n]{{0,200}}&)[^\n]* | \(\*[^*]{{0,200}}\*\) | \\(?:begin|end)\s*\{{{_BEGUN}\}}
        | \\(?:label|tag|hspace)\{{[^{{}}]*\}} | \\(?:q?quad|thinspace|enspace)(?![A-Za-z])""",
    "nothing": rf"""\\(?:left|right)\s*\. | \{{\}} | [├┤] | ■8?
        | \\(?:{_SIZE}|{_FONT}|(?:display|text|script)style|(?:no)?limits|nonumber|notag|boxed
            |rm|it|bf|[pb]?matrix)(?![A-Za-z])
        | (?:np|numpy|jnp|math|Math|sp|sympy|torch|Base)\.(?=[A-Za-z])
        | (?<=[a-z0-9]{{2}})\.(?=\() | (?<=\s)\.(?=[-+])""",
    "digit_fraction": r"\\[dtc]?frac\s*(?P<top>[0-9])\s*(?P<bottom>[0-9])?",
    "maxima": r"%(?:e|pi)\b",
    "WORD": rf"[{_LETTER}][{_LETTER}0-9]*",
    "command": r"\\[A-Za-z]+",
    "index": rf"""_[0-9]+ | _\{{\s*[0-9]+\s*\}} | _\([0-9]+\s*\) | [₀-₉]+
        | (?<=[{_LETTER}])(?:\[\[[0-9]+\]\]|[⟦〚][0-9]+[⟧〛])""",
    "vulgar": "[¼-¾⅐-⅞] | [⁰¹²³⁴-⁹]{1,9}/[₀-₉]+",
    "raised": f"[{''.join(map(chr, _RAISED))}]+",
    "POWER": r"\.?\^ | \*\*",
    "TIMES": r"// | \.?[*/]",
    "OPEN": r"[(\[〖⟨⌈⌊] | \\?\{",
    "CLOSE": r"[)\]〗⟩⌉⌋] | \\?\}",
    "BAR": r"\\?\| | ‖",
    "IMPLIES": "==?> | [⇒⟹⇔∴]",
    "EQUALS": ":?= | ≔ | <-",
    "ABOUT": "[≈≃≅≐]",
    "ROOT": "[√∛∜]",
    "UNDER": "_",
    "CELL": "&",
    "PERCENT": r"\\?%",
    "MARK": "(?s:.)",  # it may have a meaning round a formula, but has none inside
}
_TOKEN = re.compile("|".join(f"(?P<{k}>{v})" for k, v in _PATTERNS.items()), re.VERBOSE)
_COMMANDS = {
    **dict.fromkeys(("cdot", "times", "ast"), ("TIMES", "*")),
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), ("FRACTION", r"\frac")),
    **dict.fromkeys(("vert", "Vert", "mid"), ("BAR", "|")),
    **dict.fromkeys(("mapsto", "to", "rightarrow"), ("ARROW", "↦")),
    **dict.fromkeys(("approx", "simeq", "cong", "doteq", "sim"), ("ABOUT", "≈")),
    **dict.fromkeys(("Rightarrow", "implies", "iff", "therefore"), ("IMPLIES", "⇒")),
    **dict.fromkeys(("dots", "ldots"), ("MARK", "…")),
    **{
        side + name: (kind, bracket)
        for name, pair in dict(brace="{}", brack="[]", angle="⟨⟩", ceil="⌈⌉", floor="⌊⌋").items()
        for side, kind, bracket in zip("lr", ("OPEN", "CLOSE"), pair, strict=True)
    },
    "coloneqq": ("EQUALS", "="),
    "div": ("TIMES", "/"),
    "over": ("OVER", r"\over"),
    "sqrt": ("LATEX_ROOT", r"\sqrt"),
    "root": ("LATEX_ROOT", r"\root"),
    "exponentiale": ("CONSTANT", "e"),
    **{name: ("WORD", letter) for name, letter in GREEK.items()},
}
_TYPESET_TIMES = (*"×·⋅∙•✕", r"\times")
_GAPS = ("", " ", "\t", "\n")  # of several in a row, the last in this order counts


def scan(text: str, limit: int) -> list[Token]:
    """The tokens of at most `limit` characters. Words are still whole, and bars undecided."""
    if not isinstance(text, str):
        raise TypeError(f"Text is wanted, not {type(text).__name__}.")
    if len(text) > limit:
        raise ValueError(f"The text has {len(text):,} characters; the limit is {limit:,}.")
    typed, text = text, on_keyboard(text)
    start = _end_of_echo(text)
    tokens, gap = [], ""
    for kind, piece, position in _scan(text[start:], start + 1):
        if kind == "space":
            gap = max(gap, piece, key=_GAPS.index) if gap else piece
        else:
            # A typeset sign is kept, since the exponent after it may have been flattened.
            is_typeset = kind == "TIMES" and typed.startswith(_TYPESET_TIMES, position - 1)
            tokens.append(Token(kind, "×" if is_typeset else piece, position, gap))
            gap = ""
    return tokens


def _end_of_echo(text: str) -> int:
    """A formula copied off a Wikipedia page comes twice: as bare characters, then as LaTeX."""
    start = max(text.find(r"{\displaystyle"), text.find(r"{\textstyle"), 0)
    echo, source = text[:start].strip(), text[start:].partition("style")[2]
    if not echo or "\\" in echo or "^" in echo or echo[-1] in "+-*/=(":
        return 0
    bare = re.sub(r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+", "", source)
    least, shown, most = (Counter(re.findall("[A-Za-z0-9]", part)) for part in (bare, echo, source))
    return start if least and least <= shown <= most else 0


def _scan(text: str, first_position: int) -> Iterator[tuple[str, str, int]]:
    for match in _TOKEN.finditer(text):
        kind, piece, position = str(match.lastgroup), match.group(), first_position + match.start()
        if kind.isupper():
            yield kind, piece, position
        elif kind == "numeral":  # Mathematica writes 1.5`20*^-3
            if not piece.replace(".", "").isdigit():
                piece = re.sub("`[0-9.]*", "", piece).replace("*^", "e").replace("{,}", ",")
            yield "NUMBER", piece, position
        elif kind == "space":
            yield kind, "\n" if "\n" in piece else "\t" if "\t" in piece else " ", position
        else:
            yield from _spelt_out(match, position)


def _spelt_out(match: re.Match[str], position: int) -> Iterator[tuple[str, str, int]]:
    kind, text = match.lastgroup, match.group()
    if kind == "blank":
        yield "space", " ", position
    elif kind == "grouped":
        yield "NUMBER", re.sub(r"\D" if text.count(".") > 1 else r"[^\d.]", "", text), position
    elif kind in ("styled", "sized"):
        inner = "inner" if kind == "styled" else "delimiter"
        yield from _scan(match[inner], position + match.start(inner) - match.start())
    elif kind in ("command", "named"):
        name = text[1:] if kind == "command" else match["name"].lower()
        yield *_COMMANDS.get(name, ("COMMAND", name)), position
    elif kind == "subscript":
        yield from (("WORD", match["stem"], position), ("INDEX", match["number"], position))
    elif kind == "matrix":
        yield ("OPEN", "[", position) if "begin" in text else ("CLOSE", "]", position)
    elif kind == "maxima":
        yield "CONSTANT", GREEK.get(text[1:], "e"), position
    elif kind == "index":
        yield "INDEX", re.sub(r"\D", "", text.translate(_LOWERED)), position
    elif kind == "raised":
        yield from (("POWER", "^", position), ("OPEN", "⁽", position))
        yield from _scan(text.translate(_RAISED), position)
        yield "CLOSE", "⁾", position + len(text) - 1
    elif kind in ("vulgar", "digit_fraction"):
        yield "FRACTION", text, position
        parts = match.group("top", "bottom")
        if kind == "vulgar":
            parts = tuple(re.split("[⁄/]", unicodedata.normalize("NFKC", text)))
        yield from (("NUMBER", part, position) for part in parts if part)
