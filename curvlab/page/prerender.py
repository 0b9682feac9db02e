"""The program that runs lessons with no reader, and writes down their outputs."""

import json
import multiprocessing
import os
import signal
import sys
import time
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import Any

import ipywidgets
import psutil
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from curvlab._util import processes
from curvlab.page import notebooks, outline, prerendered
from curvlab.widgets.cards.card_base import CardBase
from curvlab.widgets.figure_base import FigureBase
from curvlab.widgets.output_metadata import WIDGET
from curvlab.widgets.recording import record
from curvlab.widgets.work.work_session import WorkSession, kept_by

SECONDS_PER_LESSON = 120


class _Shell(InteractiveShell):
    def enable_gui(self, gui: object = None) -> None:
        """`%matplotlib inline` asks for this, and there is no window to serve."""


def new_shell(folder: Path, backend: str) -> InteractiveShell:
    """IPython with no kernel, for the notebooks in `folder`. `backend` is matplotlib's."""
    os.environ["MPLBACKEND"] = backend
    sys.path.append(str(folder))
    return _Shell.instance(config=Config(HistoryManager={"enabled": False}))


def prerender(notebook: Path, file: Path) -> None:
    """Write nothing unless every cell runs."""
    os.environ["VOILA_KERNEL_ID"] = "prerender"
    shell = new_shell(notebook.parent, backend="module://matplotlib_inline.backend_inline")
    cells: prerendered.Outputs = []
    work = WorkSession()  # which numbers twin questions as a kernel will
    for cell in outline.shown_cells(notebooks.read(notebook)):
        with capture_output() as shown, kept_by(work):
            if cell.cell_type == "code":
                shell.display_trap.hook = sys.displayhook  # so a cell's last value is captured too
                result = shell.run_cell(cell.source)
                if error := result.error_before_exec or result.error_in_exec:
                    which = f"the cell that begins {cell.source.strip().splitlines()[0]!r}"
                    sys.exit(f"{prerendered.FAILED} {which} raised {type(error).__name__}: {error}")
        printed = [{"output_type": "stream", "name": "stdout", "text": shown.stdout}]
        outputs = [{"output_type": "display_data", "data": each.data} for each in shown.outputs]
        cells.append(printed * bool(shown.stdout) + outputs)
    # Only now, since a later cell may set a lab.
    recordings, numbers = {}, count()
    for output in chain.from_iterable(cells):
        if isinstance(widget := _widget_of(output), CardBase):
            output["card"] = {"help": "", **widget.state, **widget.content}
        elif isinstance(widget, FigureBase):
            number = next(numbers)
            with suppress(ValueError):  # a map that these settings do not allow
                recordings[f"{number}"], recordings[f"{number}-stops"] = record(widget)
    prerendered.write(file, cells, recordings)


def _widget_of(output: dict[str, Any]) -> object:
    view = output.get("data", {}).get(WIDGET)
    find = ipywidgets.widget_serialization["from_json"]
    return view and find(f"IPY_MODEL_{view['model_id']}", None)


def _work(parent: int, notebook: Path, file: Path) -> None:
    processes.end_with_parent(parent)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # the server reads the parent's output
    prerender(notebook, file)


def main(files: dict[str, str], server: psutil.Process) -> None:
    """Each lesson has a process of its own, which gives way to any student's. Prints exit codes."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    if hasattr(os, "nice"):
        os.nice(15)
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    for name, file in files.items():
        arguments = os.getpid(), Path(name).absolute(), Path(file)
        worker = context.Process(target=_work, args=arguments)
        deadline = time.monotonic() + SECONDS_PER_LESSON
        try:
            worker.start()
            while worker.is_alive() and time.monotonic() < deadline:
                if not server.is_running():
                    return
                worker.join(0.2)
        finally:
            worker.kill()
            worker.join()
        print(worker.exitcode, flush=True)


if __name__ == "__main__":
    main(json.loads(sys.argv[1]), psutil.Process(int(sys.argv[2])))
