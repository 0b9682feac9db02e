"""The browser's side of the widgets."""

import re
from functools import cache
from pathlib import Path

_HERE = Path(__file__).parent
_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[\w./-]+\.js)";\n', re.MULTILINE)


@cache
def script(name: str) -> str:
    """A module with the modules that it imports pasted in, for anywidget loads a single text."""
    sources: dict[Path, str] = {}

    def include(path: Path) -> None:
        source = path.read_text(encoding="utf-8")
        for imported in _IMPORT.findall(source):
            include((path.parent / imported).resolve())
        sources[path] = _IMPORT.sub("", source)

    include((_HERE / name).resolve())
    return "\n".join(sources.values())


def classic_script(name: str) -> str:
    """The same, for a `<script>` that is no module."""
    source = script(name).replace("\nexport ", "\n")
    return f'(() => {{"use strict";\n{source}}})();'


def styles(*names: str) -> str:
    """These style sheets as one."""
    return "\n".join((_HERE / name).read_text(encoding="utf-8") for name in names)
