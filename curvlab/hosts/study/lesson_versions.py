"""What a student is handed, and how to know it again after Jupyter has run and saved it."""

import hashlib
import json
import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from curvlab._util.atomic_write import write_whole
from curvlab.page.notebooks import as_text

RECORD = ".curvlab.json"
# Checks hold the answers, and the advice on starting is for other set-ups.
WITHHELD = {"check", "how-to-start"}


@dataclass(frozen=True)
class Edition:
    """A file as it was handed out: a digest of its bytes or, for a notebook, of each cell."""

    whole: str = ""
    cells: tuple[str, ...] | None = None

    @classmethod
    def of(cls, name: str, content: bytes) -> "Edition":
        """Outputs, metadata and blank cells do not count, since Jupyter makes those by itself."""
        if (notebook := as_notebook(name, content)) is None:
            return cls(digest(content))
        return cls(cells=tuple(filter(None, map(cell_digest, notebook.cells))))


def as_notebook(name: str, content: bytes) -> NotebookNode | None:
    """None for another kind of file, and for a damaged notebook."""
    if not name.lower().endswith(".ipynb"):
        return None
    # nbformat fails in many ways on JSON of the wrong shape, and warns of what it mends.
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        notebook = nbformat.convert(nbformat.reader.reads(as_text(content)), 4)
        if all(
            isinstance(cell.source + cell.cell_type, str) and isinstance(tags_of(cell), set)
            for cell in notebook.cells
        ):
            return notebook
    return None


def for_student(name: str, content: bytes) -> bytes:
    """The file as it is handed out."""
    if (notebook := as_notebook(name, content)) is None:
        return content
    notebook.cells = [cell for cell in notebook.cells if not WITHHELD & tags_of(cell)]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.execution_count = None
    return f"{nbformat.v4.writes(notebook)}\n".encode(errors="backslashreplace")


def tags_of(cell: dict[str, Any]) -> set[str]:
    return set(cell.get("metadata", {}).get("tags", []))


def cell_digest(cell: dict[str, Any]) -> str:
    """Of all that a person writes in a cell. It is empty for a blank one."""
    source, attachments = cell["source"].replace("\r\n", "\n").rstrip(), cell.get("attachments")
    written = [cell["cell_type"], source, sorted(attachments or {})]
    return digest(json.dumps(written).encode())[:16] if source or attachments else ""


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_record(folder: Path) -> dict[str, Edition]:
    """What was handed out there. Without a readable record, any file that differs is an edit."""
    try:
        return _editions((folder / RECORD).read_bytes())
    except (FileNotFoundError, ValueError):
        return {}


def write_record(folder: Path, record: dict[str, Edition]) -> None:
    entries = {name: each.whole or each.cells for name, each in record.items()}
    write_whole(folder / RECORD, json.dumps(entries, indent=1).encode())


@cache
def released() -> dict[str, Edition]:
    """The lessons of version 0.1.0, whose records hold only digests that any save outdates."""
    return _editions(Path(__file__).with_name("released_versions.json").read_bytes())


def _editions(content: bytes) -> dict[str, Edition]:
    entries = json.loads(content)
    return {
        name: Edition(entry) if isinstance(entry, str) else Edition(cells=tuple(map(str, entry)))
        for name, entry in (entries.items() if isinstance(entries, dict) else ())
        if isinstance(entry, str | list)
    }
