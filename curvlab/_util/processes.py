"""Child processes that end with their parent, even if it is killed while they are busy or starting.

Only Linux offers this. Elsewhere each child watches its parent for itself.
"""

import ctypes
import os
import signal
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

_PR_SET_PDEATHSIG = 1
# Looked up here, since loading a library between fork and exec could deadlock.
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


def end_with_parent(parent: int) -> None:
    """For a process that `parent` has just forked from its main thread."""
    if _prctl:
        _prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:  # it has ended already
            os._exit(1)


def child_options() -> dict[str, Any]:
    """Keywords for `Popen` that do the same for a program."""
    return {"preexec_fn": partial(end_with_parent, os.getpid())} if _prctl else {}


def lower_priority(pid: int) -> None:
    """For good, since only root may raise it again. Windows is left alone."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, pid, 19)
            # A Linux desktop shares the processor among sessions first, and a kernel is one.
            Path(f"/proc/{pid}/autogroup").write_text("19")
