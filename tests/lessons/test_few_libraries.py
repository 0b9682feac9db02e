"""Every lesson works where matplotlib, SciPy and Pillow cannot be imported, as in a browser."""

import subprocess
import sys

from support.notebooks import NOTEBOOKS

PROGRAM = """
import ast, json, logging, sys
sys.modules |= dict.fromkeys(["matplotlib", "mpl_toolkits", "ipympl", "scipy", "PIL"])
import pytest
import curvlab as cl
from curvlab.widgets.cards.card import Card
from curvlab.widgets.cards.try_this import Suggestions
from curvlab.widgets.figure_base import FigureBase
from curvlab.widgets.live.live import Live
from curvlab.widgets.maps import map_base
from curvlab.widgets.recording import _widgets_in

logging.basicConfig()  # a callback's error goes to stderr
map_base.SIZES = map_base.SIZES_ONE_BY_ONE = (2, 3, 4)


def pictures_sent_by(figure):
    sent = []
    live = next(part for part in _widgets_in(figure) if isinstance(part, Live))
    live.send = lambda message, buffers=(): sent.append(message["kind"])
    for kind in ("open", "seen"):
        live._handle_custom_msg({"kind": kind}, [])
    if isinstance(figure, map_base.MapBase):
        figure._work.run(figure._work._work)
    return sent.count("picture")


def use(shown):
    if isinstance(shown, FigureBase):
        assert "image/png" not in shown._repr_mimebundle_()
        assert pictures_sent_by(shown), shown
    elif isinstance(shown, Suggestions):
        shown.press(next(iter(shown.passage.cases)))
    elif isinstance(shown, Card):
        shown.help()
        assert shown.state["hints"]
        if isinstance(shown.exercise, cl.exercises.Challenge):
            shown._act("show all", True)
            shown._act("scene", "Load the solution")
            assert shown.submit().outcome == "right", shown
    return isinstance(shown, FigureBase)


for path in sys.argv[1:]:
    names, figures = {}, 0
    for cell in json.load(open(path, encoding="utf-8"))["cells"]:
        hidden = {"check", "jupyter-only"} & set(cell["metadata"].get("tags", ()))
        if cell["cell_type"] == "code" and not hidden:
            *body, last = ast.parse("".join(cell["source"])).body
            exec(ast.unparse(body), names)
            run = eval if isinstance(last, ast.Expr) else exec
            figures += use(run(ast.unparse(last), names))
    assert figures, path
    print(path)

lab = cl.Lab(cl.beale(), max_iter=3)
for needs_it in (lab.figure, lab.runs["bb"].plot):
    with pytest.raises(ImportError, match="without matplotlib"):
        needs_it()
lab.mode = "surface"
assert (lab.mode, "without matplotlib" in lab._session.problem.value) == ("live", True)
"""


def test_every_lab_map_figure_and_card_works_and_the_rest_says_what_it_needs():
    paths = list(map(str, NOTEBOOKS))
    result = subprocess.run([sys.executable, "-c", PROGRAM, *paths], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.splitlines() == paths
