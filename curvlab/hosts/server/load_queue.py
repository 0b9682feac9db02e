"""A queue for pages that are loading.

Thirty that share two cores all finish last. In turn, half of them are done in half the time.
"""

import asyncio
import os

LONGEST_TURN = 3  # seconds, so that a slow lesson holds nobody up


class LoadQueue:
    """First come, first served, one more at a time than there are cores.

    A page leaves its core idle while Jupyter waits for its kernel to fall silent.
    """

    def __init__(self, at_a_time: int = (os.cpu_count() or 1) + 1) -> None:
        self._free = asyncio.Semaphore(at_a_time)
        self._timers: dict[str, asyncio.TimerHandle] = {}

    @property
    def is_crowded(self) -> bool:
        """Whether a page that came now would have to wait."""
        return self._free.locked()

    async def begin(self, page: str) -> None:
        await self._free.acquire()
        self._timers[page] = asyncio.get_running_loop().call_later(LONGEST_TURN, self.end, page)

    def end(self, page: str) -> None:
        """Harmless if it is not this page's turn."""
        if timer := self._timers.pop(page, None):
            timer.cancel()
            self._free.release()
