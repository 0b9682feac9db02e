"""Results that one kernel of a server works out, and the others then take from a private folder.

A key names all that its result depends on. One that holds a user's Python is never shared.
"""

import hashlib
import json
import os
import pickle
import zlib
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from curvlab.slices import Result

FOLDER = "CURVLAB_COMMONS"  # the variable that names it. Without it each kernel works alone.
MOST_RESULTS = 400
MOST_BYTES = 64_000_000


def shared(key: object, compute: Callable[[], Result]) -> Result:
    """What `compute` gives, or gave in another kernel."""
    file = _file_for(key)
    return found[0] if (found := _take(file)) else _leave(file, compute())


def shared_work(
    key: object, work: Generator[float, None, Result]
) -> Generator[float, None, Result]:
    """The same for work that pauses."""
    file = _file_for(key)
    return found[0] if (found := _take(file)) else _leave(file, (yield from work))


def _file_for(key: object) -> Path | None:
    if folder := os.environ.get(FOLDER):
        with suppress(TypeError):
            text = json.dumps(key, default=_described, sort_keys=True)
            return Path(folder, hashlib.sha256(text.encode()).hexdigest())
    return None


def _described(part: Any) -> object:
    """An objective by its recipe, and another value of the package's by its fields."""
    kind = type(part)
    if not (is_dataclass(part) and kind.__module__.startswith("curvlab.")):
        raise TypeError
    recipe = getattr(part, "recipe", None)
    return kind.__module__, kind.__name__, recipe or [getattr(part, f.name) for f in fields(part)]


def _take(file: Path | None) -> list[Any]:
    if file:
        with suppress(OSError, zlib.error):  # zlib's checksum finds a damaged file
            os.utime(file)  # what is in use stays longest
            return [pickle.loads(zlib.decompress(file.read_bytes()))]
    return []


def _leave(file: Path | None, result: Result) -> Result:
    if file and len(data := pickle.dumps(result)) <= MOST_BYTES / 2:  # or it would evict the rest
        with suppress(OSError):  # a full disk costs the others only time
            file.parent.mkdir(mode=0o700, exist_ok=True)
            partial = file.with_suffix(f".{os.getpid()}")
            partial.write_bytes(zlib.compress(data, level=0))
            partial.replace(file)
            _trim(file.parent)
    return result


def _trim(folder: Path) -> None:
    facts = [(entry.stat(), entry.path) for entry in os.scandir(folder)]
    size = 0
    for count, (stat, path) in enumerate(sorted(facts, key=lambda fact: -fact[0].st_mtime_ns)):
        size += stat.st_size
        if count >= MOST_RESULTS or size > MOST_BYTES:
            os.unlink(path)
