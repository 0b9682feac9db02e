"""The routes that give a page its script, its fonts and the recordings of its figures."""

import hashlib
from functools import cache
from pathlib import Path

from jupyter_server.auth.decorator import allow_unauthenticated
from jupyter_server.base.handlers import JupyterHandler
from tornado.web import HTTPError, RequestHandler, authenticated

from curvlab.page import prerendered, resources
from curvlab.widgets import assets

_TYPES = {".js": "text/javascript", ".css": "text/css", ".otf": "font/otf", ".ttf": "font/ttf"}
_served: dict[str, tuple[Path, Path]] = {}  # by edition: the notebook, and its prerendered file


@cache
def edition() -> str:
    """Changes whenever the script or the style sheet does."""
    return hashlib.sha256(repr([_script(), _content("page.css")]).encode()).hexdigest()[:16]


@cache
def _script() -> bytes:
    """One script and no module: it must run before the cells that are still being streamed."""
    return assets.classic_script("../hosts/server/browser/voila_page.js").encode()


def _content(name: str) -> bytes | None:
    return _script() if name == "page.js" else resources.content(name)


def recordings_address(notebook: Path) -> str:
    """Below the server's root. It holds no path, so it leads only to a page that was served."""
    if (file := prerendered.file_for(notebook)) is None:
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
        under_way = prerendered.is_under_way()
        if recording := prerendered.read(file, name):
            self.set_header("Content-Type", "application/octet-stream")
            self.set_header("Cache-Control", "private, max-age=31536000")
            self.write(recording)
            return
        prerendered.prepare(notebook.parent, [notebook.name])
        self.set_header("Cache-Control", "no-store")
        under_way = under_way or prerendered.is_under_way()
        self.set_status(202 if under_way and not file.exists() else 204)


class Resource(RequestHandler):
    """None of these is a secret, and the login page needs them too."""

    @allow_unauthenticated
    def get(self, name: str) -> None:
        if (content := _content(name)) is None:
            raise HTTPError(404)
        self.write(content)
        self.set_header("Content-Type", _TYPES[Path(name).suffix])
        lasting = name in resources.FONTS or self.get_argument("v", "") == edition()
        self.set_header("Cache-Control", "max-age=31536000" if lasting else "no-cache")


ROUTES = [
    (r"curvlab/([\w.-]+)", Resource),
    (r"curvlab/recordings/(\w+)/(\d+(?:-stops)?)(?:\.bin)?", Recordings),
]
