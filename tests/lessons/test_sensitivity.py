"""Every lesson notices when the engine makes each h 20% too large.

nbval shows that the same cells pass with the engine as it is. Here widgets' outputs are left out
of the comparison, so that it is a number of the lesson's own that must give the fault away.
"""

import contextlib
import copy

import nbformat
import pytest
from nbclient.exceptions import CellExecutionError
from refresh_lessons import WIDGET, run_cells
from support.notebooks import NUMBERED, code_cells, name_of, read
from support.servers import code, write_notebook

# Every rule that has an h takes its step from this one method.
FAULT = """
from curvlab.methods.rules import Curvature as _Curvature
_Curvature.__call__ = lambda rule, state, true=_Curvature.__call__: {factor} * true(rule, state)

from curvlab.widgets import figure_base as _figure_base
assert _figure_base.has_matplotlib()
_figure_base.has_matplotlib = lambda: False  # widgets' stills are slow, and are not compared
"""


def first_to_notice(path, factor):
    """The source of the first cell that fails an assertion or shows other text, if any does."""
    saved = read(path)
    notebook = copy.deepcopy(saved)
    notebook.cells = [code(FAULT.format(factor=factor)), *code_cells(notebook)]
    with contextlib.closing(run_cells(notebook, path.parent)) as cells:
        next(cells)
        for stored in code_cells(saved):
            try:
                outputs = next(cells).outputs
            except CellExecutionError as error:
                if error.ename != "AssertionError":
                    raise
                return stored.source
            is_widget = any(WIDGET in output.get("data", {}) for output in outputs)
            if not is_widget and texts(outputs) != texts(stored.outputs):
                return stored.source
    return None


def texts(outputs):
    bundles = (output.get("data") or {"text/plain": output.text} for output in outputs)
    return [text for bundle in bundles for kind, text in bundle.items() if kind.startswith("text/")]


@pytest.mark.parametrize("path", NUMBERED, ids=name_of)
def test_the_lesson_fails_with_h_too_large(path):
    assert first_to_notice(path, 1.2), "No cell asserts or prints a number that depends on h."


def test_it_is_the_fault_that_is_noticed_and_not_the_route(tmp_path):
    # Newton's step on x⁴ takes 3 to 2.
    step = code("import curvlab as cl\nprint(cl.descend(cl.power(4), 3, cl.Curvature()).x[1])")
    step.outputs = [nbformat.v4.new_output("stream", text="[2.]\n")]
    path = write_notebook(tmp_path / "01-a.ipynb", step)
    assert first_to_notice(path, 1) is None
    assert first_to_notice(path, 1.2) == step.source
