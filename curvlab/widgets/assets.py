"""The browser's side of the widgets."""

import re
from functools import cache
from pathlib import Path

STATIC = Path(__file__).parent / "static"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


@cache
def script(name: str) -> str:
    """A module with the modules that it imports pasted in, for anywidget loads a single text."""
    sources: dict[str, str] = {}

    def include(name: str) -> None:
        source = text(name)
        for imported in _IMPORT.findall(source):
            include(imported)
        sources[name] = _IMPORT.sub("", source)

    include(name)
    return "\n".join(sources.values())


def text(name: str) -> str:
    """A static file."""
    return (STATIC / name).read_text(encoding="utf-8")
