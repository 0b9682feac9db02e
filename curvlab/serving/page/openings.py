"""A lesson's opening state is the same for every student, so it is worked out once and kept.

An opening is filed under a digest of all that could change it, so a stale one is never found.
"""

import atexit
import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs

from curvlab.serving import lessons, processes
from curvlab.storage import write_whole

Opening = list[list[dict[str, Any]]]

_unfinished: set[Path] = set()  # under way, or failed and so not to be tried again
_rehearsals: dict[subprocess.Popen[bytes], list[Path]] = {}  # with the files that each is to write


def opening_of(notebook: Path) -> Opening | None:
    """The outputs of each cell of the page, with a poster for each widget, if they are ready."""
    file = _file_for(notebook)
    return _read(file) if file else None


def write(file: Path, opening: Opening) -> None:
    """Keep an opening, with a checksum, in place of the lesson's older ones."""
    plain = json.loads(json.dumps(opening, default=lambda _: ""))
    write_whole(file, json.dumps({"checksum": _digest(plain), "opening": plain}).encode())
    for older in set(file.parent.glob("*.json")) - {file}:
        older.unlink(missing_ok=True)


def prepare(folder: Path, names: list[str]) -> None:
    """Work out in the background those openings of these notebooks that are missing or damaged."""
    if is_under_way():
        return
    files = {name: _file_for(folder / name) for name in names}
    due = {name: file for name, file in files.items() if file and file not in _unfinished}
    if missing := {name: file for name, file in due.items() if _read(file) is None}:
        _unfinished.update(missing.values())
        search_path = os.pathsep.join(
            [str(lessons.PACKAGE.parent), os.environ.get("PYTHONPATH", "")]
        )
        arguments = json.dumps(missing, default=str), str(os.getpid())
        rehearsal = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.rehearsal", *arguments],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": search_path.rstrip(os.pathsep), "OMP_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            **processes.child_options(),
        )
        _rehearsals[rehearsal] = list(missing.values())


def is_off() -> bool:
    """Whether the server was asked to keep nothing from one visit for the next."""
    return os.environ.get("CURVLAB_CACHE") == "off"


def is_under_way() -> bool:
    for ended in [rehearsal for rehearsal in _rehearsals if rehearsal.poll() is not None]:
        outcomes = zip(_rehearsals.pop(ended), ended.communicate()[0].split(), strict=False)
        _unfinished.difference_update(file for file, exit_code in outcomes if exit_code == b"0")
    return bool(_rehearsals)


@atexit.register
def _stop() -> None:
    for rehearsal in _rehearsals:
        rehearsal.terminate()
        rehearsal.wait()


def _read(file: Path) -> Opening | None:
    try:
        kept = json.loads(file.read_bytes())
        return kept["opening"] if kept["checksum"] == _digest(kept["opening"]) else None
    except (OSError, ValueError, LookupError, TypeError):
        return None


def _file_for(notebook: Path) -> Path | None:
    """One folder a notebook, so that a new edition can replace the last."""
    if is_off():
        return None
    home = os.environ.get("CURVLAB_CACHE") or platformdirs.user_cache_dir("curvlab")
    try:
        source = notebook.read_bytes()
        # No other notebook is run unasked. UTF-16 puts a zero beside each letter.
        text = source.replace(b"\0", b"")
        if b"import curvlab" not in text and b"from curvlab" not in text:
            return None
        beside = [
            fact for fact in _facts(notebook.parent, 3) if not fact[0].lower().endswith(".ipynb")
        ]
        edition = _digest(source, beside, _package())
    except OSError:
        return None
    return Path(home, "openings", _digest(str(notebook.resolve())), f"{edition}.json")


@cache
def _package() -> str:
    return _digest(sys.version, list(_facts(lessons.PACKAGE, 9)))


def _facts(folder: Path, depth: int) -> Iterator[tuple[str, int, int]]:
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if entry.name.startswith(".") or entry.name == "__pycache__":
            continue
        if entry.is_file():
            yield entry.path, entry.stat().st_size, entry.stat().st_mtime_ns
        elif entry.is_dir() and depth > 1:
            yield from _facts(Path(entry), depth - 1)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:24]
