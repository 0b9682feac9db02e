"""The questions to mark: the course's own, or those that an instructor's notebooks ask."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from curvlab._util.lesson_names import lesson_name
from curvlab.course import bank
from curvlab.experiments.settings import Settings
from curvlab.marking import Unmarkable
from curvlab.objectives.power import power
from curvlab.page.notebooks import Unreadable, read
from curvlab.questions import Challenge, Exercise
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


def of_the_course(notebooks: Sequence[Path]) -> list[Question]:
    """The bank's exercises in the order in which the notebooks ask them. No cell is run."""
    exercises = {key: each for n in bank.lessons() for key, each in bank.entries(n).items()}
    questions = {}
    for path in notebooks:
        cells = _cells(path)
        for key in re.findall(r'"(\d\d\.\w+)"', "\n".join(_sources(cells, "code"))):
            if isinstance(exercise := exercises.get(key), Exercise):
                chapter, lab = _title(path, cells), _scene(exercise, Settings.of(power()))
                questions[key] = Question(None, key, key, chapter, exercise, lab)
    return list(questions.values())


def of_notebooks(notebooks: Sequence[Path]) -> list[Question]:
    """Run an instructor's notebooks, as serving them would, and see what they ask."""
    questions: dict[tuple[str | None, str], Question] = {}
    for path in notebooks:
        cells = _cells(path)
        for n, (key, asked) in enumerate(_asked_by(path, cells).items(), 1):
            lesson = None if asked.from_bank else lesson_name(path.name)
            label = key if asked.from_bank else f"{lesson} Q{n}"
            lab = Settings.of(power())
            if isinstance(asked.exercise, Challenge):
                lab = Settings.of(asked.lab.phi, rules=asked.lab.rules)
            scene = _scene(asked.exercise, lab)
            question = Question(lesson, key, label, _title(path, cells), asked.exercise, scene)
            questions.setdefault((lesson, key), question)
    if not questions:
        raise Unmarkable(f"the notebooks in {notebooks[0].parent} ask no questions.")
    return list(questions.values())


def _asked_by(path: Path, cells: list[dict[str, Any]]) -> dict[str, Asked]:
    from IPython.core.interactiveshell import InteractiveShell
    from IPython.utils.capture import capture_output
    from traitlets.config import Config

    config = Config(HistoryManager={"enabled": False})
    shell = InteractiveShell.instance(config=config, ast_node_interactivity="none")
    shell.enable_gui = lambda gui=None: None  # type: ignore[method-assign]  # for %matplotlib
    shell.reset()
    os.environ["MPLBACKEND"] = "agg"  # or plt.show() would wait for its window to be closed
    sys.path.append(str(path.parent))
    with contextlib.chdir(path.parent), kept_by(WorkSession()) as work:
        for source in _sources(cells, "code"):
            with capture_output():
                result = shell.run_cell(source)
            if fault := result.error_before_exec or result.error_in_exec:
                raise Unmarkable(f"{path.name} stops with {type(fault).__name__}: {fault}")
    return {widget.key: widget.asked for widget in work.widgets if widget.asked}


def _scene(exercise: Exercise, lab: Settings) -> Settings | None:
    if not isinstance(exercise, Challenge):
        return None
    return lab.changed(**{k: v for k, v in exercise.start.items() if k not in ("mode", "step")})


def _cells(path: Path) -> list[dict[str, Any]]:
    try:
        return read(path).cells
    except Unreadable as cause:
        raise Unmarkable(f"{path} cannot be read as a notebook: {cause}") from None


def _sources(cells: list[dict[str, Any]], kind: str) -> Iterator[str]:
    for cell in cells:
        if cell["cell_type"] == kind and "check" not in cell.get("metadata", {}).get("tags", ()):
            yield "".join(cell.get("source", ""))


def _title(path: Path, cells: list[dict[str, Any]]) -> str:
    heading = re.search(r"^# +(.+?)[ #]*$", "\n".join(_sources(cells, "markdown")), re.MULTILINE)
    return heading[1] if heading else path.stem
