"""Whether pages are queueing to load. The server says so with a file, and its kernels look."""

import os
from contextlib import suppress
from pathlib import Path

SIGN = "CURVLAB_RUSH"  # the variable that names the file


def is_on() -> bool:
    """Never, in a kernel that `curvlab` did not start."""
    return os.path.exists(os.environ.get(SIGN, ""))


def declare(on: bool) -> None:
    """Tell every kernel of this server."""
    if name := os.environ.get(SIGN):
        if on:
            with suppress(OSError):  # its folder is made again when the next kernel starts
                Path(name).touch()
        else:
            Path(name).unlink(missing_ok=True)
