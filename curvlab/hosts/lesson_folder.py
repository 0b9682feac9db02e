"""Where the lessons are."""

import os
from pathlib import Path

from curvlab.hosts import Refusal
from curvlab.page import notebooks
from curvlab.widgets.lab.link_address import PLAYGROUND

PACKAGE = Path(__file__).resolve().parents[1]


def find(chosen: Path | None = None) -> Path:
    """The chosen folder, or curvlab's own: inside a wheel's package, beside a checkout's."""
    if chosen is not None:
        folder = chosen.expanduser().resolve()
    elif (PACKAGE / "lessons").is_dir():
        folder = PACKAGE / "lessons"
    else:
        folder = PACKAGE.parent / "lessons"
    if not os.path.isdir(folder):
        raise Refusal(f"there is no folder {folder}.")
    if not notebooks.in_folder(folder):
        raise Refusal(f"there are no notebooks in {folder}.")
    return folder


def locate(folder: Path, name: str) -> Path | None:
    """The notebook behind a page. Copied links need a playground, so every course is lent one."""
    if name in notebooks.in_folder(folder):
        return folder / name
    return find() / name if name == PLAYGROUND else None
