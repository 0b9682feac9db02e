"""Which cells of a lesson may be run for the student: the lesson's own, and never theirs."""

import ast
import re
import symtable
import warnings
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from IPython.core.inputtransformer2 import TransformerManager

from curvlab.hosts.study.lesson_versions import cell_digest, tags_of

Part = Literal["prose", "run", "task", "waits", "check", "yours"]
_CHECKS_CODE = re.compile(r"\bexercises\.check\(")


@dataclass
class _Names:
    """What a cell's code has to do with other cells."""

    reads: set[str] = field(default_factory=set)
    binds: set[str] = field(default_factory=set)
    imports: set[str] = field(default_factory=set)  # the part of `binds` that an import makes
    modules: set[str] = field(default_factory=set)
    unfinished: bool = False


def parts(
    cells: list[dict[str, Any]], handed_out: Container[str], is_students: Callable[[str], bool]
) -> Iterator[Part]:
    """Each cell's part. `is_students` says whether a module of that name would be theirs.

    A cell that needs a name from one that is not run waits, as it would fail or call their code.
    """
    missing: set[str] = set()
    imported: set[str] = set()
    for cell in cells:
        is_lessons = cell_digest(cell) in handed_out
        if cell["cell_type"] != "code":
            yield "prose" if is_lessons else "yours"
            continue
        names = _names(cell["source"])
        part: Part = "run"
        if not is_lessons:
            part = "yours"
        elif "check" in tags_of(cell):  # in a lesson that was kept from version 0.1.0
            part = "check"
        elif names.unfinished or _CHECKS_CODE.search(cell["source"]):
            part = "task"
        elif names.reads & missing or any(map(is_students, names.modules)):
            part = "waits"
        if part == "run":
            missing -= names.binds
            imported |= names.imports
        elif part != "check":
            missing |= names.binds - (names.imports & imported)
        yield part


def needed(cells: list[dict[str, Any]], found: list[Part]) -> list[int]:
    """The cells that wait, and those that they wait for. Untouched tasks alone need no remedy."""
    wanted: set[str] = set()
    numbers = []
    for number, (cell, part) in reversed(list(enumerate(zip(cells, found, strict=True)))):
        if cell["cell_type"] != "code" or part == "check":
            continue
        names = _names(cell["source"])
        is_needed = part == "waits" or (part != "run" and bool(names.binds & wanted))
        wanted -= names.binds
        if is_needed:
            wanted |= names.reads
            numbers.append(number)
    causes = {found[number] for number in numbers} - {"waits"}
    return [] if causes == {"task"} else numbers[::-1]


def _names(source: str) -> _Names:
    try:
        with warnings.catch_warnings(action="ignore"):
            python = TransformerManager().transform_cell(source)
            tree, table = ast.parse(python), symtable.symtable(python, "cell", "exec")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        # Half-written code still shows what it was meant to define.
        found = re.findall(r"^(\w+) *=|^(?:def|class|import) +(\w+)|\bas +(\w+)", source, re.M)
        return _Names(binds={"".join(groups) for groups in found}, unfinished=True)
    names = _Names(reads=set(_globals_read(table)))
    for symbol in table.get_symbols():
        if symbol.is_imported():
            names.imports.add(symbol.get_name())
        if symbol.is_imported() or symbol.is_assigned():
            names.binds.add(symbol.get_name())
    # A cell may use what it has just made, as `lab = cl.Lab(…)` and then `lab` does.
    used: set[str] = set()
    for statement in tree.body:
        inside = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
        used |= {node.id for node in inside if isinstance(node.ctx, ast.Load)}
        if isinstance(statement, ast.AugAssign):
            used |= {node.id for node in inside}
            names.reads |= {node.id for node in inside}
        made = {node.id for node in inside if isinstance(node.ctx, ast.Store)}
        names.reads -= (made | {getattr(statement, "name", "")} | names.imports) - used
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names.modules |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            names.modules.add(node.module.partition(".")[0])
        elif isinstance(node, ast.Return | ast.Assign | ast.Expr):
            names.unfinished |= isinstance(node.value, ast.Constant) and node.value.value is ...
    names.modules |= set(re.findall(r"^%run .*?(\w+)\.py", source, re.M))
    return names


def _globals_read(table: symtable.SymbolTable) -> Iterator[str]:
    top = table.get_type() == "module"
    for symbol in table.get_symbols():
        if symbol.is_referenced() and (top or symbol.is_global()):
            yield symbol.get_name()
    for child in table.get_children():
        yield from _globals_read(child)
