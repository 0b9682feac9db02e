"""Work done in slices on the kernel's event loop, so that every message still gets a turn."""

import asyncio
import time
from collections.abc import Callable, Iterator
from typing import ClassVar

from curvlab.widgets.guard import guarded

SLICE = 0.025  # seconds of work before the kernel looks for messages again
BREATH = 0.001
PATIENCE = 0.05  # how long work that can wait steps aside for work that cannot
LONGEST_REST = 2


class Background:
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

    def cancel(self) -> None:
        """Drop the work."""
        self._work = None

    def _schedule(self, work: Iterator[object], delay: float) -> None:
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            return
        loop.call_later(delay, self._take_turn, work)

    def _take_turn(self, work: Iterator[object]) -> None:
        if work is not self._work:
            return
        if self._can_wait and time.monotonic() < Background._urgent_until:
            return self._schedule(work, PATIENCE)
        began, spent = time.monotonic(), time.process_time()
        self._slice(work)
        rest = _rest_after(time.monotonic() - began, time.process_time() - spent)
        if not self._can_wait:
            Background._urgent_until = time.monotonic() + PATIENCE
        if work is self._work:
            self._schedule(work, rest)

    def _slice(self, work: Iterator[object]) -> None:
        with guarded(self._show_error):
            deadline, over = time.monotonic() + SLICE, True
            try:
                while work is self._work and time.monotonic() < deadline:
                    next(work)
                over = False
            except StopIteration:
                pass
            finally:
                if over and work is self._work:
                    self._work = None


def _rest_after(elapsed: float, spent: float) -> float:
    """Long, if a slice had under a third of a core: a class's kernels would starve their server."""
    return min(20 * elapsed, LONGEST_REST) if spent < elapsed / 3 else BREATH
