"""Run notebooks and store their outputs, with a still picture in place of each widget.

python tools/refresh_lessons.py [NOTEBOOK ...]      (by default, all of lessons/)
"""

import argparse
import base64
import contextlib
import io
import re
import subprocess
import sys
from collections.abc import Generator
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from PIL import Image

LESSONS = Path(__file__).resolve().parents[1] / "lessons"
MAX_BYTES = 600_000
CELL_SECONDS = 120
WIDGET = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


class Unfit(Exception):
    """The notebook cannot be stored as it is."""


def run_cells(notebook: NotebookNode, folder: Path) -> Generator[NotebookNode, None, None]:
    """Run the code cells in a new kernel of this Python, and yield each with its new outputs."""
    # With nowhere to look for kernels, "python3" is this Python and no other of that name.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook,
        manager,
        timeout=CELL_SECONDS,
        record_timing=False,
        coalesce_streams=True,
        shutdown_kernel="immediate",
    )
    with client.setup_kernel(cwd=str(folder), cleanup_kc=True, stderr=subprocess.DEVNULL):
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type == "code":
                client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
                yield cell


def refresh(path: Path) -> int:
    """Store fresh outputs and return the file's size. If anything fails, the file is untouched."""
    notebook = nbformat.read(path, as_version=4)
    with contextlib.closing(run_cells(notebook, path.parent)) as cells:
        for cell in cells:
            for output in cell.outputs:
                _make_still(output, cell)
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = nbformat.from_dict({"tags": tags} if tags else {})
    content = _within_budget(notebook)
    partial = path.with_name(f".{path.name}.part")
    partial.write_bytes(content)
    partial.replace(path)
    return len(content)


def _make_still(output: NotebookNode, cell: NotebookNode) -> None:
    where = f"The cell\n{cell.source}\n"
    if output.get("name") == "stderr":
        raise Unfit(f"{where}wrote a warning or logged an error:\n{output.text}")
    data = output.get("data", {})
    if data.pop(WIDGET, None):
        if not data.keys() & {"image/png", "text/markdown"}:
            raise Unfit(f"{where}shows a widget that has no still picture or Markdown.")
        output.metadata.pop(WIDGET, None)
    if re.search(r" at 0x[0-9a-fA-F]+", output.get("text") or data.get("text/plain", "")):
        raise Unfit(f"{where}shows a memory address, which differs from run to run.")


def _within_budget(notebook: NotebookNode) -> bytes:
    """The notebook as a file, with its pictures as large as the budget lets them be."""
    pictures = [
        (output, Image.open(io.BytesIO(base64.b64decode(output.data["image/png"]))))
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if "image/png" in output.get("data", {})
    ]
    for scale in (1, 0.85, 0.7, 0.6, 0.5, 0.4):
        for output, picture in pictures:
            output.data["image/png"] = _compressed(picture, scale)
            output.metadata.setdefault("image/png", {"width": picture.width})
        content = f"{nbformat.writes(notebook)}\n".encode()
        if len(content) < MAX_BYTES:
            return content
    raise Unfit(f"It takes {len(content):,} bytes even with small pictures, of {MAX_BYTES:,}.")


def _compressed(picture: Image.Image, scale: float) -> str:
    """On white, so that dark pages can show it, and in 256 colours."""
    flat = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA"))
    size = max(1, round(scale * flat.width)), max(1, round(scale * flat.height))
    small = flat.convert("RGB").resize(size, Image.Resampling.LANCZOS)
    # Maximum coverage keeps the colours of thin lines, which a count of pixels would drop.
    palette = small.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    file = io.BytesIO()
    palette.save(file, "PNG", optimize=True)
    return base64.b64encode(file.getvalue()).decode()


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all of lessons/")
    failures = 0
    for path in parser.parse_args(arguments).notebooks or sorted(LESSONS.glob("*.ipynb")):
        try:
            print(f"{path.name}: {refresh(path) / 1000:.0f} kB")
        except (
            Unfit,
            CellExecutionError,
            CellTimeoutError,
            DeadKernelError,
            OSError,
            ValueError,
        ) as error:
            plain = re.sub(r"\x1b\[[\d;]*m", "", str(error))
            print(f"{path.name} is unchanged. {plain}", file=sys.stderr)
            failures += 1
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
