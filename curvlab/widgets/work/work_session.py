"""The kernel's copy of a student's record, and the widgets that have a part in it."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from IPython import get_ipython

from curvlab._util.lesson_names import (
    COURSE_VARIABLE,
    FOLDER_VARIABLE,
    UNNAMED,
    course_of,
    lesson_name,
)
from curvlab.questions.kinds import Exercise
from curvlab.widgets.output_metadata import is_served
from curvlab.widgets.work.channel import Channel
from curvlab.work.file_store import FileStore
from curvlab.work.record import EVENTS, Entry, Record


@dataclass(frozen=True)
class Asked:
    """An exercise in its place."""

    exercise: Exercise
    lab: Any
    from_bank: bool
    counts: bool  # towards the lesson's progress


@dataclass(eq=False)
class WidgetRecord:
    """One widget's part of the record. `restore` makes the widget show these entries."""

    work: "WorkSession"
    key: str
    restore: Callable[[list[Entry]], object]
    asked: Asked | None = None
    shown: list[Entry] = field(default_factory=list)

    def note(self, kind: str, value: Any) -> None:
        """Keep what the student has just done."""
        self.shown.append(self.work.note(self.key, kind, value))

    def close(self) -> None:
        """Free the key for the widget that takes this one's place."""
        if self in self.work.widgets:
            self.work.widgets.remove(self)


class WorkSession:
    """The store is the truth, and this is a copy: so what is forgotten there never comes back.

    With `unnamed`, it also has what is kept for its widgets under `UNNAMED`.
    """

    def __init__(self, course: str = "", lesson: str = "", unnamed: bool = False) -> None:
        self.lesson, self.record, self._unnamed = lesson, Record(course), unnamed
        self.widgets: list[WidgetRecord] = []
        self.channel: Channel | None = None

    def connect(self, file_store: FileStore | None) -> "WorkSession":
        """Keep the work in that file, or else in the browser."""
        self.channel = Channel(self.record.course, self.lesson, file_store, self.adopt)
        return self

    @property
    def keys(self) -> set[str]:
        """Those in use."""
        return {widget.key for widget in self.widgets}

    def enrol(
        self, key: str, restore: Callable[[list[Entry]], object], asked: Asked | None = None
    ) -> WidgetRecord:
        """Give a widget its part of the record, and any work that is already known."""
        widget = WidgetRecord(self, key, restore, asked, self.record.about(self.lesson, key))
        self.widgets.append(widget)
        if self.channel and self._unnamed:
            self.channel.items = sorted(self.keys)
        if widget.shown:
            restore(widget.shown)
        return widget

    def note(self, item: str, kind: str, value: Any) -> Entry:
        """Add an entry, and with it the list of questions if that has changed."""
        news = [self.record.note(self.lesson, item, kind, value)]
        about_lesson = self.record.about(self.lesson, "")
        listed = [key for entry in about_lesson if entry.kind == "questions" for key in entry.value]
        asked = [each.key for each in self.widgets if each.asked and each.asked.counts]
        # In a notebook, the cells further down may not have been run yet.
        questions = list(dict.fromkeys(asked if is_served() else [*listed, *asked]))
        if questions != listed:
            news.append(self.record.note(self.lesson, "", "questions", questions))
        if self.channel:
            self.channel.keep(news)
        return news[0]

    def adopt(self, entries: Iterable[Entry], wholly: bool) -> None:
        """Take the store's entries. Unless `wholly`, another tab moves no lab and no typed text."""
        if self._unnamed:
            entries = (
                replace(e, lesson=self.lesson) if e.lesson == UNNAMED and e.item else e
                for e in entries
            )
        self.record = Record(self.record.course, entries)
        # Labs first, since a challenge's verdict depends on where its lab stands.
        for widget in sorted(self.widgets, key=lambda widget: widget.asked is not None):
            shown, kept = widget.shown, self.record.about(self.lesson, widget.key)
            widget.shown = kept
            if wholly or _events(kept) != _events(shown) or (shown and not kept):
                widget.restore(kept)


def _events(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.kind in EVENTS]


_sessions: list[WorkSession] = []


def current_work() -> WorkSession:
    """This kernel's. Outside a kernel nothing is kept, so each widget has one of its own."""
    shell = get_ipython()
    if not _sessions and hasattr(shell, "kernel"):
        # Earlier releases knew no name in VS Code, so work there may be under UNNAMED too.
        in_vs_code = shell.user_ns.get("__vsc_ipynb_file__")
        in_jupyter = os.environ.get("JPY_SESSION_NAME")
        notebook = Path(in_vs_code or in_jupyter or UNNAMED).absolute()
        unnamed = bool(in_vs_code) or not in_jupyter
        begin(course_of(notebook.parent), lesson_name(notebook.name), unnamed)
    return _sessions[-1] if _sessions else WorkSession()


def begin(course: str, lesson: str, unnamed: bool = False) -> None:
    """Say which lesson this kernel runs. A served page does so before its first cell."""
    folder, course = os.environ.get(FOLDER_VARIABLE), os.environ.get(COURSE_VARIABLE, course)
    file_store = FileStore(Path(folder), course) if folder else None
    _sessions.append(WorkSession(course, lesson, unnamed).connect(file_store))


@contextmanager
def kept_by(other: WorkSession) -> Iterator[WorkSession]:
    """Widgets that are made meanwhile enrol with `other`."""
    _sessions.append(other)
    try:
        yield other
    finally:
        _sessions.remove(other)
