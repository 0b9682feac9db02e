"""An event loop for Windows, whose `select` fails on more than 512 sockets: about 40 pages."""

import asyncio
import select
import selectors
import sys
import time
from selectors import EVENT_READ, EVENT_WRITE, SelectorKey

_BATCH = 500
# The longest that a socket waits while another batch is being watched.
_TURN_SECONDS = 0.005


def new_loop() -> asyncio.AbstractEventLoop:
    # Windows' other loop is no way out: Tornado and ZeroMQ give it a thread that calls `select`.
    return asyncio.SelectorEventLoop(BatchSelector() if sys.platform == "win32" else None)


class BatchSelector(selectors.SelectSelector):
    """Watches any number of sockets, a batch at a time."""

    def select(self, timeout: float | None = None) -> list[tuple[SelectorKey, int]]:
        keys = list(self.get_map().values())
        if len(keys) <= _BATCH:
            return super().select(timeout)
        batches = [keys[start : start + _BATCH] for start in range(0, len(keys), _BATCH)]
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while True:
            ready = [event for batch in batches for event in _ready(batch, 0)]
            remaining = deadline - time.monotonic()
            if ready or remaining <= 0:
                return ready
            _ready(batches[0], min(remaining, _TURN_SECONDS))


def _ready(keys: list[SelectorKey], timeout: float) -> list[tuple[SelectorKey, int]]:
    readers = [key.fd for key in keys if key.events & EVENT_READ]
    writers = [key.fd for key in keys if key.events & EVENT_WRITE]
    # Windows reports a connection that failed in the third list.
    readable, writable, failed = map(set, select.select(readers, writers, writers, timeout))
    writable |= failed
    events = (
        EVENT_READ * (key.fd in readable) | EVENT_WRITE * (key.fd in writable) for key in keys
    )
    return [(key, event) for key, event in zip(keys, events, strict=True) if event]
