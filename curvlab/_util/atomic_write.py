"""Writing a file so that neither a crash nor a second writer leaves half of it."""

import os
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    """All or nothing. Missing folders are made."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with partial.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
