"""What a build asks of the browser's Python, which it runs under Node.js."""

import json  # noqa: F401 (run_in_node.mjs uses it)
import os
import py_compile
import sys
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
_NEED_DOCSTRINGS = {
    "numpy",
    "pyodide",
    "_pyodide",
    "traitlets",
    "ipywidgets",
}  # they edit their own


def compile_in_place(folders: list[str]) -> None:
    """Replace each module by its bytecode. To compile sympy would cost a reader half a minute."""
    for source in [file for folder in folders for file in Path(folder).rglob("*.py")]:
        without_docstrings = 2 * _NEED_DOCSTRINGS.isdisjoint(source.parts)
        _compile(source, f"{source}c", without_docstrings)
        source.unlink()


def check_lessons(lessons: list[dict[str, Any]]) -> dict[str, Any]:
    """Compile curvlab, and run each lesson as a browser will.

    Returns the errors of each lesson's cells, and the files beside the lessons that they read.
    """
    for source in list(Path("/course/curvlab").rglob("*.py")):
        is_quoted = source.parent.name == "course"  # by worked solutions, so its source stays
        _compile(source, None if is_quoted else f"{source}c", 0)
        if not is_quoted:
            source.unlink()
    sys.path[:0] = ["/packages", "/course"]
    from curvlab.hosts.site import kernel

    opened: set[str] = set()

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | os.PathLike):
            opened.add(os.path.abspath(arguments[0]))

    sys.addaudithook(note)
    errors = []
    for lesson in lessons:
        running = kernel.Kernel(lesson["course"], lesson["lesson"], lambda *_: None)
        outputs = [running.run_lesson_cell(cell["source"]) for cell in lesson["cells"]]
        errors.append([[each["error"] for each in cell if "error" in each] for cell in outputs])
    inside = (path for path in map(Path, opened) if path.is_relative_to(kernel.LESSONS))
    return {"errors": errors, "read": [str(p.relative_to(kernel.LESSONS)) for p in inside]}


def _compile(source: Path, target: str | None, optimize: int) -> None:
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(str(source), target, None, True, optimize, unchecked)
