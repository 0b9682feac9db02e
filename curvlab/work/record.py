"""A student's work, as a set of dated entries. docs/work.md describes the format.

An event, such as an answer, is never replaced. Any other entry gives way to a later one about the
same thing. So merging is a union: its order does not matter, and no answer is lost to it.
"""

import json
import reprlib
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from curvlab._util.lesson_names import LONGEST_NAME
from curvlab.questions.keys import shown_item

FORMAT, VERSION = "curvlab-work", 1
LONGEST_TEXT = 4000
LAST_TIME = 4_102_444_800_000  # the year 2100, in milliseconds since 1970
_DEEPEST = 8


def _is_text(value: Any, longest: int = LONGEST_TEXT) -> bool:
    return isinstance(value, str) and len(value) <= longest


def _is_name(value: Any) -> bool:
    return _is_text(value, LONGEST_NAME)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _is_answer(value: Any) -> bool:
    return (
        isinstance(value, dict)
        and isinstance(value.get("right"), bool)
        and (_is_text(value.get("given")) or isinstance(value.get("given"), dict))
    )


def _is_place(value: Any) -> bool:
    return (
        isinstance(value, dict)
        and _is_name(value.get("section"))
        and _is_number(value.get("blocks"))
    )


# The kinds of entry, each with a test of its value.
EVENTS: dict[str, Callable[[Any], bool]] = {
    "answer": _is_answer,
    "hint": lambda value: type(value) is int and value > 0,
    "solution": lambda value: value is True,
    "skip": lambda value: value is True,
}
STATES: dict[str, Callable[[Any], bool]] = {
    "draft": _is_text,
    "lab": lambda value: isinstance(value, dict),
    "slider": _is_number,
    "place": _is_place,
    "questions": lambda value: isinstance(value, list) and all(map(_is_name, value)),
    "name": _is_name,
}


@dataclass(frozen=True)
class Entry:
    """One fact about an item, such as a question or a lab, in a lesson."""

    lesson: str
    item: str
    kind: str
    time: int
    value: Any

    @classmethod
    def of(cls, data: Any) -> "Entry":
        """From JSON, which is not trusted. A ValueError says what is wrong."""
        if not isinstance(data, dict):
            raise ValueError("is not an entry")
        for name in _FIELDS:
            if name not in data:
                raise ValueError(f'has no "{name}"')
        lesson, item, kind, when, value = (plain(data[name]) for name in _FIELDS)
        if not (_is_name(lesson) and _is_name(item)):
            raise ValueError("does not name its lesson and item")
        if not isinstance(kind, str) or not (fits := EVENTS.get(kind) or STATES.get(kind)):
            raise ValueError(f"is of an unknown kind, {reprlib.repr(kind)}")
        if type(when) is not int or not 0 <= when <= LAST_TIME:
            raise ValueError(f"has an impossible time, {reprlib.repr(when)}")
        if not fits(value):
            raise ValueError(f'has a value that no "{kind}" can have, {reprlib.repr(value)}')
        return cls(lesson, item, kind, when, value)

    @property
    def data(self) -> dict[str, Any]:
        """As JSON holds it."""
        return {name: getattr(self, name) for name in _FIELDS}

    @cached_property
    def rank(self) -> tuple[int, str]:
        """Later entries rank higher. The text settles a tie the same way on every machine."""
        return self.time, json.dumps(self.data, sort_keys=True)

    @property
    def slot(self) -> tuple[Any, ...]:
        """Of the entries with one slot, a record keeps the one that ranks highest."""
        return self.rank if self.kind in EVENTS else (self.lesson, self.item, self.kind)


_FIELDS = ("lesson", "item", "kind", "time", "value")


class Record:
    """All that one student has done in one course. It iterates from the oldest entry."""

    def __init__(self, course: str, entries: Iterable[Entry] = ()) -> None:
        self.course = course
        self._entries: dict[tuple[Any, ...], Entry] = {}
        self.add(entries)

    def add(self, entries: Iterable[Entry]) -> list[Entry]:
        """Merge these in, and return those that were news."""
        news = {}
        for entry in entries:
            held = self._entries.get(entry.slot)
            if held is None or entry.rank > held.rank:
                news[entry.slot] = self._entries[entry.slot] = entry
        return list(news.values())

    def note(self, lesson: str, item: str, kind: str, value: Any) -> Entry:
        """Add what has just happened. It comes last even if another machine's clock was fast."""
        earlier = self.about(lesson, item) + self.about(lesson, shown_item(item))
        after = max((entry.time + 1 for entry in earlier), default=0)
        when = min(max(time.time_ns() // 10**6, after), LAST_TIME)
        entry = Entry.of(dict(lesson=lesson, item=item, kind=kind, time=when, value=value))
        self.add([entry])
        return entry

    def about(self, lesson: str, item: str) -> list[Entry]:
        """The entries of one item, oldest first."""
        found = (e for e in self._entries.values() if e.item == item and e.lesson == lesson)
        return sorted(found, key=lambda entry: entry.rank)

    @property
    def name(self) -> str:
        """The student's, or nothing."""
        entry = self._entries.get(("", "", "name"))
        return " ".join(entry.value.split()) if entry else ""

    def as_text(self) -> str:
        """The file: an entry on each line, in ASCII, which no choice of code page can damage."""
        head = json.dumps({"format": FORMAT, "version": VERSION, "course": self.course})
        lines = ",\n".join(json.dumps(entry.data) for entry in self)
        return f'{head[:-1]}, "entries": [\n{lines}\n]}}\n'

    def __iter__(self) -> Iterator[Entry]:
        return iter(sorted(self._entries.values(), key=lambda entry: entry.rank))

    def __len__(self) -> int:
        return len(self._entries)


def plain(value: Any, depth: int = 0) -> Any:
    """`value` as it returns from a browser, which knows no tuples and cannot tell 2.0 from 2."""
    if depth > _DEEPEST:
        raise ValueError("is nested too deeply")
    if isinstance(value, dict):
        return {key: plain(value[key], depth + 1) for key in sorted(value)}
    if isinstance(value, list | tuple):
        return [plain(part, depth + 1) for part in value]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if not abs(value) <= sys.float_info.max:
        raise ValueError("holds a number that is not finite")
    return int(value) if abs(value) < 2**53 and value == int(value) else float(value)
