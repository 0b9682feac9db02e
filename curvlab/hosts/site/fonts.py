"""The page's fonts, cut down to the characters that a course of mathematics may use."""

import io
from collections.abc import Iterator

from fontTools import subset
from fontTools.ttLib import TTFont

from curvlab.page import resources

# Latin, Greek, punctuation, and raised and lowered digits.
_TEXT = "20-17F, 370-3FF, 2010-205F, 2070-209F, 2190-2195, 2212, 2248, 2260, 2264-2265"
# Accents, letter-like symbols, arrows, operators, brackets, and bold and italic letters.
_MATHS = (
    "300-30C, 20D7, 2100-214F, 2190-21FF, 2200-22FF, 2308-230B, 27E8-27E9, 1D400-1D467, 1D6E2-1D71B"
)
_RANGES = {"maths.ttf": f"{_TEXT}, {_MATHS}", "greek.ttf": "1D703, 1D705"}


def web_font(name: str, used: str) -> bytes:
    """As WOFF, with any other characters that are in the text `used`."""
    font = TTFont(io.BytesIO(resources.content(name) or b""), recalcTimestamp=False)
    cutter = subset.Subsetter(
        subset.Options(hinting=False, name_IDs=[0, 13, 14], drop_tables=["FFTM"])
    )
    cutter.options.layout_features += ["tnum", "ssty", "dtls"]
    wanted = subset.parse_unicodes(_RANGES.get(name, _TEXT).replace(" ", ""))
    cutter.populate(unicodes=wanted, text="" if name == "greek.ttf" else used)
    cutter.subset(font)
    if "CFF " in font:  # the licence reserves the name for the whole font
        font["CFF "].cff.fontNames = ["curvlab"]
    font.flavor = "woff"
    font.save(file := io.BytesIO())
    return file.getvalue()


def licences() -> Iterator[str]:
    """Each font's own notice of copyright and licence."""
    for name, source in resources.FONTS.items():
        names = TTFont(io.BytesIO(resources.content(name) or b""))["name"]
        notices = filter(None, map(names.getDebugName, (0, 13, 14)))
        yield "\n\n".join([f"Part of the font {source.rpartition('/')[2]}", *notices])
