"""Work that was pasted into a web page, and the student's name in a damaged file."""

import json
import re
from contextlib import suppress
from html.parser import HTMLParser

from curvlab.work.record import FORMAT, Entry, Record

_QUOTED_FORMAT = re.compile(f'["“”„]{FORMAT}["“”„]')
_NAME = re.compile(r'"kind":\s*"name",\s*"time":\s*\d+,\s*"value":\s*("(?:[^"\\]|\\.){0,2000}")')


def pasted_work(page: bytes) -> bytes:
    """The text of a platform's text entry, if it holds work, and otherwise nothing."""
    parser = _Text()
    with suppress(AssertionError):  # which is how the parser objects to <![ and the like
        parser.feed(_decoded(page))
        parser.close()
    text = "".join(parser.pieces)
    return text.encode() if _QUOTED_FORMAT.search(text) else b""


def name_only(content: bytes, course: str) -> Record:
    """A record with just the name that was typed, if that can still be read."""
    with suppress(ValueError):
        if match := _NAME.search(_decoded(content)):
            name = json.loads(match[1], strict=False)
            entry = Entry.of(dict(lesson="", item="", kind="name", time=0, value=name))
            return Record(course, [entry])
    return Record(course)


def _decoded(content: bytes) -> str:
    try:
        return content.decode()
    except UnicodeDecodeError:
        encoding = json.detect_encoding(content)
        return content.decode("cp1252" if encoding == "utf-8" else encoding, "replace")


class _Text(HTMLParser):
    _NOT_PASTED = ("title", "h1", "script", "style")

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._skipping = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._skipping |= tag in self._NOT_PASTED
        if tag in ("br", "p", "div"):
            self.pieces.append("\n")

    def handle_endtag(self, tag: str) -> None:
        self._skipping &= tag not in self._NOT_PASTED

    def handle_data(self, data: str) -> None:
        if not self._skipping:
            self.pieces.append(data)
