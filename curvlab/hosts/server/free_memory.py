"""Handing freed memory back to the system."""

import ctypes
import gc
import sys


def release_memory() -> None:
    """Python frees cycles late, and glibc keeps what has been freed until it is asked."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
