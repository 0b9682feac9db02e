"""Judging a student's answers afresh. A stored verdict counts for coding exercises alone."""

import json
import re
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from curvlab._util.lesson_names import tidy
from curvlab.experiments.outcome import conduct
from curvlab.experiments.snapshots import restored
from curvlab.marking.students import Student
from curvlab.marking.syllabus import Question
from curvlab.notation.answers import Accepted
from curvlab.questions import Challenge, Choice, Code
from curvlab.questions.keys import option_index, shown_item
from curvlab.questions.typed import Typed
from curvlab.work.record import Entry

FIRST_TRIES, LATER_TRIES = 25, 5  # how many different answers to one question are judged
SECONDS_EACH = 30  # of computing for one student, who normally takes well under one


@dataclass(frozen=True)
class Judged:
    """One answer."""

    right: bool
    text: str  # as the student gave it
    slip: str = ""  # the same for wrong answers that are the same mistake
    markdown: str = ""  # the author's words for it, if there are any


@dataclass
class Mark:
    """One student on one question. `tries` ends with the first right answer."""

    tries: list[Judged] = field(default_factory=list)
    hints: int = 0
    copied: bool = False  # the solution was shown before the right answer was given
    missed: bool = False  # an option was chosen before it that was wrong, and is now gone

    @property
    def right(self) -> bool:
        """At any try."""
        return bool(self.tries) and self.tries[-1].right

    @property
    def right_at_once(self) -> bool:
        """At the first try, and before the solution was shown."""
        return self.right and len(self.tries) == 1 and not (self.copied or self.missed)


@dataclass(frozen=True)
class Marked:
    """A student with a mark for every question."""

    student: Student
    marks: dict[Question, Mark]
    notes: list[str]


class Marker:
    """Marks one student after another. An answer that many give is judged once."""

    def __init__(self, questions: Sequence[Question]) -> None:
        self.questions = questions
        self._places = {(question.lesson, question.key): question for question in questions}
        self._places |= {(q.lesson, shown_item(q.key)): q for q in questions}
        self._judged: dict[tuple[Question, str], Judged | str] = {}

    def mark(self, student: Student) -> Marked:
        """What cannot be judged is left out, and noted."""
        entries: defaultdict[Question | None, list[Entry]] = defaultdict(list)
        for entry in student.record:
            own = self._places.get((entry.lesson, entry.item))
            entries[own or self._places.get((None, entry.item))].append(entry)
        notes = list(student.notes)
        if strays := {(e.lesson, e.item) for e in entries[None] if e.kind == "answer"}:
            notes.append(f"Answers to questions that these lessons do not ask: {len(strays)}.")
        deadline = time.process_time() + SECONDS_EACH
        marks = {q: self._mark(q, entries[q], deadline, notes) for q in self.questions}
        return Marked(student, marks, list(dict.fromkeys(notes)))

    def _mark(
        self, question: Question, log: list[Entry], deadline: float, notes: list[str]
    ) -> Mark:
        mark = Mark(hints=max((entry.value for entry in log if entry.kind == "hint"), default=0))
        mark.hints = min(mark.hints, len(question.exercise.hints))
        answers: dict[str, Entry] = {}
        for entry in log:
            if entry.kind == "answer":
                answers.setdefault(_identity(question, entry.value), entry)
        tries = list(answers.items())
        later = sorted(tries[FIRST_TRIES:], key=lambda pair: not pair[1].value["right"])
        for text, entry in tries[:FIRST_TRIES] + later[:LATER_TRIES]:
            if time.process_time() > deadline:
                notes.append(f"Not all was judged: it took more than {SECONDS_EACH} seconds.")
                break
            if (question, text) not in self._judged:
                self._judged[question, text] = _judge(question, entry.value)
            if isinstance(judged := self._judged[question, text], str):
                notes.append(f"{question.label}: {judged}")
                mark.missed |= isinstance(question.exercise, Choice) and not entry.value["right"]
                continue
            mark.tries.append(judged)
            if judged.right:
                mark.copied = any(e.kind == "solution" and e.time < entry.time for e in log)
                break
            if entry.value["right"]:
                notes.append(f"{question.label}: the file calls a wrong answer right.")
        return mark


def _identity(question: Question, value: dict[str, Any]) -> str:
    """The same for one answer given twice, also before and after its option was reworded."""
    exercise = question.exercise
    if isinstance(exercise, Choice) and (index := option_index(exercise, value)) is not None:
        return json.dumps([index, value["right"]])
    return json.dumps(value, sort_keys=True)


def _judge(question: Question, value: dict[str, Any]) -> Judged | str:
    """Or, as text, why it cannot be judged."""
    exercise, given = question.exercise, value["given"]
    try:
        if isinstance(exercise, Challenge):
            return _challenge(question, exercise, value)
        if not isinstance(given, str):
            raise ValueError("it is not text.")
        if isinstance(exercise, Code):
            return _reported(exercise, given, value["right"])
        if isinstance(exercise, Choice):
            return _choice(exercise, value)
        return _typed(exercise, Accepted(given))
    # An author's diagnosis may raise anything on settings that nobody foresaw.
    except Exception as fault:
        return f"an answer could not be judged ({str(fault).rstrip('.') or type(fault).__name__})."


def _choice(exercise: Choice, value: dict[str, Any]) -> Judged:
    if (index := option_index(exercise, value)) is None:
        raise ValueError(f"“{value['given'][:80]}” is not among the options.")
    option = tidy(list(exercise.options)[index])
    return Judged(exercise.judge(index).outcome == "right", option, option, option)


def _typed(exercise: Any, given: str) -> Judged:
    verdict = exercise.judge(given)
    if verdict.outcome == "open":
        raise ValueError(verdict.remark or verdict.reply)
    slip = tidy(given)
    if isinstance(exercise, Typed):  # so that 2/3 and 0.667 count as one mistake
        foreseen = verdict.reply in exercise.mistakes.values()
        slip = verdict.reply if foreseen else exercise.reading(given).rpartition(r"\approx ")[2]
    return Judged(verdict.outcome == "right", tidy(given), slip)


def _challenge(question: Question, exercise: Challenge, value: dict[str, Any]) -> Judged:
    assert question.lab is not None
    settings = restored(value["given"], question.lab)
    verdict = exercise.judge(conduct(settings))
    steps = exercise.start.get("max_iter", 0)
    if value["right"] and verdict.outcome != "right" and settings.max_iter < steps:
        # It was accepted on a shorter run than the challenge now sets up.
        verdict = exercise.judge(conduct(settings.changed(max_iter=steps)))
    values = settings.parameters | {
        name: getattr(settings, name) for name in sorted(settings.differences(question.lab))
    }
    shown = [f"{name} = {value}" for name, value in values.items() if name not in _NOT_SHOWN]
    text = ", ".join([settings.phi.name, *shown])
    slip = re.sub(r"[-−+]?\d[\d.,e+-]*", "", verdict.reply)  # a diagnosis may quote numbers
    return Judged(verdict.outcome == "right", text, slip, verdict.reply)


_NOT_SHOWN = ("phi", "rules", "view", "zoom", "marks", "plane", "metric", "clock")


def _reported(exercise: Code, given: str, right: bool) -> Judged:
    """`given` is the reply that the student got. It could be forged, so it is never Markdown."""
    case = next((case for case in exercise.cases if f" on {case}." in given), None)
    words = f"Fails on {case}." if case else "Fails."
    return Judged(right, "passed" if right else "failed", words, words)
