"""The marks as CSV, with a row for each student."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import UTC, datetime

from curvlab.marking.marks import Marked
from curvlab.marking.syllabus import Question

_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# What a spreadsheet would turn into a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(rf"[\W\d]|(true|false)$|({_MONTH})\w*\W*\d", re.IGNORECASE)
# Where the comma is the decimal mark, a cell also starts after a semicolon.
_FORMULA_INSIDE = re.compile(r';(?=[\s"]*[=+\-@])')
_PLAIN_ID = re.compile(r"[1-9][0-9]{0,10}")  # which a spreadsheet shows and saves unchanged


def as_csv(questions: Sequence[Question], results: Sequence[Marked]) -> bytes:
    """In UTF-8, with the mark that tells Excel so."""
    rows = [_row(questions, result) for result in results]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(as_text(head) for head, _ in rows[0])
    for row in rows:
        writer.writerow(as_text(cell) if isinstance(cell, str) else cell for _, cell in row)
    return text.getvalue().encode("utf-8-sig", "replace")


def as_text(cell: str) -> str:
    """On one line, and after an apostrophe if a spreadsheet would take it for anything but text."""
    cell = _FORMULA_INSIDE.sub(";'", re.sub(r"[\s\x00-\x1f\x7f]+", " ", cell).strip())
    return "'" + cell if _NOT_TEXT.match(cell) else cell


def _row(questions: Sequence[Question], result: Marked) -> list[tuple[str, object]]:
    student, marks = result.student, result.marks
    judged = [marks[q] for q in questions if not q.reported]
    coding = [marks[q] for q in questions if q.reported]
    last = max((entry.time for entry in student.record if entry.kind == "answer"), default=None)
    row: list[tuple[str, object]] = [
        ("name", student.name),
        ("account", student.account),
        ("right", sum(mark.right for mark in judged)),
        ("out of", len(judged)),
        ("tried", sum(bool(mark.tries) for mark in judged)),
        ("right at first try", sum(mark.right_at_once for mark in judged)),
        ("right after the solution", sum(mark.copied for mark in judged)),
        ("hints", sum(mark.hints for mark in judged)),
        ("coding passed (as reported)", sum(mark.right for mark in coding)),
        ("last answer (UTC)", last and datetime.fromtimestamp(last // 1000, UTC).date()),
        ("notes", " ".join(result.notes)),
        ("files", " | ".join(student.files)),
        ("id", int(student.id) if _PLAIN_ID.fullmatch(student.id) else student.id),
    ]
    for chapter in dict.fromkeys(question.chapter for question in questions):
        own = (q for q in questions if q.chapter == chapter and not q.reported)
        row.append((f"right in {chapter}", sum(marks[question].right for question in own)))
    for question in questions:
        mark, reported = marks[question], " (as reported)" * question.reported
        row += [
            (f"right {question.label}{reported}", int(mark.right) if mark.tries else None),
            (f"tries {question.label}", len(mark.tries) or None),
            (f"answer {question.label}", mark.tries[-1].text if mark.tries else None),
        ]
    return row
