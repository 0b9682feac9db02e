"""A record in a file that several kernels share."""

import re
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from pathlib import Path

from curvlab._util.atomic_write import write_whole
from curvlab.work.record import Entry, Record
from curvlab.work.record_file import LARGEST_FILE, TOO_LARGE, read_record

LOCK_SECONDS = 5  # to wait for another kernel


class FileStore:
    """Each change reads the file afresh under a lock, so that no kernel undoes another's."""

    def __init__(self, folder: Path, course: str) -> None:
        slug = "-".join(re.findall(r"\w+", course.lower()))[:60]
        self.path, self.course = folder / f"my-work-{slug}.json", course

    def read(self) -> Record:
        """Raises OSError or ValueError. A file that cannot be read is never written over."""
        try:
            with self.path.open("rb") as file:
                return read_record(file.read(LARGEST_FILE + 1), self.course)
        except FileNotFoundError:
            return Record(self.course)

    def update(
        self, add: Iterable[Entry], drop: Callable[[Entry], bool] = lambda _: False
    ) -> Record:
        """Drop some entries, add others, and return all that the file then holds."""
        with self._lock():
            record = Record(self.course, (entry for entry in self.read() if not drop(entry)))
            record.add(add)
            content = record.as_text().encode()
            if len(content) > LARGEST_FILE:
                raise ValueError(TOO_LARGE)
            if record:
                write_whole(self.path, content)
            else:
                self.path.unlink(missing_ok=True)
        return record

    def erase(self) -> None:
        """Remove the file, even if it cannot be read."""
        with self._lock():
            self.path.unlink(missing_ok=True)

    def _lock(self) -> AbstractContextManager[object]:
        from filelock import FileLock  # which a browser's Python lacks, and never needs

        return FileLock(self.path.with_name(f".{self.path.name}.lock"), timeout=LOCK_SECONDS)
