"""Reading a file of work: strict about what it says, lenient about how it was saved."""

import json
import re
import reprlib
from collections.abc import Callable
from typing import Any

from curvlab.work.record import FORMAT, VERSION, Entry, Record

LARGEST_FILE = 2_000_000
TOO_LARGE = f"It is larger than {LARGEST_FILE // 10**6} MB, which is the limit for a file of work."
_FOREIGN = "It is not a file of curvlab work. Choose the one that “My work” saved."
# A string, perhaps one that never closes, or a blank that JSON does not allow between strings.
_STRING_OR_BLANK = re.compile(r'("(?:[^"\\]|\\.?)*+"?)|[\xa0\u200b\u202f\ufeff]', re.DOTALL)
_LINE_BREAK = re.compile(r"[\r\n]+")
_QUOTED_LINE = re.compile(r"^(?:> ?)+", re.MULTILINE)
_OPENING = re.compile(r'\{\s*"(?:format|version|course|entries)"')


def read_record(
    content: bytes, course: str, warn: Callable[[str], object] = lambda _: None
) -> Record:
    """The work in a file, or a ValueError for its owner. `warn` hears of any guess that is made."""
    if len(content) > LARGEST_FILE:
        raise ValueError(TOO_LARGE)
    if not content.strip():
        raise ValueError("It is empty.")
    if not mentions_work(content):
        raise ValueError(_FOREIGN)
    if content.startswith(rb"{\rtf"):
        raise ValueError("It was saved as rich text. Save it again as plain text.")
    data = _parse(_decode(content, warn), warn)
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise ValueError(_FOREIGN)
    version = data.get("version")
    if not isinstance(version, int | float) or version is True or not version >= VERSION:
        raise ValueError("It is damaged: it has no version number.")
    if version > VERSION:
        raise ValueError(f"It has format {reprlib.repr(version)}, which needs a newer curvlab.")
    if not isinstance(data.get("course"), str) or not isinstance(data.get("entries"), list):
        raise ValueError("It is damaged: its course or its entries are missing.")
    if data["course"] != course:
        raise ValueError(f"It belongs to the course “{data['course'][:80]}”, not to “{course}”.")
    return Record(course, (_entry(n, each) for n, each in enumerate(data["entries"], 1)))


def mentions_work(content: bytes) -> bool:
    """Whether the format's name is in it, in any encoding."""
    return FORMAT.encode() in content.replace(b"\0", b"")


def _entry(number: int, data: Any) -> Entry:
    try:
        return Entry.of(data)
    except ValueError as fault:
        raise ValueError(f"It is damaged: entry {number} {fault}.") from None


def _decode(content: bytes, warn: Callable[[str], object]) -> str:
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise ValueError(f"It is damaged: part of it is not {encoding.upper()}.") from None
    warn("Some letters were not Unicode, and were read as Windows-1252: check its accents.")
    text = content.decode(errors="surrogateescape")  # which gives each stray byte b as 0xDC00 + b
    return text.translate({0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(256)})


def _parse(text: str, warn: Callable[[str], object]) -> Any:
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats, strict=False)
    try:
        text = _unmailed(text, warn)
        data, end = decoder.raw_decode(text, _start(text))
    except json.JSONDecodeError as fault:
        if not text[fault.pos :].strip() or fault.msg.startswith("Unterminated"):
            raise ValueError("It is damaged: its end is missing.") from None
        raise ValueError(f"It is damaged at line {fault.lineno}, column {fault.colno}.") from None
    except (ValueError, RecursionError):
        raise ValueError("It is damaged, and cannot be read as JSON.") from None
    # A signature may follow, but more work would be lost without a word.
    if '"kind"' in text[end:]:
        raise ValueError("It is damaged: more entries follow its end.")
    return data


def _unmailed(text: str, warn: Callable[[str], object]) -> str:
    """Without the curly quotes, hard blanks, quoting and line breaks that a mail program adds."""
    if f'"{FORMAT}"' not in text:
        text = re.sub("[“”„]", '"', text)
    text = _QUOTED_LINE.sub("", text)
    start, rejoined = _start(text), False

    def mend(match: re.Match[str]) -> str:
        nonlocal rejoined
        if match[1] is None:
            return " "
        first, *others = _LINE_BREAK.split(match[1])
        rejoined |= bool(others)
        return " ".join([first.rstrip(" "), *(line.strip(" ") for line in others)])

    mended = text[:start] + _STRING_OR_BLANK.sub(mend, text[start:])
    if rejoined:
        warn("Its lines had been wrapped, and were joined again with blanks.")
    return mended


def _start(text: str) -> int:
    """Where the JSON begins, after any greeting."""
    blank = len(text) - len(text.lstrip())
    opening = None if text.startswith(("{", "["), blank) else _OPENING.search(text)
    return opening.start() if opening else blank


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(data := dict(pairs)) < len(pairs):
        raise ValueError("A name comes twice.")
    return data
