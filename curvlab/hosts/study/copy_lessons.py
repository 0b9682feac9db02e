"""A student's own copy of the lessons."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from curvlab._util.atomic_write import write_whole
from curvlab.hosts import Refusal
from curvlab.hosts.study import lesson_versions
from curvlab.hosts.study.lesson_versions import Edition

_MODULES = (".py", ".pyc")
_OFFERED = re.compile(r"(?:\]\(|%run +|%load +)(?:-\w +)*(?:\./)?([^\s()]+\.py)\b")


def copy(source: Path, target: Path) -> str:
    """Bring `target` up to date, leave edited files alone, and report what was done."""
    if target.resolve().is_relative_to(source):
        raise Refusal(f"the copy cannot go in the lessons' own folder, {source}. Choose another.")
    try:
        target.mkdir(parents=True, exist_ok=True)
        record = lesson_versions.read_record(target)
        names = _files(source)
        offered = set(_offered_scripts(source, names))
        outcomes = {}
        for name in names:
            if name.lower().endswith(_MODULES) and name not in offered:
                outcomes[name] = _withhold(target, name, record)
            else:
                outcomes[name] = _offer((source / name).read_bytes(), target, name, record)
        lesson_versions.write_record(target, record)
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise Refusal(
            f"cannot copy the lessons to {target}: {reason}. Choose another: curvlab lab COPY"
        ) from None
    return _report(target, outcomes)


def _files(folder: Path) -> list[str]:
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return sorted(
        path.as_posix()
        for path in found
        if not any(part.startswith(".") or part == "__pycache__" for part in path.parts)
        and not path.match("my-work-*.json")  # the author's own answers
    )


def _offered_scripts(source: Path, names: list[str]) -> Iterator[str]:
    """Those that a student's notebook links to, runs or loads. Other modules may hold answers."""
    for name in names:
        if name.lower().endswith(".ipynb"):
            content = lesson_versions.for_student(name, (source / name).read_bytes())
            notebook = lesson_versions.as_notebook(name, content)
            for cell in notebook.cells if notebook else []:
                for script in _OFFERED.findall(cell.source):
                    yield (Path(name).parent / unquote(script)).as_posix()


def _withhold(target: Path, name: str, record: dict[str, Edition]) -> str:
    """Take back an untouched copy of a module, which would hide the author's newer one."""
    path = target / name
    if not path.is_file():
        return "withheld"
    if Edition.of(name, path.read_bytes()) != record.get(name):
        return "kept"
    path.unlink()
    del record[name]
    return "withheld"


def _offer(original: bytes, target: Path, name: str, record: dict[str, Edition]) -> str:
    """Hand out one file unless that would lose an edit, and name the outcome."""
    content, path = lesson_versions.for_student(name, original), target / name
    newest = Edition.of(name, content)
    if not path.exists():
        outcome = "copied"
    else:
        present = path.read_bytes()
        # Version 0.1.0 signed no notebook, so even one that is up to date is handed out again.
        unsigned = name in record and bool(record[name].whole and newest.cells)
        if unsigned:
            record[name] = _by_cell(record[name], path, present, original)
        found = Edition.of(name, present)
        if found == newest and not unsigned:
            record[name] = newest
            return "current"
        if found not in (newest, record.get(name), lesson_versions.released().get(name)):
            return "kept" if record.get(name) == newest else "superseded"
        outcome = "updated"
    write_whole(path, content)
    record[name] = newest
    return outcome


def _by_cell(handed: Edition, path: Path, *copies: bytes) -> Edition:
    """Version 0.1.0 recorded a notebook's bytes. Any copy of those bytes tells its cells."""
    checkpoint = path.parent / ".ipynb_checkpoints" / f"{path.stem}-checkpoint{path.suffix}"
    if checkpoint.is_file():
        copies += (checkpoint.read_bytes(),)
    same = (each for each in copies if lesson_versions.digest(each) == handed.whole)
    return next((Edition.of(path.name, each) for each in same), handed)


def _report(target: Path, outcomes: dict[str, str]) -> str:
    lines = [f"Your lessons are in {target}"]
    for outcome in ("copied", "updated"):
        if count := list(outcomes.values()).count(outcome):
            lines.append(f"  {outcome.capitalize()} {count} file{'s' * (count > 1)}.")
    for name, outcome in outcomes.items():
        if outcome == "kept":
            lines.append(f"  Kept your {name}.")
        elif outcome == "superseded":
            lines.append(
                f"  Kept your {name}. To get the new edition, rename yours and run this again."
            )
    return "\n".join(lines)
