"""A lesson opens the same for every student, so its outputs are computed once and cached.

They are filed under a digest of all that could change them, so stale ones are never found.
"""

import atexit
import base64
import hashlib
import io
import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs

from curvlab._util import processes
from curvlab._util.atomic_write import write_whole

Outputs = list[list[dict[str, Any]]]
_PACKAGE = Path(__file__).resolve().parents[1]
CELLS = "cells.json"
FAILED = "curvlab-prerender-failed:"  # starts the message of a process whose lesson raised

_unfinished: set[Path] = set()  # under way, or failed and so not to be tried again
_processes: dict[subprocess.Popen[bytes], list[Path]] = {}  # with the files that each is to write


class Failed(Exception):
    """A lesson raised an error."""


def outputs_of(notebook: Path) -> Outputs | None:
    """The outputs of each cell of the page, if they are ready."""
    file = file_for(notebook)
    return json.loads(cells) if file and (cells := read(file, CELLS)) else None


def write(file: Path, outputs: Outputs, recordings: dict[str, bytes]) -> None:
    """Keep a lesson's outputs and its figures' recordings, in place of its older ones."""
    cells = json.dumps(outputs, default=_as_text).encode()
    with zipfile.ZipFile(whole := io.BytesIO(), "w") as archive:
        for name, content in {CELLS: cells, **recordings}.items():
            archive.writestr(name, content)
    write_whole(file, whole.getvalue())
    for older in set(file.parent.glob("[!.]*")) - {file}:
        older.unlink(missing_ok=True)


def read(file: Path, name: str) -> bytes | None:
    """One part of such a file. A damaged file is removed, so that it is made again."""
    try:
        with zipfile.ZipFile(file) as archive:
            if name in archive.namelist() or name == CELLS:
                return archive.read(name)
            if archive.testzip():  # the name itself may be what is damaged
                raise zipfile.BadZipFile
    except FileNotFoundError:
        pass
    except Exception:  # zipfile raises half a dozen kinds
        with suppress(OSError):
            file.unlink()
    return None


def prepare(folder: Path, names: list[str]) -> None:
    """Prerender in the background those of these notebooks whose files are missing or damaged."""
    if is_under_way():
        return
    files = {name: file_for(folder / name) for name in names}
    due = {name: file for name, file in files.items() if file and file not in _unfinished}
    if missing := {name: file for name, file in due.items() if not read(file, CELLS)}:
        _unfinished.update(missing.values())
        _processes[_start(folder, missing, subprocess.DEVNULL)] = list(missing.values())


def now(notebook: Path, otherwise: Path) -> Path:
    """The notebook's file, made now if need be. It is `otherwise` if it may not be cached."""
    file = file_for(notebook) or otherwise
    with suppress(Exception), zipfile.ZipFile(file) as archive:
        if not archive.testzip():
            return file
    process = _start(notebook.parent, {notebook.name: file}, subprocess.PIPE)
    exit_code, complaint = process.communicate()
    if exit_code.strip() != b"0":
        last_lines = complaint.decode(errors="replace").partition(FAILED)[2].strip()
        raise Failed(last_lines or "it did not finish within two minutes, or Python crashed.")
    return file


def _start(folder: Path, files: dict[str, Path], errors: int) -> subprocess.Popen[bytes]:
    search_path = os.pathsep.join([str(_PACKAGE.parent), os.environ.get("PYTHONPATH", "")])
    arguments = json.dumps(files, default=str), str(os.getpid())
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.prerender", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": search_path.rstrip(os.pathsep), "OMP_NUM_THREADS": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=errors,
        **processes.child_options(),
    )


def cache_folder() -> Path | None:
    """None if nothing is to be kept."""
    chosen = os.environ.get("CURVLAB_CACHE")
    return (
        None
        if chosen == "off"
        else Path(chosen or platformdirs.user_cache_dir("curvlab")).absolute()
    )


def is_under_way() -> bool:
    for ended in [process for process in _processes if process.poll() is not None]:
        outcomes = zip(_processes.pop(ended), ended.communicate()[0].split(), strict=False)
        _unfinished.difference_update(file for file, exit_code in outcomes if exit_code == b"0")
    return bool(_processes)


@atexit.register
def _stop() -> None:
    for process in _processes:
        process.terminate()
        process.wait()


def file_for(notebook: Path) -> Path | None:
    """One folder a notebook, so that a new edition can replace the last."""
    if (home := cache_folder()) is None:
        return None
    try:
        source = notebook.read_bytes()
        # No other notebook is run unasked. UTF-16 puts a zero beside each letter.
        text = source.replace(b"\0", b"")
        if b"import curvlab" not in text and b"from curvlab" not in text:
            return None
        files = _file_stats(notebook.parent, depth=3)
        beside = [file for file in files if not file[0].lower().endswith(".ipynb")]
        edition = _digest(str(notebook.resolve()), source, beside, _package())
    except OSError:
        return None
    return Path(home, "prerendered", _digest(str(notebook.resolve())), f"{edition}.zip")


def _as_text(value: object) -> str:
    """An image as a kernel would send it."""
    return base64.b64encode(value).decode() if isinstance(value, bytes) else ""


@cache
def _package() -> str:
    return _digest(sys.version, list(_file_stats(_PACKAGE, depth=9)))


def _file_stats(folder: Path, depth: int) -> Iterator[tuple[str, int, int]]:
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if entry.name.startswith(".") or entry.name == "__pycache__":
            continue
        if entry.is_file():
            yield entry.path, entry.stat().st_size, entry.stat().st_mtime_ns
        elif entry.is_dir() and depth > 1:
            yield from _file_stats(Path(entry), depth - 1)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:24]
