"""The route that gives a page the recordings of its figures."""

from pathlib import Path

from jupyter_server.base.handlers import JupyterHandler
from tornado.web import HTTPError, authenticated

from curvlab.serving.page import openings

ROUTE = r"curvlab/recordings/(\w+)/(\d+(?:-stops)?)"
_served: dict[str, tuple[Path, Path]] = {}  # by edition: the notebook, and its prerendered file


def address(notebook: Path) -> str:
    """Below the server's root. It holds no path, so it leads only to a page that was served."""
    if (file := openings.file_for(notebook)) is None:
        return ""
    _served[file.stem] = notebook, file
    return f"curvlab/recordings/{file.stem}"


class Recordings(JupyterHandler):
    """Answers 202 while the lesson is being prerendered, and 204 if there is no such recording."""

    @authenticated
    def get(self, edition: str, name: str) -> None:
        if edition not in _served:
            raise HTTPError(404)
        notebook, file = _served[edition]
        # Asked first, so that a file which is finished in between is not missed.
        under_way = openings.is_under_way()
        if recording := openings.read(file, name):
            self.set_header("Content-Type", "application/octet-stream")
            self.set_header("Cache-Control", "private, max-age=31536000")
            self.write(recording)
            return
        openings.prepare(notebook.parent, [notebook.name])
        self.set_header("Cache-Control", "no-store")
        self.set_status(
            202 if (under_way or openings.is_under_way()) and not file.exists() else 204
        )
