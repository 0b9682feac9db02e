"""The files of work in a folder or an archive, as a learning platform hands them over."""

import email
import email.policy
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from curvlab.marking import Unmarkable
from curvlab.marking.platforms import (
    BLACKBOARD_RECEIPT,
    GRADESCOPE_LIST,
    Account,
    gradescope_accounts,
)
from curvlab.marking.salvage import name_only, pasted_work
from curvlab.work.record import Record
from curvlab.work.record_file import LARGEST_FILE, TOO_LARGE, mentions_work, read_record

MOST_FILES = 20_000  # of any kind
MOST_WORK_FILES = 3000
MOST_BYTES = 300_000_000  # of what must be read, once unpacked
LARGEST_CONTAINER = 50_000_000  # an archive or a mail inside the download
_DEEPEST_CONTAINER = 3
_LONGEST_PATH = 1000  # characters that are kept of a name in an archive
CONTAINERS = (".zip", ".eml")
_PAGES = (".html", ".htm")
_MAY_BE_WORK = ("", ".txt", ".text", ".rtf", ".dat", ".bin", *_PAGES)
# RuntimeError is zipfile's word for a password, and for a compression that it does not know.
_UNREADABLE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class Submission:
    """One file that was handed in."""

    path: PurePosixPath
    record: Record
    notes: list[str]
    fault: str = ""  # why it cannot be marked; then its record holds a name at most


@dataclass
class Download:
    """Every file is a submission, is refused or is ignored."""

    course: str
    submissions: list[Submission] = field(default_factory=list)
    refused: list[tuple[str, str]] = field(default_factory=list)  # the path, and why
    ignored: list[str] = field(default_factory=list)
    unmarked: list[Submission] = field(default_factory=list)  # the refused that are students'
    listed: dict[PurePosixPath, Account] = field(default_factory=dict)  # by Gradescope
    receipts: dict[PurePosixPath, str] = field(default_factory=dict)  # Blackboard's first lines

    def refuse(self, path: PurePosixPath, reason: str, content: bytes = b"") -> None:
        """The file is not marked, but its student keeps a row."""
        self.refused.append((str(path), reason))
        self.unmarked.append(Submission(path, name_only(content, self.course), [], reason))


@dataclass(frozen=True)
class _File:
    path: PurePosixPath
    size: int
    open: Callable[[], IO[bytes]]

    @property
    def is_json(self) -> bool:
        return ".json" in self.path.name.lower()

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def read(self, limit: int) -> bytes:
        with self.open() as stream:
            return stream.read(limit + 1)  # an archive may lie about a size


def read_download(source: Path, course: str, progress: Callable[[int, int], object]) -> Download:
    """The limits are checked on the list of files, before any work is read."""
    download = Download(course)
    with ExitStack() as archives:
        listing = _Listing(download, archives)
        listing.add_source(source)
        files = sorted(listing.candidates, key=lambda file: file.path)
        for done, file in enumerate(files, 1):
            _read(file, download)
            progress(done, len(files))
        for file in listing.lists:
            _read_list(file, listing.places, download)
    download.unmarked.sort(key=lambda file: file.path)
    download.refused.sort()
    download.ignored.sort()
    return download


def _read(file: _File, download: Download) -> None:
    notes: list[str] = []
    content = b""
    try:
        content = file.read(LARGEST_FILE)
        if BLACKBOARD_RECEIPT.fullmatch(file.path.name):
            download.receipts[file.path] = content.partition(b"\n")[0].decode(errors="replace")
        if file.suffix in _PAGES or file.path in download.receipts:
            content = pasted_work(content)
        if file.is_json or mentions_work(content):
            record = read_record(content, download.course, notes.append)
            download.submissions.append(Submission(file.path, record, notes))
        else:
            download.ignored.append(str(file.path))
    except ValueError as fault:
        download.refuse(file.path, str(fault), content)
    except _UNREADABLE as fault:
        download.refuse(file.path, _unreadable(fault))


def _read_list(file: _File, places: set[PurePosixPath], download: Download) -> None:
    try:
        for name, account in gradescope_accounts(file.read(LARGEST_CONTAINER)).items():
            download.listed[place := file.path.parent / name] = account
            if place not in places:
                download.refuse(place, "Gradescope lists it, but it is not in the download.")
    except ValueError as fault:
        download.refused.append((str(file.path), str(fault)))
    except _UNREADABLE as fault:
        download.refused.append((str(file.path), _unreadable(fault)))


