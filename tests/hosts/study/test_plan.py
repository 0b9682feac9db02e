"""Which cells are run for a student."""

import nbformat
import pytest
from support.servers import LESSONS, code, markdown

from curvlab.hosts.study import cells_to_run, lesson_versions

LESSON = [
    "import curvlab as cl",
    "def rule(state):\n    return 1",
    "lab = cl.Lab(rules={'mine': rule})\nlab",
    "cl.exercises.ask('05.shapes', lab)",
    "lab = cl.Lab()\nlab",
    "cl.BasinMap(lab)",
]


def parts(cells, lesson=LESSON, modules=()):
    handed_out = {lesson_versions.cell_digest(code(cell)) for cell in lesson}
    return " ".join(cells_to_run.parts(list(map(code, cells)), handed_out, modules.__contains__))


@pytest.mark.parametrize(
    ("index", "written", "expected"),
    [
        (1, LESSON[1] + "\n", "run run run run run run"),
        (1, "def rule(state):\n    while True: pass", "run yours waits waits run run"),
        (1, "def rule(state:\n    return", "run yours waits waits run run"),
        (2, "%time 1\nlab = cl.Lab(h=2)", "run run yours waits run run"),
        (3, "import curvlab as cl\nprint(lab)", "run run run yours run run"),
        (4, "lab = cl.Lab(h=", "run run run run yours waits"),
        (0, "import curvlab as cl, numpy", "yours run waits waits waits waits"),
    ],
)
def test_a_changed_cell_waits_with_all_that_needs_it(index, written, expected):
    assert parts([*LESSON[:index], written, *LESSON[index + 1 :]]) == expected


@pytest.mark.parametrize("use", ["f()", "def g():\n    return f()", "[f() for _ in 'a']", "f += 1"])
def test_a_students_name_is_seen_however_it_is_used(use):
    assert parts(["f = 1", use], [use]) == "yours waits"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["import numpy, curvlab as cl", "scratch = 1", *LESSON[1:]], [0, 3, 4, 5, 6]),
        (["k = 2", LESSON[0], "def rule(state):\n    return k", *LESSON[2:]], [0, 2, 3, 4]),
        (["lab = 1", *LESSON], []),
        ([LESSON[0], "def rule(state):\n    return ...", *LESSON[2:]], []),
    ],
)
def test_one_press_runs_only_the_students_cells_that_the_lesson_needs(cells, expected):
    lesson = [*LESSON, "def rule(state):\n    return ..."]
    assert cells_to_run.needed(list(map(code, cells)), parts(cells, lesson).split()) == expected


def test_an_argument_is_not_the_students_name():
    assert parts(["f = 1", "lambda f: f"], ["lambda f: f"]) == "yours run"


def test_a_task_is_not_run_even_untouched():
    lesson = ["def f():\n    return ...", "f()", "def g(): pass\ncl.exercises.check('05.step', g)"]
    assert parts(lesson, lesson) == "task waits task"


def test_a_students_module_is_not_imported():
    lesson = ["from mine.part import f", "f()", "%run mine.py", "import os"]
    assert parts(lesson, lesson, modules=["mine"]) == "waits waits waits run"


def test_prose_and_old_checks_are_not_run():
    cells = [markdown("Theirs"), code("assert 1", "check"), markdown("Mine")]
    handed_out = set(map(lesson_versions.cell_digest, cells[:2]))
    assert list(cells_to_run.parts(cells, handed_out, bool)) == ["prose", "check", "yours"]


@pytest.mark.parametrize("path", sorted(LESSONS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_all_that_a_served_page_runs_is_run(path):
    cells = nbformat.reads(
        lesson_versions.for_student(path.name, path.read_bytes()).decode(), 4
    ).cells
    found = cells_to_run.parts(cells, set(map(lesson_versions.cell_digest, cells)), lambda _: False)
    shown = [
        part
        for cell, part in zip(cells, found, strict=True)
        if cell.cell_type == "code" and "jupyter-only" not in cell.metadata.get("tags", [])
    ]
    assert set(shown) == {"run"}
