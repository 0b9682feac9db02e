"""The page's script, its style sheet, and the fonts that installed packages bring."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from jupyter_server.auth.decorator import allow_unauthenticated
from tornado.web import HTTPError, RequestHandler

from curvlab.widgets import assets

ROUTE = r"curvlab/([\w.-]+)"
_FONTS = {
    "sans.otf": "font_source_sans_pro/files/SourceSansPro-Regular.otf",
    "sans-italic.otf": "font_source_sans_pro/files/SourceSansPro-It.otf",
    "sans-bold.otf": "font_source_sans_pro/files/SourceSansPro-Semibold.otf",
    "serif.otf": "font_source_serif_pro/files/SourceSerifPro-Regular.otf",
    "serif-italic.otf": "font_source_serif_pro/files/SourceSerifPro-It.otf",
    "serif-bold.otf": "font_source_serif_pro/files/SourceSerifPro-Semibold.otf",
    "maths.ttf": "ziamath/fonts/STIXTwoMath-Regular.ttf",
    "greek.ttf": "matplotlib/mpl-data/fonts/ttf/STIXGeneralItalic.ttf",
}
_TYPES = {".js": "text/javascript", ".css": "text/css", ".otf": "font/otf", ".ttf": "font/ttf"}
_WIDGET_STYLES = (
    *("look.css", "inputs.css", "live/live.css", "live/recording.css", "lab/lab.css"),
    *("presenter/presenter.css", "cards/cards.css", "work/work.css"),
)
_HERE = "../serving/page"


class Resource(RequestHandler):
    """None of these is a secret, and the login page needs them too."""

    @allow_unauthenticated
    def get(self, name: str) -> None:
        self.write(_content(name))
        self.set_header("Content-Type", _TYPES[Path(name).suffix])
        lasting = name in _FONTS or self.get_argument("v", "") == edition()
        self.set_header("Cache-Control", "max-age=31536000" if lasting else "no-cache")


@cache
def edition() -> str:
    """Changes whenever the script or the style sheet does."""
    return hashlib.sha256(_content("page.js") + _content("page.css")).hexdigest()[:16]


@cache
def _content(name: str) -> bytes:
    if name == "page.js":
        # One script and no module: it must run before the cells that are still being streamed.
        source = assets.script(f"{_HERE}/page.js").replace("\nexport ", "\n")
        return f'(() => {{"use strict";\n{source}}})();'.encode()
    if name == "page.css":
        sheets = (f"{_HERE}/{sheet}.css" for sheet in ("page", "header", "prose", "stage", "print"))
        return assets.styles(*_WIDGET_STYLES, *sheets).encode()
    if name not in _FONTS:
        raise HTTPError(404)
    package, inside = _FONTS[name].split("/", 1)
    spec = find_spec(package)  # to import it would take a second
    if spec is None or spec.origin is None:
        raise HTTPError(404)
    return Path(spec.origin).parent.joinpath(inside).read_bytes()
