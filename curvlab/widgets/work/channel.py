"""A hidden widget that passes saved work between the browser, the kernel and the file."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any
from uuid import uuid4

import anywidget
import traitlets

from curvlab._util.lesson_names import UNNAMED
from curvlab.widgets import assets
from curvlab.widgets.callback_guard import guarded
from curvlab.work.file_store import FileStore
from curvlab.work.record import Entry, Record
from curvlab.work.record_file import LARGEST_FILE, read_record


class Channel(anywidget.AnyWidget):
    """With a file_store the kernel holds the store, and without one the browser does."""

    _esm = assets.script("work/channel.js")
    _css = assets.styles("theme.css", "work/work.css")

    facts = traitlets.Dict().tag(sync=True)
    # This notebook's questions and labs, if it may have work under UNNAMED.
    items: Any = traitlets.List(default_value=None, allow_none=True).tag(sync=True)

    def __init__(
        self,
        course: str,
        lesson: str,
        file_store: FileStore | None,
        adopt: Callable[[Iterable[Entry], bool], object],
    ) -> None:
        self.address = uuid4().hex  # by which a card finds this channel in the browser
        facts = {
            "id": self.address,
            "course": course,
            "lesson": lesson,
            "file": file_store.path.name if file_store else "",
            "largest": LARGEST_FILE,
        }
        super().__init__(facts=facts)
        self._course, self._file_store, self._adopt = course, file_store, adopt
        self.trouble = ""  # why the file is not being kept up
        self._waiting = Record(course)  # for the browser to send it back, or a disk to have room
        self._known = Record(course)  # what the file held when it could last be read
        self.on_msg(self._receive)
        if file_store:
            adopt(self._save(file_store), True)

    def keep(self, entries: list[Entry]) -> None:
        """Pass new entries on to the store."""
        if self._file_store:
            self._save(self._file_store, entries)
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
            entries = _valid_entries(message.get("entries", []))
            if kind == "read":
                content = bytes(buffers[0]) if buffers else b""
                self.send({"kind": "read", "ticket": ticket} | self._read(content))
            elif kind == "drop":
                self._drop(message["scope"])
            elif not self._file_store:
                self._adopt([*entries, *self._send_missing(entries)], message["wholly"])
            elif kind == "forget":
                report(self._erase(self._file_store, message["scope"]))
            else:
                record = self._save(self._file_store, entries)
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

    def _save(self, file_store: FileStore, add: Iterable[Entry] = ()) -> Record:
        """All the work, saved or not."""
        self._waiting.add(add)
        try:
            self._known = file_store.update(self._waiting) if self._waiting else file_store.read()
            self._waiting, self.trouble = Record(self._course), ""
        except (OSError, ValueError) as error:
            self.trouble = _explain(file_store, error)
        return Record(self._course, [*self._known, *self._waiting])

    def _erase(self, file_store: FileStore, scope: dict[str, Any]) -> str:
        """Why it could not be done, if it could not."""
        try:
            if scope["lesson"]:
                file_store.update([], partial(_covers, scope))
            else:
                file_store.erase()
        except (OSError, ValueError) as error:
            return _explain(file_store, error)
        self._drop(scope)
        return ""

    def _drop(self, scope: dict[str, Any]) -> None:
        """Let go of what has been erased, or it would be written again."""
        self._waiting, self._known = (
            Record(self._course, (entry for entry in held if not _covers(scope, entry)))
            for held in (self._waiting, self._known)
        )


def _covers(scope: dict[str, Any], entry: Entry) -> bool:
    """As in browser_store.js. An empty lesson stands for everything."""
    if scope.get("items") is not None and entry.lesson == UNNAMED:
        return entry.item in scope["items"]
    return scope["lesson"] in ("", entry.lesson)


def _explain(file_store: FileStore, error: OSError | ValueError) -> str:
    name = file_store.path.name
    if isinstance(error, ValueError):
        return f"{name} was left as it is. {error} Mend it or rename it."
    return f"{name} cannot be written: {error.strerror or 'another notebook holds it'}."


def _valid_entries(data: list[Any]) -> list[Entry]:
    """A browser's storage is open to other programs, and one bad entry must not cost the rest."""
    entries = []
    for each in data:
        with suppress(ValueError):
            entries.append(Entry.of(each))
    return entries
