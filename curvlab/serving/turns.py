"""A queue for pages that are loading.

Thirty that share two cores all finish last. In turn, half of them are done in half the time.
"""

import asyncio
import os

from curvlab import rush

LONGEST_TURN = 3  # seconds, so that a slow lesson holds nobody up
AFTERMATH = LONGEST_TURN + 1  # a rush outlasts its queue by a turn and a first picture


class Turns:
    """First come, first served, one more at a time than there are cores.

    A page leaves its core idle while Jupyter waits for its kernel to fall silent.
    """

    def __init__(self, at_a_time: int = (os.cpu_count() or 1) + 1) -> None:
        self._free = asyncio.Semaphore(at_a_time)
        self._timers: dict[str, asyncio.TimerHandle] = {}
        self._calm: asyncio.TimerHandle | None = None

    async def begin(self, page: str) -> None:
        if queued := self._free.locked():
            self._prolong_rush()
        await self._free.acquire()
        if queued:
            self._prolong_rush()
        self._timers[page] = asyncio.get_running_loop().call_later(LONGEST_TURN, self.end, page)

    def end(self, page: str) -> None:
        """Harmless if it is not this page's turn."""
        if timer := self._timers.pop(page, None):
            timer.cancel()
            self._free.release()

    def _prolong_rush(self) -> None:
        rush.declare(True)
        if self._calm:
            self._calm.cancel()
        self._calm = asyncio.get_running_loop().call_later(AFTERMATH, rush.declare, False)
