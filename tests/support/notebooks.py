"""The lessons as files: which there are, and what a saved one must satisfy."""

import ast
import re
from urllib.parse import unquote

import nbformat
from refresh_lessons import MAX_BYTES

from support.servers import INDEX, LESSONS

NOTEBOOKS = sorted(LESSONS.glob("*.ipynb"))
MAX_CODE_LINES = 3
_LINK = re.compile(r"\]\(([^)\s]+)\)")
_NOT_PROSE = re.compile(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$]*\$", re.S)


def is_lesson(path):
    """The others are pages: the index, the playground and the tour."""
    return bool(re.match(r"(?!00)\d\d-", path.name))


NUMBERED = list(filter(is_lesson, NOTEBOOKS))


def name_of(path):
    return path.stem


def read(path):
    return nbformat.read(path, as_version=4)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]


def tags(cell):
    return set(cell.metadata.get("tags", ()))


def exercise_keys(cell):
    return re.findall(r"""\b(?:ask|check)\(\s*["']([^"']+)["']""", cell.source)


def faults(path):
    """What is wrong with a saved notebook, in words."""
    notebook = read(path)
    nbformat.validate(notebook)
    if path.stat().st_size >= MAX_BYTES:
        yield "It is over 600 kB."
    if "widgets" in notebook.metadata or "vnd.jupyter.widget" in path.read_text(encoding="utf-8"):
        yield "It stores a widget, which shows as 'model not found'."
    cells = code_cells(notebook)
    if [cell.execution_count for cell in cells] != list(range(1, len(cells) + 1)):
        yield "Its execution counts are not 1, 2, 3, …, and nbval compares no cell without one."
    yield from _link_faults(path, notebook)
    labs = set()
    for cell in cells:
        if _shows_lab(cell, labs) and not any(
            "image/png" in o.get("data", {}) for o in cell.outputs
        ):
            yield f"A lab has no stored picture: {cell.source}"
        if any(o.output_type == "error" or o.get("name") == "stderr" for o in cell.outputs):
            yield f"A cell stores an error or a warning: {cell.source}"
        if re.search("nbval|raises-exception", " ".join([cell.source, *tags(cell)]), re.I):
            yield f"A cell is excused from comparison: {cell.source}"
        lines = [line for line in cell.source.splitlines() if line.strip()]
        shown_to_all = is_lesson(path) and not tags(cell) & {"check", "jupyter-only"}
        if shown_to_all and len(lines) > MAX_CODE_LINES:
            yield f"A cell has more than {MAX_CODE_LINES} lines: {cell.source}"


def _link_faults(path, notebook):
    prose = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    targets = {target for text in prose for target in _LINK.findall(_NOT_PROSE.sub("x", text))}
    files = {unquote(re.split("[#?]", target)[0]) for target in targets if ":" not in target} - {""}
    beside = {neighbour.name for neighbour in path.parent.iterdir()}
    for name in sorted(files - beside):
        yield f"It links to {name}, which is not beside it."
    lessons = sorted(other.name for other in path.parent.glob("*.ipynb") if is_lesson(other))
    wanted = set(lessons) if path.name == INDEX else set()
    if is_lesson(path):
        place = lessons.index(path.name)
        wanted = {INDEX, *lessons[max(place - 1, 0) : place + 2]} - {path.name}
    for name in sorted(wanted - files):
        yield f"It has no link to {name}."


def _shows_lab(cell, labs):
    """Whether the cell ends on a lab. The names that it gives to labs are added to `labs`."""

    def is_lab(node):
        if isinstance(node, ast.Call):
            return ast.unparse(node.func).split(".")[-1] == "Lab"
        return is_lab(node.value) if isinstance(node, ast.NamedExpr) else ast.unparse(node) in labs

    tree = ast.parse(cell.source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign | ast.NamedExpr) and is_lab(node.value):
            labs.update(map(ast.unparse, getattr(node, "targets", None) or [node.target]))
    return any(isinstance(last, ast.Expr) and is_lab(last.value) for last in tree.body[-1:])
