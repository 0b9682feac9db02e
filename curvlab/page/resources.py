"""The page's style sheet, and the fonts that installed packages bring."""

from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

from curvlab.widgets import assets

FONTS = {
    "sans.otf": "font_source_sans_pro/files/SourceSansPro-Regular.otf",
    "sans-italic.otf": "font_source_sans_pro/files/SourceSansPro-It.otf",
    "sans-bold.otf": "font_source_sans_pro/files/SourceSansPro-Semibold.otf",
    "serif.otf": "font_source_serif_pro/files/SourceSerifPro-Regular.otf",
    "serif-italic.otf": "font_source_serif_pro/files/SourceSerifPro-It.otf",
    "serif-bold.otf": "font_source_serif_pro/files/SourceSerifPro-Semibold.otf",
    "maths.ttf": "ziamath/fonts/STIXTwoMath-Regular.ttf",
    "greek.ttf": "matplotlib/mpl-data/fonts/ttf/STIXGeneralItalic.ttf",
}
_WIDGET_STYLES = (
    *("theme.css", "inputs.css", "live/live.css", "live/recording.css", "lab/lab.css"),
    *("presenter/presenter.css", "cards/cards.css", "work/work.css"),
)
_HERE = "../page/browser"


@lru_cache(maxsize=32)
def content(name: str) -> bytes | None:
    if name == "page.css":
        sheets = (f"{_HERE}/{sheet}.css" for sheet in ("page", "header", "prose", "stage", "print"))
        return assets.styles(*_WIDGET_STYLES, *sheets).encode()
    if name not in FONTS:
        return None
    package, inside = FONTS[name].split("/", 1)
    spec = find_spec(package)  # to import it would take a second
    if spec is None or spec.origin is None:
        return None
    return Path(spec.origin).parent.joinpath(inside).read_bytes()
