"""The program that runs lessons with no reader, and writes down how each opens."""

import base64
import io
import json
import multiprocessing
import os
import signal
import sys
import time
from pathlib import Path
from typing import Any

import ipywidgets
import psutil
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from PIL import Image
from traitlets.config import Config

from curvlab.serving import lessons, processes
from curvlab.serving.page import openings, outline
from curvlab.widgets.cards.prose import Prose
from curvlab.widgets.showpiece import Showpiece
from curvlab.widgets.work.keeper import Keeper, kept_by

PATIENCE = 120  # seconds for one lesson
WIDGET = "application/vnd.jupyter.widget-view+json"


def rehearse(notebook: Path, file: Path) -> None:
    """Write nothing unless every cell runs."""
    os.environ["VOILA_KERNEL_ID"] = "rehearsal"
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    sys.path.append(str(notebook.parent))
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    cells, keeper = [], Keeper()  # which numbers twin questions as a kernel will
    for cell in outline.shown_cells(lessons.read(notebook)):
        with capture_output() as shown, kept_by(keeper):
            if cell.cell_type == "code":
                shell.display_trap.hook = sys.displayhook  # so a cell's last value is captured too
                shell.run_cell(cell.source).raise_error()
        printed = [{"output_type": "stream", "name": "stdout", "text": shown.stdout}]
        outputs = [{"output_type": "display_data", "data": each.data} for each in shown.outputs]
        cells.append(printed * bool(shown.stdout) + outputs)
    # Only now, since a later cell may set a lab.
    openings.write(file, [[_with_poster(output) for output in outputs] for outputs in cells])


def _with_poster(output: dict[str, Any]) -> dict[str, Any]:
    data = output.get("data", {})
    if WIDGET in data:
        find = ipywidgets.widget_serialization["from_json"]
        widget = find(f"IPY_MODEL_{data[WIDGET]['model_id']}", None)
        if isinstance(widget, Prose):
            return output | {"card": {"help": "", **widget.state, **widget.content}}
        if isinstance(widget, Showpiece):
            stills = (_webp(poster._repr_png_()) for poster in widget._posters())
            return output | dict(zip(("still", "phone_still"), stills, strict=False))
    if png := data.get("image/png"):
        return output | {"still": _webp(base64.b64decode(png) if isinstance(png, str) else png)}
    return output


def _webp(png: bytes) -> str:
    file = io.BytesIO()
    Image.open(io.BytesIO(png)).save(file, "webp", quality=82)
    return f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}"


def _work(parent: int, notebook: Path, file: Path) -> None:
    processes.end_with_parent(parent)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # the server reads the parent's output
    rehearse(notebook, file)


def main(files: dict[str, str], server: psutil.Process) -> None:
    """Each lesson has a process of its own, which gives way to any student's. Prints exit codes."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    if hasattr(os, "nice"):
        os.nice(15)
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    for name, file in files.items():
        arguments = os.getpid(), Path(name).absolute(), Path(file)
        worker = context.Process(target=_work, args=arguments)
        deadline = time.monotonic() + PATIENCE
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
