"""What a page needs to know before any cell has run: its sections, and its place in the course."""

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any
from uuid import uuid4

from nbformat import NotebookNode

from curvlab._util.lesson_names import lesson_name
from curvlab.page import notebooks

HIDDEN_TAGS = frozenset({"jupyter-only", "check"})
TITLE = re.compile(r"^# +(.+?)[ #]*$", re.MULTILINE)
_HEADING_OR_FENCE = re.compile(r"^(```|~~~).*?^\1|^(?=#{1,2} )", re.MULTILINE | re.DOTALL)


def shown_cells(notebook: NotebookNode) -> Iterator[NotebookNode]:
    """The cells of a page. Prose is cut at each heading, where the picture may change."""
    for cell in notebook.cells:
        if not HIDDEN_TAGS.isdisjoint(cell.metadata.get("tags", ())):
            continue
        if cell.cell_type != "markdown":
            yield cell
            continue
        cuts = [found.start() for found in _HEADING_OR_FENCE.finditer(cell.source) if not found[1]]
        for start, end in zip([0, *cuts], [*cuts, None], strict=True):
            if source := cell.source[start:end].strip("\n"):
                piece = NotebookNode(cell, source=source)
                yield NotebookNode(piece, id=uuid4().hex) if "id" in cell else piece


def shown_prose(notebook: NotebookNode) -> Iterator[str]:
    return (cell.source for cell in shown_cells(notebook) if cell.cell_type == "markdown")


def title_of(notebook: NotebookNode, otherwise: str) -> str:
    """As plain text."""
    heading = next(filter(None, map(TITLE.search, shown_prose(notebook))), None)
    found = re.sub(r"[$*`\\]", "", heading[1]) if heading else otherwise
    return str(notebook.metadata.get("title", found))


def contents(folder: Path, name: str) -> dict[str, Any]:
    """Every page in `folder`, and those before and after the page `name`."""
    pages = [
        {
            "file": file,
            "lesson": lesson_name(file),
            "title": _saved_title(path, path.stat().st_mtime_ns),
            "here": file == name,
        }
        for file in notebooks.in_folder(folder)
        if (path := folder / file).is_file()
    ]
    place = next((i for i, page in enumerate(pages) if page["here"]), -2)
    neighbours = dict(enumerate(pages))
    return {
        "pages": pages,
        "previous": neighbours.get(place - 1),
        "next": neighbours.get(place + 1),
    }


@lru_cache(maxsize=256)
def _saved_title(path: Path, _edition: int) -> str:
    try:
        return title_of(notebooks.read(path), path.stem)
    except notebooks.Unreadable:  # a damaged neighbour must not spoil this page
        return path.stem
