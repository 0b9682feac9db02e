"""LaTeX as MathML, which a browser sets at once, with no script, in any kind of notebook."""

import html
import re
from collections.abc import Callable
from functools import lru_cache
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from curvlab.notation.glossary import explanation

_TAG = re.compile(r"\\tag\{([^{}]*)\}")
_BEYOND = re.compile(r"\\begin\{(?![pbv]?matrix|cases)|\\(?:newcommand|def|label|eqref|href)\b")
_SCRIPTED = ("msub", "msup", "msubsup")
_ORDINARY = set("|‖/∇∂⊤*⟨⟩′″")  # TeX leaves no room round these, and a browser would
_PRIMES = set("′″‴")  # raised already, and a browser would shrink them to specks
_TIGHT = {"lspace": "0", "rspace": "0"}
_BREAKS = set("=≈≤≥<>+−⟶")
_OPENING = set("([{⟨,;=≈<>≤≥≠→⟶↦+−±·⋅×/")


@lru_cache(maxsize=1024)
def mathml(latex: str, display: bool = False, explained: bool = True) -> str | None:
    """None if it takes more than this can do. With `explained`, symbols carry their meanings."""
    if _BEYOND.search(latex):
        return None
    try:
        root = convert_to_element(_TAG.sub("", latex), display="block" if display else "inline")
    except Exception:  # the library's errors share no other base
        return None
    del root.attrib["xmlns"]
    for node in root.iter():
        # The library stores entities, and leaves `<` in \text as it is.
        node.text = node.text and html.unescape(node.text)
        if node.tag == "mi" and (node.text or "").startswith(("\\", "&")):
            return None
        if explained and node.tag == "mi" and (words := explanation(node.text or "")):
            node.set("data-explains", words)
    for node in list(root.iter("msup")):
        if node[1].text in _PRIMES:
            node.tag = "mrow"
    for node in root.iter("mover"):
        if node[1].tag == "mo":  # a dot or a hat keeps its size, and sits on its letter
            node.set("accent", "true")
    for row in root.iter():
        _space(row)
    for script in (part for node in root.iter() if node.tag in _SCRIPTED for part in node[1:]):
        for sign in script.iter("mo"):
            if not (sign.text or "").isalpha():
                sign.attrib |= _TIGHT
    if not display:
        return _written(root)
    # A browser never breaks a formula, so a displayed one comes in pieces that can wrap.
    clauses = "".join(
        f"<span>{''.join(_written(_piece(parts)) for parts in _cut(clause, _is_operator))}</span>"
        for clause in _cut(list(root[0]), _is_gap)
    )
    number = "".join(f"<small>({html.escape(tag)})</small>" for tag in _TAG.findall(latex))
    return f'<span class="curvlab-equation"><span>{clauses}</span>{number}</span>'


def _written(math: Element) -> str:
    return tostring(math, encoding="unicode", short_empty_elements=False)


def _cut(parts: list[Element], starts_piece: Callable[[Element], bool]) -> list[list[Element]]:
    """Never inside brackets or bars."""
    pieces: list[list[Element]] = [[]]
    depth = bars = 0
    for part in parts:
        if pieces[-1] and depth == 0 and bars % 2 == 0 and starts_piece(part):
            pieces.append([])
        if not _is_gap(part):
            pieces[-1].append(part)
        sign = _core(part).text
        depth += (sign in ("(", "[", "⟨", "{")) - (sign in (")", "]", "⟩", "}"))
        bars += sign == "|"
    return pieces


def _is_gap(part: Element) -> bool:
    return part.tag == "mspace" and part.get("width") == "2em"


def _is_operator(part: Element) -> bool:
    return part.tag == "mo" and part.text in _BREAKS and "lspace" not in part.attrib


def _piece(parts: list[Element]) -> Element:
    if parts and _is_operator(parts[0]):
        parts[0].set("form", "infix")
    math = Element("math", displaystyle="true")
    math.extend(parts)
    return math


def _space(row: Element) -> None:
    """The spacing that TeX would give."""
    parts = [part for part in row if part.tag != "mspace" and part.text != "\xa0"]
    for i, part in enumerate(parts):
        core = _core(part)
        before = _core(parts[i - 1]).text if i else None
        text = core.text or ""
        if text.isalpha() and len(text) > 1 and core.tag in ("mi", "mo"):  # ln, sin, diag
            after = _core(parts[i + 1]).text if i + 1 < len(parts) else "("
            core.tag = "mo"
            core.set("lspace", "0" if before is None or before in _OPENING else "0.17em")
            core.set("rspace", "0" if after in ("(", None) else "0.17em")
        elif core.tag == "mo":
            opens = i == 0 or before in _OPENING or _opens_bar(parts[:i])
            if text in _ORDINARY or (text in ("−", "+", "±") and opens):
                core.attrib |= _TIGHT
            if text in ("|", "‖") and "stretchy" not in core.attrib:
                core.set("stretchy", "false")


def _opens_bar(earlier: list[Element]) -> bool:
    bars = [_core(part).text == "|" for part in earlier]
    return bool(bars) and bars[-1] and sum(bars) % 2 == 1


def _core(part: Element) -> Element:
    return _core(part[0]) if part.tag in _SCRIPTED else part
