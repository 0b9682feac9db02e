"""A folder of lessons as Voila sees it, and what its author should know of it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tornado.web import HTTPError

from curvlab.hosts import lesson_folder, warn
from curvlab.hosts.server import linked_files
from curvlab.page import notebooks
from curvlab.widgets.lab.link_address import PLAYGROUND


class Contents:
    """As much of Jupyter's contents manager as Voila uses. It gives out lessons alone."""

    def __init__(self, folder: Path) -> None:
        self.root_dir = str(folder)

    def get(self, path: str) -> dict[str, Any]:
        if (found := lesson_folder.locate(Path(self.root_dir), path)) is None:
            raise HTTPError(404)
        try:
            return {"type": "notebook", "path": path, "content": notebooks.read(found)}
        except notebooks.Unreadable as cause:
            warn(_complaint(path, cause))
            raise HTTPError(500) from None

    def file_exists(self, path: str) -> bool:
        """Voila would copy any file that exists into the page. A picture can be fetched."""
        return False


def faults(folder: Path) -> Iterator[str]:
    for name in notebooks.in_folder(folder):
        try:
            notebook = notebooks.read(folder / name)
        except notebooks.Unreadable as cause:
            yield _complaint(name, cause)
            continue
        yield from linked_files.dead_links(folder, name)
        if name == PLAYGROUND and not any("follow_links" in c.source for c in notebook.cells):
            yield f"copied links open {name}, so it needs a lab with follow_links=True."


def _complaint(name: str, cause: notebooks.Unreadable) -> str:
    return f"cannot serve {name}: {cause}"
