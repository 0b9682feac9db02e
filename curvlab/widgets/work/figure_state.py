"""Keeping where a student has left a lab, or a figure's slider."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from IPython import get_ipython

from curvlab.experiments.snapshots import identity, restored, snapshot
from curvlab.questions.keys import digest_key
from curvlab.widgets.background_task import BackgroundTask
from curvlab.widgets.lab.session import Session
from curvlab.widgets.work.work_session import current_work
from curvlab.work.record import Entry

REST = 0.2  # seconds, so that a drag is kept once


class SavedState:
    """A state that `read` gives as JSON and `write` puts back.

    It is known by how the lesson left it. So a cell that is edited starts afresh, as it says.
    """

    def __init__(
        self,
        kind: str,
        read: Callable[[], Any],
        write: Callable[[Any], object],
        show_error: Callable[[str], object],
        identity: str,
    ) -> None:
        self._kind, self._read, self._write = kind, read, write
        self._first = self._kept = read()
        self._resting = BackgroundTask(show_error)
        own = current_work()
        key = digest_key(kind, identity, own.keys)
        self._record = own.enrol(key, self._restore)

    def moved(self) -> None:
        """Keep the state once it is at rest, unless it is the lesson's code that moves it."""
        kernel = getattr(get_ipython(), "kernel", None)
        if not kernel or kernel.get_parent().get("msg_type") != "execute_request":
            self._resting.start(self._note(), REST)

    def close(self) -> None:
        """The widget is gone."""
        self._resting.cancel()
        self._record.close()

    def _note(self) -> Iterator[None]:
        if (state := self._read()) != self._kept:
            self._kept = state
            self._record.note(self._kind, state)
        yield

    def _restore(self, entries: list[Entry]) -> None:
        state = next((entry.value for entry in entries if entry.kind == self._kind), self._first)
        if state != self._kept:
            with suppress(ValueError):  # it is from a lab that this one only resembles
                self._write(state)
                self._kept = self._read()


def keep_settings(session: Session) -> SavedState:
    """Keep a lab's settings from now on."""
    first = session.settings

    def restore(data: Any) -> None:
        with session.busy():  # a long formula takes a second to read
            session.adopt(first if data == snapshot(first) else restored(data, first))

    kept = SavedState(
        "lab", lambda: snapshot(session.settings), restore, session.show_error, identity(first)
    )
    session.listeners.append(lambda _: kept.moved())
    return kept
