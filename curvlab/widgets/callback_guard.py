"""One lock for all widget work, and a way for a callback's error to be seen."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# JupyterLab may deliver widget messages on other threads, and matplotlib is not thread-safe.
LOCK = threading.RLock()
_log = logging.getLogger("curvlab")


@contextmanager
def guarded(show_error: Callable[[str], object]) -> Iterator[None]:
    """Hold the lock. An exception is logged and shown: otherwise no student would ever see it."""
    with LOCK:
        try:
            yield
        except Exception as error:
            _log.exception("A widget callback failed.")
            show_error(f"Something went wrong: {type(error).__name__}: {error}")
