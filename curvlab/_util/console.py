"""Printing mathematics where the output has no ∇ or φ, as in a redirect on Windows."""

import codecs
import io
import sys
import unicodedata

_SPELLINGS = {"∇²": "hess ", "∇": "grad ", "−": "-", "–": "-", "…": "...", "·": "*", "∞": "inf"}
_SPELLINGS |= {"≤": "<=", "≥": ">=", "≈": "~", "→": "->", "⟨": "<", "⟩": ">", "√": "sqrt"}
_SPELLINGS |= {"λ": "lambda", "ᵃ": "^a", "²": "^2", "³": "^3", "±": "+-"}


def spell_out_on_stdout() -> None:
    """Where `print` would raise a UnicodeEncodeError it writes "grad phi". Nothing else changes."""
    stream = sys.stdout
    if not isinstance(stream, io.TextIOWrapper) or stream.closed:
        return
    if stream.errors in ("strict", "surrogateescape") and "utf" not in stream.encoding.lower():
        codecs.register_error("curvlab.spell", _spell)
        stream.reconfigure(errors="curvlab.spell")


def _spell(error: UnicodeError) -> tuple[str | bytes, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, start = error.object, error.start
    for symbol, spelling in _SPELLINGS.items():
        if text.startswith(symbol, start):
            return spelling, start + len(symbol)
    character = text[start]
    if "\udc80" <= character <= "\udcff":  # a byte of a file's name, as "surrogateescape" has it
        return character.encode("ascii", "surrogateescape"), start + 1
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower(), start + 1
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return plain or character.encode("ascii", "backslashreplace").decode(), start + 1
