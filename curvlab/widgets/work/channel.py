"""The way between a keeper and its store. It is a widget that is never shown."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any
from uuid import uuid4

import anywidget
import traitlets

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
    trouble = traitlets.Unicode().tag(sync=True)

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
        self.send({"kind": "news", "entries": [entry.data for entry in entries]})

    def _receive(self, _widget: Any, message: dict[str, Any], buffers: Any) -> None:
        with guarded(lambda text: setattr(self, "trouble", text)):
            entries = _sound(message.get("entries", []))
            if message["kind"] == "read":
                self.send({"kind": "read"} | self._read(bytes(buffers[0]) if buffers else b""))
            elif not self._shelf:
                self._adopt([*entries, *self._send_missing(entries)], message["wholly"])
            elif message["kind"] == "add":
                self._adopt(self._shelve(self._shelf, entries), False)
            else:
                record = self._shelve(self._shelf, forget=message.get("forget"))
                self.send({"kind": "all", "entries": [entry.data for entry in record]})
                self._adopt(record, message["wholly"])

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

    def _shelve(self, shelf: Shelf, add: Iterable[Entry] = (), forget: str | None = None) -> Record:
        """All the work, saved or not. `forget` names a lesson, or is empty for everything."""

        def dropped(entry: Entry) -> bool:
            return forget in ("", entry.lesson)

        self._waiting = Record(self._course, (e for e in self._waiting if not dropped(e)))
        self._waiting.add(add)
        try:
            changed = self._waiting or forget is not None
            self._known = shelf.update(self._waiting, dropped) if changed else shelf.read()
            self._waiting, self.trouble = Record(self._course), ""
        except OSError as error:
            reason = error.strerror or "another notebook holds it"
            self.trouble = f"{shelf.path.name} cannot be written: {reason}."
        except ValueError as problem:
            self.trouble = f"{shelf.path.name} was left as it is. {problem} Mend it or rename it."
        return Record(self._course, [*self._known, *self._waiting])


def _sound(data: list[Any]) -> list[Entry]:
    """A browser's storage is open to other programs, and one bad entry must not cost the rest."""
    entries = []
    for each in data:
        with suppress(ValueError):
            entries.append(Entry.of(each))
    return entries
