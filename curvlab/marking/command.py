"""The steps of `curvlab mark`, and what it prints along the way."""

import re
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from curvlab._util.atomic_write import write_whole
from curvlab._util.lesson_names import course_of
from curvlab.marking import Unmarkable
from curvlab.marking.download import read_download
from curvlab.marking.marks import Marker
from curvlab.marking.report import as_html
from curvlab.marking.sheet import as_csv
from curvlab.marking.students import students_of
from curvlab.marking.syllabus import of_notebooks, of_the_course


def mark(source: Path, out: Path, notebooks: Sequence[Path], own: bool = False) -> None:
    """Write the spreadsheet and the report into `out`. An instructor's `own` notebooks are run."""
    if own and notebooks[0].resolve().is_relative_to(source.resolve()):
        raise Unmarkable("the lessons are run, so they must not be among the students' files.")
    course = course_of(notebooks[0].parent)
    download = read_download(source, course, _Progress("Reading files"))
    for path, reason in download.refused:
        print(_printable(f"Not marked: {path}: {reason}"), file=sys.stderr)
    if not download.submissions:
        raise Unmarkable(f"there is no work for the course “{course}” in {source}.")
    questions = (of_notebooks if own else of_the_course)(notebooks)
    students = students_of(download)
    marker, progress, results = Marker(questions), _Progress("Marking students"), []
    for student in students:
        results.append(marker.mark(student))
        progress(len(results), len(students))

    name = source.resolve().name if source.is_dir() else source.stem
    sheet, report = out / f"{name}-marks.csv", out / f"{name}-report.html"
    _write(sheet, as_csv(questions, results))
    _write(report, as_html(course, questions, results, download))
    noted = sum(bool(result.notes) for result in results)
    without = sum(not student.has_work for student in students)
    marked = _count(len(students) - without, "student")
    print(f"Marked {marked}, from {_count(len(download.submissions))}.")
    for number, words in [
        (len(download.refused), f"{_count(len(download.refused))} could not be marked."),
        (len(download.ignored), f"Passed over {_count(len(download.ignored), 'other file')}."),
        (without, f"Added {_count(without, 'row')} with no work that could be marked."),
        (noted, f"See the notes on {_count(noted, 'student')}."),
    ]:
        if number:
            print(words)
    print(f"Marks:  {sheet}\nReport: {report}")


class _Progress:
    """One line that a terminal rewrites. A log gets a line a second."""

    def __init__(self, doing: str) -> None:
        self.doing, self.due = doing, 0.0

    def __call__(self, done: int, total: int) -> None:
        live = sys.stderr.isatty()
        if done == total or time.monotonic() >= self.due:
            self.due = time.monotonic() + (0.1 if live else 1)
            end = "\r" if live and done < total else "\n"
            print(f"{self.doing}: {done} of {total}", end=end, file=sys.stderr, flush=True)


def _write(path: Path, content: bytes) -> None:
    try:
        write_whole(path, content)
    except OSError as error:
        advice = "Close it if a spreadsheet has it open, or choose another folder with --out."
        raise Unmarkable(f"cannot write {path}: {error.strerror}. {advice}") from None


def _count(number: int, noun: str = "file") -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _printable(text: str) -> str:
    """A file's name must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", text)
