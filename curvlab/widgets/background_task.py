"""Work done in slices on the kernel's event loop, so that every message still gets a turn."""

import asyncio
import math
import time
from collections.abc import Callable, Iterator
from typing import ClassVar

from curvlab.widgets.callback_guard import guarded

SLICE = 0.025  # seconds of work before the kernel looks for messages again
BREATH = 0.001
PATIENCE = 0.05  # how long work that can wait steps aside for work that cannot
AT_ONCE = 0.25  # seconds for which `run` keeps its caller waiting


class BackgroundTask:
    """One piece of work at a time: starting another cancels the first. It needs a kernel's loop."""

    _urgent_until: ClassVar[float] = 0.0

    def __init__(self, show_error: Callable[[str], object], *, can_wait: bool = False) -> None:
        self._show_error, self._can_wait = show_error, can_wait
        self._work: Iterator[object] | None = None

    @property
    def busy(self) -> bool:
        """Whether there is work left."""
        return self._work is not None

    def start(self, work: Iterator[object], delay: float = 0) -> None:
        """Begin `work` after `delay` seconds."""
        self._work = work
        self._schedule(work, delay)

    def run(self, work: Iterator[object]) -> None:
        """Begin `work` now. If it is quick, or there is no loop to go on with it, finish it."""
        self._work = work
        self._slice(work, AT_ONCE if _loop() else math.inf)
        if work is self._work:
            self._schedule(work, BREATH)

    def cancel(self) -> None:
        """Drop the work."""
        self._work = None

    def _schedule(self, work: Iterator[object], delay: float) -> None:
        if loop := _loop():
            loop.call_later(delay, self._take_turn, work)

    def _take_turn(self, work: Iterator[object]) -> None:
        if work is not self._work:
            return
        if self._can_wait and time.monotonic() < BackgroundTask._urgent_until:
            return self._schedule(work, PATIENCE)
        self._slice(work)
        if not self._can_wait:
            BackgroundTask._urgent_until = time.monotonic() + PATIENCE
        if work is self._work:
            self._schedule(work, BREATH)

    def _slice(self, work: Iterator[object], seconds: float = SLICE) -> None:
        with guarded(self._show_error):
            deadline, over = time.monotonic() + seconds, True
            try:
                while work is self._work and time.monotonic() < deadline:
                    next(work)
                over = False
            except StopIteration:
                pass
            finally:
                if over and work is self._work:
                    self._work = None


def _loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
