"""Which files belong to one student. In doubt there are two rows and a note, not one row."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from scipy.cluster.hierarchy import DisjointSet

from curvlab._util.lesson_names import tidy
from curvlab.marking.download import PARCELS, Download, Submission
from curvlab.marking.platforms import Account, accounts_of
from curvlab.work.record import Record

_NO_ACCOUNT = Account("", "")
# What a lecturer, a platform or an earlier marking leaves beside the submissions.
_NOBODYS = re.compile(
    r".*\.(csv|tsv|xlsx?|ods|yml|ini|db)|(readme|index)(\.\w+)?|.*-report\.html", re.IGNORECASE
)
_Accounts = Mapping[PurePosixPath, Account]


@dataclass(frozen=True)
class Student:
    """A row of the spreadsheet, before it is marked."""

    name: str
    account: str  # on the learning platform, if the download tells
    record: Record
    files: list[str]
    notes: list[str]
    id: str = ""  # the platform's
    has_work: bool = True  # some file could be marked


def students_of(download: Download) -> list[Student]:
    """In the order of their names. A student's files are merged, so a later one loses nothing."""
    files = [*download.submissions, *download.unmarked]
    others = list(map(PurePosixPath, download.ignored))
    names = {file.path: file.record.name for file in files}
    found = accounts_of(names, others, download.listed, download.receipts)
    accounts = {path: found.get(path, _NO_ACCOUNT) for path in [*names, *others]}
    same = DisjointSet(range(len(files)))
    first: dict[Hashable, int] = {}
    for index, file in enumerate(files):
        for clue in _clues(file, accounts[file.path]):
            same.merge(first.setdefault(clue, index), index)
    _adopt_the_nameless(files, accounts, same)
    groups = [[files[i] for i in sorted(group)] for group in same.subsets()]
    groups = _with_the_rest(groups, others, accounts, download.course)
    holders = Counter(account.name for account in set(accounts.values()))
    students = [_student(group, accounts[group[0].path], holders) for group in groups]
    students.sort(key=lambda student: (student.name.casefold(), student.files))
    _note_likenesses(students)
    return students


def _clues(file: Submission, account: Account) -> Iterator[Hashable]:
    """Files that share a clue are one student's."""
    name = tidy(file.record.name).casefold()
    if account.id:
        yield "account", account, name
        if name:  # the same work, whose name has been corrected
            yield from (("answer", account, answer) for answer in _answers(file.record))
        return
    if name:
        yield "folder", name, file.path.parent
    yield from (("answer", name, answer) for answer in _answers(file.record))


def _adopt_the_nameless(files: list[Submission], accounts: _Accounts, same: DisjointSet) -> None:
    """A file with no name joins the one student who has its answers, or else its account."""
    owners: defaultdict[Hashable, set[int]] = defaultdict(set)
    for index, file in enumerate(files):
        if file.record.name:
            account = accounts[file.path]
            for clue in [*_answers(file.record), *[None] * bool(account.id)]:
                owners[account, clue].add(same[index])
    claims: defaultdict[tuple[int, Account], set[int]] = defaultdict(set)
    for index, file in enumerate(files):
        if not file.record.name:
            account = accounts[file.path]
            claims[same[index], account].update(
                *(owners[account, answer] for answer in _answers(file.record))
            )
    for (nameless, account), named in claims.items():
        if len(named := named or owners[account, None]) == 1:
            same.merge(nameless, *named)


def _with_the_rest(
    groups: list[list[Submission]], others: list[PurePosixPath], accounts: _Accounts, course: str
) -> list[list[Submission]]:
    """Places what only its path can tie to a student, such as a PDF or an empty file."""
    known: list[list[Submission]] = []
    unknown: list[list[Submission]] = []
    for group in groups:
        is_anyones = group[0].fault and not (group[0].record.name or accounts[group[0].path].id)
        (unknown if is_anyones else known).append(group)
    folders = _own_folders(known, list(accounts))

    def home(path: PurePosixPath) -> Hashable:
        own = (folder for folder in reversed(path.parents) if folder in folders)
        return accounts[path] if accounts[path].id else next(own, path.parent / path.stem)

    rows = {home(file.path): group for group in known for file in group}
    for group in unknown:
        if (row := rows.setdefault(home(group[0].path), group)) is group:
            known.append(group)
        else:
            row += group
    strays = defaultdict(list)
    for path in others:
        is_someones = accounts[path].id or home(path) in folders
        if home(path) not in rows and (is_someones or not _NOBODYS.fullmatch(path.name)):
            fault = "It is not the file that “My work” saves."
            strays[home(path)].append(Submission(path, Record(course), [], fault))
    return [*known, *strays.values()]


def _own_folders(groups: list[list[Submission]], paths: list[PurePosixPath]) -> set[PurePosixPath]:
    """The archives and mails that are one student's, and the folders if most students have one."""
    held = [{folder for file in group for folder in file.path.parents} for group in groups]
    students = Counter(folder for folders in held for folder in folders)
    files = Counter(folder for path in paths for folder in path.parents)
    single = {folder for folder in files if students[folder] <= 1}
    inner = {folder for folder in single if files[folder] < len(paths)}
    is_usual = 2 * sum(not inner.isdisjoint(folders) for folders in held) > len(groups)
    return {f for f in single if f.suffix.lower() in PARCELS or (is_usual and f in inner)}


def _student(files: Sequence[Submission], account: Account, holders: Counter[str]) -> Student:
    record = Record(files[0].record.course, (entry for file in files for entry in file.record))
    notes = [f"{file.path.name}: {note}" for file in files for note in file.notes]
    notes += [f"{file.path.name} was not marked. {file.fault}" for file in files if file.fault]
    has_work = not all(file.fault for file in files)
    if has_work and not record.name:
        notes.append("No name was typed.")
    names = {tidy(file.record.name).casefold(): file.record.name for file in files}
    if len(typed := [name for name in names.values() if name]) > 1:
        notes.append(f"The same work was handed in under the names {' and '.join(typed)}.")
    answers = [found for file in files if (found := _answers(file.record))]
    if len(answers) > 1 and not set.intersection(*answers):
        notes.append(
            "Files with no answer in common were merged: check that they are one person’s."
        )
    paths = [str(file.path) for file in files]
    # Under blind marking every account has the same name.
    who = tidy(f"{account.name} {account.id}") if holders[account.name] > 1 else account.name
    name = tidy(record.name) or who or paths[0]
    return Student(name, account.name, record, paths, notes, account.id, has_work)


def _note_likenesses(students: list[Student]) -> None:
    namesakes = Counter(student.name.casefold() for student in students)
    ids = Counter(student.id for student in students if student.id)
    owners = defaultdict(list)
    for student in students:
        for answer in _answers(student.record):
            owners[answer].append(student)
    for student in students:
        if namesakes[student.name.casefold()] > 1:
            student.notes.append("Another row has the same name.")
        if ids[student.id] > 1:
            student.notes.append("Another row has the same id, under another name.")
        others = (other for answer in sorted(_answers(student.record)) for other in owners[answer])
        if twin := next((other for other in others if other is not student), None):
            student.notes.append(f"Shares an answer, to the millisecond, with {twin.files[0]}.")


def _answers(record: Record) -> set[tuple[int, str]]:
    return {entry.rank for entry in record if entry.kind == "answer"}
