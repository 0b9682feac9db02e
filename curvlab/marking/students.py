"""Which files belong to one student. In doubt there are two rows and a note, not one row."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from curvlab._util.lesson_names import tidy
from curvlab.marking.download import CONTAINERS, Download, Submission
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
    group_of = [[index] for index in range(len(files))]  # a student's files share one list
    first: dict[Hashable, int] = {}
    for index, file in enumerate(files):
        for key in _matching_keys(file, accounts[file.path]):
            _merge(group_of, first.setdefault(key, index), index)
    _merge_unnamed(files, accounts, group_of)
    distinct = {group[0]: group for group in group_of}
    groups = [[files[i] for i in sorted(group)] for group in distinct.values()]
    groups = _with_other_files(groups, others, accounts, download.course)
    holders = Counter(account.name for account in set(accounts.values()))
    students = [_student(group, accounts[group[0].path], holders) for group in groups]
    students.sort(key=lambda student: (student.name.casefold(), student.files))
    _note_likenesses(students)
    return students


def _merge(group_of: list[list[int]], one: int, other: int) -> None:
    if group_of[one] is not group_of[other]:
        group_of[one] += group_of[other]
        for index in group_of[other]:
            group_of[index] = group_of[one]


def _matching_keys(file: Submission, account: Account) -> Iterator[Hashable]:
    """Files that share a key are one student's."""
    name = tidy(file.record.name).casefold()
    if account.id:
        yield "account", account, name
        if name:  # the same work, whose name has been corrected
            yield from (("answer", account, answer) for answer in _answers(file.record))
        return
    if name:
        yield "folder", name, file.path.parent
    yield from (("answer", name, answer) for answer in _answers(file.record))


def _merge_unnamed(files: list[Submission], accounts: _Accounts, group_of: list[list[int]]) -> None:
    """A file with no name joins the one student who has its answers, or else its account."""
    owners: defaultdict[Hashable, set[int]] = defaultdict(set)
    answered: defaultdict[tuple[int, Account], set[Hashable]] = defaultdict(set)
    for file, group in zip(files, group_of, strict=True):
        account = accounts[file.path]
        if file.record.name:
            for key in [*_answers(file.record), *[None] * bool(account.id)]:
                owners[account, key].add(group[0])
        else:
            answered[group[0], account] |= _answers(file.record)
    for (nameless, account), answers in answered.items():
        named = {owner for answer in answers for owner in owners[account, answer]}
        if len(named := named or owners[account, None]) == 1:
            _merge(group_of, min(named), nameless)


def _with_other_files(
    groups: list[list[Submission]], others: list[PurePosixPath], accounts: _Accounts, course: str
) -> list[list[Submission]]:
    """Places what only its path can tie to a student, such as a PDF or an empty file."""
    known: list[list[Submission]] = []
    unknown: list[list[Submission]] = []
    for group in groups:
        is_anyones = group[0].fault and not (group[0].record.name or accounts[group[0].path].id)
        (unknown if is_anyones else known).append(group)
    folders = _own_folders(known, list(accounts))

    def row_key(path: PurePosixPath) -> Hashable:
        own = (folder for folder in reversed(path.parents) if folder in folders)
        return accounts[path] if accounts[path].id else next(own, path.parent / path.stem)

    rows = {row_key(file.path): group for group in known for file in group}
    for group in unknown:
        if (row := rows.setdefault(row_key(group[0].path), group)) is group:
            known.append(group)
        else:
            row += group
    without_work = defaultdict(list)
    for path in others:
        is_someones = accounts[path].id or row_key(path) in folders
        if row_key(path) not in rows and (is_someones or not _NOBODYS.fullmatch(path.name)):
            fault = "It is not the file that “My work” saves."
            without_work[row_key(path)].append(Submission(path, Record(course), [], fault))
    return [*known, *without_work.values()]


def _own_folders(groups: list[list[Submission]], paths: list[PurePosixPath]) -> set[PurePosixPath]:
    """The archives and mails that are one student's, and the folders if most students have one."""
    held = [{folder for file in group for folder in file.path.parents} for group in groups]
    students = Counter(folder for folders in held for folder in folders)
    files = Counter(folder for path in paths for folder in path.parents)
    single = {folder for folder in files if students[folder] <= 1}
    inner = {folder for folder in single if files[folder] < len(paths)}
    is_usual = 2 * sum(not inner.isdisjoint(folders) for folders in held) > len(groups)
    return {f for f in single if f.suffix.lower() in CONTAINERS or (is_usual and f in inner)}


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
        if sharer := next((other for other in others if other is not student), None):
            student.notes.append(f"Shares an answer, to the millisecond, with {sharer.files[0]}.")


def _answers(record: Record) -> set[tuple[int, str]]:
    return {entry.rank for entry in record if entry.kind == "answer"}