class _Listing:
    """Walks folders, archives and mails. Nothing is unpacked to disk."""

    def __init__(self, download: Download, archives: ExitStack) -> None:
        self.download, self.archives = download, archives
        self.candidates: list[_File] = []
        self.lists: list[_File] = []  # Gradescope's
        self.places: set[PurePosixPath] = set()  # every file and folder
        self.files = self.bytes = 0

    def add_source(self, source: Path) -> None:
        try:
            if source.is_dir():
                self._add_all(self._walk(source))
            elif not source.is_file():
                raise Unmarkable(f"there is no folder or zip file {source}.")
            elif source.suffix.lower() == ".zip" or zipfile.is_zipfile(source):
                self._add_all(self._unzip(source, PurePosixPath()))
            else:
                self._add_all([_on_disk(source, source.parent)])
        except (*_UNREADABLE, ValueError) as fault:
            raise Unmarkable(f"{source}: {_unreadable(fault)}") from None

    def _add_all(self, files: Iterable[_File], depth: int = 0) -> None:
        for file in files:
            self._count_file()
            if any(map(_is_hidden, file.path.parts)):
                continue
            self.places.update([file.path, *file.path.parents])
            if file.path.name == GRADESCOPE_LIST:
                self._count_bytes(file.size)
                self.lists.append(file)
            elif file.suffix in CONTAINERS:
                self._add_container(file, depth)
            elif (file.is_json or file.suffix in _MAY_BE_WORK) and file.size <= LARGEST_FILE:
                self._count_bytes(file.size)
                self.candidates.append(file)
                if len(self.candidates) > MOST_WORK_FILES:
                    raise _too_much(f"{MOST_WORK_FILES:,} files that could be work")
            elif file.is_json:
                self.download.refuse(file.path, TOO_LARGE)
            else:
                self.download.ignored.append(str(file.path))

    def _add_container(self, file: _File, depth: int) -> None:
        reason = ""
        if file.size > LARGEST_CONTAINER:
            reason = f"It is larger than {LARGEST_CONTAINER // 10**6} MB. Unpack it first."
        elif depth >= _DEEPEST_CONTAINER:
            reason = "It is packed too deeply. Unpack it first."
        else:
            self._count_bytes(file.size)
            unpack = self._unzip if file.suffix == ".zip" else _attachments
            before = len(self.places)
            try:
                self._add_all(unpack(io.BytesIO(file.read(file.size)), file.path), depth + 1)
                reason = "It is empty." if len(self.places) == before else ""
            except (*_UNREADABLE, ValueError) as fault:
                reason = _unreadable(fault)
        if reason:
            self.download.refuse(file.path, reason)

    def _walk(self, root: Path) -> Iterator[_File]:
        def refuse(fault: OSError) -> None:
            place = Path(fault.filename).relative_to(root).as_posix()
            self.download.refuse(PurePosixPath(place), _unreadable(fault))

        for folder, inside, names in os.walk(root, onerror=refuse):
            self._count_file()
            inside[:] = [name for name in inside if not _is_hidden(name)]
            for path in (Path(folder, name) for name in names):
                if os.path.isfile(path):
                    yield _on_disk(path, root)
                else:  # a broken link, or a pipe that would never end
                    self.download.ignored.append(path.relative_to(root).as_posix())

    def _unzip(self, packed: Path | IO[bytes], place: PurePosixPath) -> Iterator[_File]:
        archive = self.archives.enter_context(zipfile.ZipFile(packed))
        for member in archive.infolist():
            name = member.filename[-_LONGEST_PATH:].replace("\\", "/")
            with suppress(UnicodeError):  # macOS writes UTF-8 and does not say so
                name = name.encode("cp437").decode()
            if not name.endswith("/"):
                path = place / name.lstrip("/")
                yield _File(path, member.file_size, partial(archive.open, member))

    def _count_file(self) -> None:
        self.files += 1
        if self.files > MOST_FILES:
            raise _too_much(f"{MOST_FILES:,} files and folders")

    def _count_bytes(self, size: int) -> None:
        self.bytes += size
        if self.bytes > MOST_BYTES:
            raise _too_much(f"{MOST_BYTES // 10**6} MB to read")


def _on_disk(path: Path, root: Path) -> _File:
    name = PurePosixPath(path.relative_to(root).as_posix())
    return _File(name, path.stat().st_size, lambda: path.open("rb"))


def _attachments(mail: IO[bytes], place: PurePosixPath) -> Iterator[_File]:
    for part in email.message_from_bytes(mail.read(), policy=email.policy.default).walk():
        if isinstance(content := part.get_payload(decode=True), bytes):
            plain = part.get_content_type() == "text/plain"
            name = PurePosixPath(part.get_filename() or ("text" if plain else "text.html")).name
            yield _File(place / name, len(content), partial(io.BytesIO, content))


def _is_hidden(name: str) -> bool:
    return name == "__MACOSX" or (name.startswith(".") and name != "..")


def _unreadable(fault: Exception) -> str:
    if isinstance(fault, OSError) and fault.strerror:
        return f"It cannot be read: {fault.strerror}."
    if "encrypted" in str(fault):
        return "It is locked with a password. Unpack it first."
    if isinstance(fault, NotImplementedError):
        return "It is compressed in a way that Python cannot undo. Unpack it first."
    return "It is damaged, and cannot be unpacked."


def _too_much(what: str) -> Unmarkable:
    return Unmarkable(f"the download holds more than {what}, which is the limit. Mark it in parts.")
