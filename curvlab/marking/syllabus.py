"""The questions to mark: the course's own, or those that an instructor's notebooks ask."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from IPython.utils.capture import capture_output

from curvlab._util.lesson_names import lesson_name
from curvlab.course import bank
from curvlab.experiments.settings import Settings
from curvlab.marking import Unmarkable
from curvlab.objectives.power import power
from curvlab.page.notebooks import Unreadable, read
from curvlab.page.outline import TITLE
from curvlab.questions import Challenge, Code, Exercise
from curvlab.widgets.work.work_session import Asked, WorkSession, kept_by


@dataclass(frozen=True, eq=False)
class Question:
    """An exercise, and where a record keeps its answers."""

    lesson: str | None  # None for the bank's keys, which hold in a renamed notebook too
    key: str
    label: str  # short, for the head of a column
    chapter: str  # the title of its lesson
    exercise: Exercise
    lab: Settings | None  # for a challenge: the Python that a snapshot cannot carry

    @property
    def reported(self) -> bool:
        """Whether the verdicts are the files' own, since a student's code is never run."""
        return isinstance(self.exercise, Code)


def of_the_course(paths: Sequence[Path]) -> list[Question]:
    """The bank's exercises in the order in which the notebooks ask them. No cell is run."""
    exercises = {key: each for n in bank.lessons() for key, each in bank.entries(n).items()}
    questions = {}
    for path in paths:
        chapter, code = _read(path)
        for key in re.findall(r'"(\d\d\.\w+)"', "\n".join(code)):
            if isinstance(exercise := exercises.get(key), Exercise):
                questions[key] = Question(None, key, key, chapter, exercise, _start_of(exercise))
    return list(questions.values())


def of_notebooks(paths: Sequence[Path]) -> list[Question]:
    """Run an instructor's notebooks, as serving them would, and see what they ask."""
    questions: dict[tuple[str | None, str], Question] = {}
    for path in paths:
        chapter, code = _read(path)
        for n, (key, asked) in enumerate(_asked_by(path, code).items(), 1):
            lesson = None if asked.from_bank else lesson_name(path.name)
            label = key if asked.from_bank else f"{lesson} Q{n}"
            start = _start_of(asked.exercise, asked.lab)
            question = Question(lesson, key, label, chapter, asked.exercise, start)
            questions.setdefault((lesson, key), question)
    if not questions:
        raise Unmarkable(f"the notebooks in {paths[0].parent} ask no questions.")
    return list(questions.values())


def _asked_by(path: Path, code: list[str]) -> dict[str, Asked]:
    from curvlab.page.prerender import new_shell  # slow to import, and seldom needed

    # With another backend, plt.show() would wait for its window to be closed.
    shell = new_shell(path.parent, backend="agg")
    shell.ast_node_interactivity = "none"
    shell.enable_gui = lambda gui=None: None  # type: ignore[method-assign]  # for %matplotlib
    shell.reset()
    with contextlib.chdir(path.parent), kept_by(WorkSession()) as work:
        for source in code:
            with capture_output():
                result = shell.run_cell(source)
            if fault := result.error_before_exec or result.error_in_exec:
                raise Unmarkable(f"{path.name} stops with {type(fault).__name__}: {fault}")
    return {widget.key: widget.asked for widget in work.widgets if widget.asked}


def _start_of(exercise: Exercise, lab: Any = None) -> Settings | None:
    """The settings that a challenge sets up."""
    if not isinstance(exercise, Challenge):
        return None
    before = Settings.of(power()) if lab is None else Settings.of(lab.phi, rules=lab.rules)
    return before.changed(**{k: v for k, v in exercise.start.items() if k not in ("mode", "step")})


def _read(path: Path) -> tuple[str, list[str]]:
    """A notebook's title, and the source of each code cell that is no check."""
    try:
        cells = [cell for cell in read(path).cells if "check" not in cell.metadata.get("tags", ())]
    except Unreadable as cause:
        raise Unmarkable(f"{path} cannot be read as a notebook: {cause}") from None
    heading = TITLE.search("\n".join(cell.source for cell in cells if cell.cell_type == "markdown"))
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    return heading[1] if heading else path.stem, code
