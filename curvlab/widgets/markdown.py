"""Markdown as HTML, for the page and for cards alike: formulas typeset, and terms explained."""

import html
import inspect
import re
from collections.abc import Collection

import mistune

from curvlab.experiments.registry import METHODS
from curvlab.notation import glossary
from curvlab.notation.mathml import mathml

TERMS = {method.term: method.meaning for method in METHODS.values()} | glossary.TERMS
_METHOD_OF = {method.term: name for name, method in METHODS.items()}
_TERM = re.compile(rf"\b(?:{'|'.join(f'({term})' for term in TERMS)})\b", re.IGNORECASE)
# Text in these is no prose, or already does something else when pointed at.
_OUTSIDE_PROSE = re.compile(
    r"(<(a|button|code|pre|math|script|style|h\d|summary)\b.*?</\2>|<[^>]*>|\$\$?.*?\$\$?)", re.S
)
_WITH_PUNCTUATION = re.compile(
    r'([(“]?)(<math display="inline">.*?</math>|<button\b.*?</button>)([,.;:?!)”’]*)', re.S
)
_LONE_SYMBOL = re.compile(
    r'<math display="inline">(?=<mrow><mi (data-explains="[^"]*")>.</mi></mrow>)'
)


def formula(latex: str, display: bool = False) -> str:
    """What MathML cannot do is left as LaTeX, for a page that has a typesetter of its own."""
    fence = "$$" if display else "$"
    return mathml(latex, display) or f"{fence}{html.escape(latex)}{fence}"


def finished(markup: str) -> str:
    """Punctuation stays with the formula before it, and the first use of a term explains itself."""
    seen: set[str] = set()

    def first(entry: str) -> bool:
        return entry not in seen and not seen.add(entry)  # type: ignore[func-returns-value]

    def term(found: re.Match[str]) -> str:
        entry = list(TERMS)[(found.lastindex or 1) - 1]
        name = _METHOD_OF.get(entry)
        facts = f' data-method="{name}" style="--own: var(--curvlab-{name})"' if name else ""
        if first(entry):
            facts += f' tabindex="0" data-explains="{html.escape(TERMS[entry])}"'
        return f"<span{facts}>{found[0]}</span>" if facts else found[0]

    def held_together(found: re.Match[str]) -> str:
        symbol = _LONE_SYMBOL.match(found[2])
        facts = f' tabindex="0" {symbol[1]}' if symbol and first(symbol[1]) else ""
        return f'<span class="curvlab-unbroken"{facts}>{found[0]}</span>'

    pieces = _OUTSIDE_PROSE.split(markup)
    del pieces[2::3]  # the names of the tags
    pieces[::2] = [_TERM.sub(term, text) for text in pieces[::2]]
    return _WITH_PUNCTUATION.sub(held_together, "".join(pieces))


def explanation_in(text: str) -> str:
    """What the first term in `text` means."""
    found = _TERM.search(text)
    return list(TERMS.values())[(found.lastindex or 1) - 1] if found else ""


class _Renderer(mistune.HTMLRenderer):
    def __init__(self, buttons: Collection[str]) -> None:
        super().__init__(escape=True)
        self.buttons = buttons

    def link(self, text: str, url: str, title: str | None = None) -> str:
        if url not in self.buttons:
            return super().link(text, url, title)
        return f'<button type="button" data-case="{html.escape(url)}">{text}</button>'

    def inline_math(self, text: str) -> str:
        return formula(text)

    def block_math(self, text: str) -> str:
        return formula(text, display=True)


def plain_html(markdown: str, buttons: Collection[str] = ()) -> str:
    convert = mistune.create_markdown(renderer=_Renderer(buttons), plugins=["math", "table"])
    return str(convert(inspect.cleandoc(markdown)))


def as_html(markdown: str, buttons: Collection[str] = ()) -> str:
    """HTML in the text is escaped. A link to a name in `buttons` becomes a button."""
    return finished(plain_html(markdown, buttons))


def as_label(markdown: str) -> str:
    """For a phrase on a button, which is never a list or a heading, whatever it starts with."""
    # A word in front keeps "1." and "-" from starting a block.
    markup = plain_html(f"x {' '.join(markdown.split())}")
    return markup.removeprefix("<p>x ").removesuffix("</p>\n")
