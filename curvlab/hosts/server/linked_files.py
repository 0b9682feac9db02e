"""Which files beside the lessons are given out: pictures, and whatever a lesson links to."""

import os
import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from html import unescape
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

import mistune

from curvlab.hosts import lesson_folder
from curvlab.page import notebooks
from curvlab.page.outline import shown_prose

_PICTURES = {".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp"}
_SOURCES = {".ipynb", ".py", ".pyc", ".pyd", ".pyi", ".pyw", ".pyx"}
_REFERENCE = re.compile(
    r"""<\w[^<>]*?\s(?:href|src|data)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))""", re.IGNORECASE
)
_ELSEWHERE = re.compile(r"[a-z][a-z\d+.-]*:|/|$", re.IGNORECASE)
_as_html = mistune.create_markdown(escape=False, plugins=["math", "table"])


def is_given_out(folder: Path, name: str) -> bool:
    """So a list of marks or next week's solutions may lie in the folder unseen."""
    if _is_private(name):
        return False
    if PurePosixPath(name).suffix.lower() in _PICTURES:
        return True
    return any(name in _links(folder / lesson) for lesson in notebooks.in_folder(folder))


def all_linked(folder: Path) -> list[str]:
    """The files that some lesson links to, and that may be given out."""
    names = {name for lesson in notebooks.in_folder(folder) for name in _links(folder / lesson)}
    return sorted(name for name in names if not _is_private(name) and os.path.isfile(folder / name))


def dead_links(folder: Path, lesson: str) -> Iterator[str]:
    """What is wrong with each link from `lesson` that will lead nowhere."""
    for name in sorted(_links(folder / lesson)):
        if lesson_folder.locate(folder, name):
            continue
        if not os.path.isfile(folder / name):
            yield f"{lesson} links to {name}, which is missing."
        elif _is_private(name):
            yield (
                f"{lesson} links to {name}, but Python files, dotfiles, notebooks in subfolders "
                "and files outside the folder are never served."
            )


def tidy(name: str) -> str:
    """A path as a link may spell it, on Windows too, in one spelling."""
    return posixpath.normpath(name.replace("\\", "/"))


def _is_private(name: str) -> bool:
    path = PurePosixPath(name)
    hidden = any(part.startswith(".") or ":" in part for part in path.parts)
    return hidden or path.is_absolute() or path.suffix.lower() in _SOURCES


def _links(path: Path) -> frozenset[str]:
    try:
        return _saved_links(path, path.stat().st_mtime_ns)
    except (OSError, notebooks.Unreadable):
        return frozenset()


@lru_cache(maxsize=256)
def _saved_links(path: Path, _edition: int) -> frozenset[str]:
    html = "".join(str(_as_html(text)) for text in shown_prose(notebooks.read(path)))
    html = re.sub(r"<!--.*?-->", "", html, flags=re.DOTALL)
    targets = (re.split("[?#]", unescape("".join(found)))[0] for found in _REFERENCE.findall(html))
    return frozenset(tidy(unquote(target)) for target in targets if not _ELSEWHERE.match(target))
