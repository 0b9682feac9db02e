"""The way between a keeper and its store. It is a widget that is never shown."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any
from uuid import uuid4

import anywidget
import traitlets

from curvlab.names import UNNAMED
from curvlab.questions.record import Entry, Record
from curvlab.questions.record_file import LARGEST_FILE, read_record
from curvlab.questions.shelf import Shelf
from curvlab.widgets import assets
from curvlab.widgets.guard import guarded


class Channel(anywidget.AnyWidget):
    """With a shelf the kernel holds the store, and without one the browser does."""

    _esm = assets.script("work/channel.js")
    _css = assets.styles("look.css", "work/work.css")

    facts = traitlets.Dict().tag(sync=True)
    # This notebook's questions and labs, if it may have work under UNNAMED.
    items: Any = traitlets.List(default_value=None, allow_none=True).tag(sync=True)

    def __init__(
        self,
        course: str,
        lesson: str,
        shelf: Shelf | None,
        adopt: Callable[[Iterable[Entry], bool], object],
    ) -> None:
        self.address = uuid4().hex  # by which a card finds this channel in the browser
        facts = {
            "id": self.address,
            "course": course,
            "lesson": lesson,
            "file": shelf.path.name if shelf else "",
            "largest": LARGEST_FILE,
        }
        super().__init__(facts=facts)
        self._course, self._shelf, self._adopt = course, shelf, adopt
        self.trouble = ""  # why the file is not being kept up
        self._waiting = Record(course)  # for the browser to send it back, or a disk to have room
        self._known = Record(course)  # what the file held when it could last be read
        self.on_msg(self._receive)
        if shelf:
            adopt(self._shelve(shelf), True)

    def keep(self, entries: list[Entry]) -> None:
        """Pass new entries on to the store."""
        if self._shelf:
            self._shelve(self._shelf, entries)
        else:
            self._waiting.add(entries)
        self._send_entries("news", entries)

    def _send_entries(self, kind: str, entries: Iterable[Entry], ticket: str = "") -> None:
        data = [entry.data for entry in entries]
        self.send({"kind": kind, "entries": data, "trouble": self.trouble, "ticket": ticket})

    def _receive(self, _widget: Any, message: dict[str, Any], buffers: Any) -> None:
        """A message with a ticket is answered once the store has done it, or has failed to."""
        kind, ticket = message["kind"], message.get("ticket", "")

        def report(trouble: str) -> None:
            self.trouble = trouble
            self._send_entries("receipt", [], ticket)

        with guarded(report):
            entries = _sound(message.get("entries", []))
            if kind == "read":
                content = bytes(buffers[0]) if buffers else b""
                self.send({"kind": "read", "ticket": ticket} | self._read(content))
            elif kind == "drop":
                self._drop(message["scope"])
            elif not self._shelf:
                self._adopt([*entries, *self._send_missing(entries)], message["wholly"])
            elif kind == "forget":
                report(self._erase(self._shelf, message["scope"]))
            else:
                record = self._shelve(self._shelf, entries)
                if kind == "add":
                    self._send_entries("receipt", [], ticket)
                else:
                    self._send_entries("all", record, ticket)
                self._adopt(record, message.get("wholly", False))

    def _send_missing(self, stored: list[Entry]) -> list[Entry]:
        """News that the browser lacks: it was not listening yet, or the messages crossed."""
        # By time alone, as the browser merges. `Record.add` could win a tie, and resend for ever.
        times = {entry.slot: entry.time for entry in stored}
        missing = [entry for entry in self._waiting if entry.time > times.get(entry.slot, -1)]
        self._waiting = Record(self._course)
        if missing:
            self.keep(missing)
        return missing

    def _read(self, content: bytes) -> dict[str, Any]:
        notes: list[str] = []
        try:
            record = read_record(content, self._course, notes.append)
        except ValueError as problem:
            return {"problem": str(problem)}
        return {"entries": [entry.data for entry in record], "notes": notes}

    def _shelve(self, shelf: Shelf, add: Iterable[Entry] = ()) -> Record:
        """All the work, saved or not."""
        self._waiting.add(add)
        try:
            self._known = shelf.update(self._waiting) if self._waiting else shelf.read()
            self._waiting, self.trouble = Record(self._course), ""
        except (OSError, ValueError) as error:
            self.trouble = _explain(shelf, error)
        return Record(self._course, [*self._known, *self._waiting])

    def _erase(self, shelf: Shelf, scope: dict[str, Any]) -> str:
        """Why it could not be done, if it could not."""
        try:
            if scope["lesson"]:
                shelf.update([], partial(_covers, scope))
            else:
                shelf.erase()
        except (OSError, ValueError) as error:
            return _explain(shelf, error)
        self._drop(scope)
        return ""

    def _drop(self, scope: dict[str, Any]) -> None:
        """Let go of what has been erased, or it would be written again."""
        self._waiting, self._known = (
            Record(self._course, (entry for entry in held if not _covers(scope, entry)))
            for held in (self._waiting, self._known)
        )


def _covers(scope: dict[str, Any], entry: Entry) -> bool:
    """As in store.js. An empty lesson stands for everything."""
    if scope.get("items") is not None and entry.lesson == UNNAMED:
        return entry.item in scope["items"]
    return scope["lesson"] in ("", entry.lesson)


def _explain(shelf: Shelf, error: OSError | ValueError) -> str:
    if isinstance(error, ValueError):
        return f"{shelf.path.name} was left as it is. {error} Mend it or rename it."
    return f"{shelf.path.name} cannot be written: {error.strerror or 'another notebook holds it'}."


def _sound(data: list[Any]) -> list[Entry]:
    """A browser's storage is open to other programs, and one bad entry must not cost the rest."""
    entries = []
    for each in data:
        with suppress(ValueError):
            entries.append(Entry.of(each))
    return entries
