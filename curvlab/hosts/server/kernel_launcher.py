"""The program behind a page's kernel, which does a lesson's slow first steps ahead of time.

With `-f FILE` it then becomes one kernel. With `--fork` it says that it is warm, reads connection
files from standard input, forks a kernel for each, and answers with the kernel's process id.
"""

import contextlib
import gc
import importlib
import json
import os
import signal
import sys

import ipywidgets
import numpy as np
from ipykernel.kernelapp import IPKernelApp

import curvlab
from curvlab._util.processes import end_with_parent
from curvlab.experiments.outcome import conduct
from curvlab.experiments.settings import Settings
from curvlab.pictures.lab import picture_of
from curvlab.widgets.live.encode_picture import Encoder

_OF_EVERY_KERNEL = "ipykernel.debugger", "IPython.core.debugger", "IPython.core.oinspect"


def warm_up() -> None:
    # A kernel sets this too late, as matplotlib reads it on import.
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    # A page has no debugger, and importing one is most of the work of starting a kernel.
    sys.modules["debugpy"] = None  # type: ignore[assignment]
    # Whatever fails here fails again in the lesson, whose page can show it.
    with contextlib.suppress(Exception):
        for name in dir(curvlab):
            getattr(curvlab, name)
        dir(curvlab.figures)  # imports every lesson's module
        # The first labs load the grammar of formulas, and fill sympy's caches.
        for phi in (curvlab.power(), "x^4 + 2(y - x)^2"):
            curvlab.Lab(phi).close()
            Encoder().picture(picture_of(conduct(Settings.of(phi))))
        for name in _OF_EVERY_KERNEL:
            importlib.import_module(name)
    # The collector would write to every object, and so copy memory that forks could share.
    gc.collect()
    gc.freeze()


def run_kernel(connection_file: str, **settings: int) -> None:
    # ipywidgets does this on import only if a kernel is already running.
    ipywidgets.register_comm_target()
    arguments = ["-f", connection_file, "--HistoryManager.enabled=False"]
    kernel = IPKernelApp.instance(**settings)
    kernel.initialize(arguments)
    # The author's modules come after Python's own and before installed ones, as in JupyterLab.
    installed = (i for i, entry in enumerate(sys.path) if entry.endswith("-packages"))
    sys.path.insert(next(installed, len(sys.path)), os.getcwd())
    kernel.start()


def fork_kernels() -> None:
    """Serve until standard input closes. The kernels end with this process."""
    answers = os.dup(sys.stdout.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    warm_up()
    os.write(answers, b"warm\n")
    parent = os.getpid()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Leaves no zombies.
    for line in sys.stdin:
        if os.fork() == 0:
            end_with_parent(parent)
            os.setsid()
            os.write(answers, b"%d\n" % os.getpid())
            os.close(answers)
            os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            np.random.seed()  # noqa: NPY002 (or every student would draw the same numbers)
            run_kernel(json.loads(line), parent_handle=parent)
            return


if __name__ == "__main__":
    if sys.argv[1] == "--fork":
        fork_kernels()
    else:
        warm_up()
        run_kernel(sys.argv[2])
