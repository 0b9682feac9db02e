import ast
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "curvlab"
LAYERS = ["_util", "derivatives", "notation", "objectives", "methods", "theory"]
LAYERS += ["questions", "work", "experiments", "pictures", "plots", "widgets", "course"]
LAYERS += ["exercises", "figures", "page", "marking", "hosts"]


def imported_layers(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                dotted = f"{getattr(node, 'module', '')}.{alias.name}".strip(".")
                package, *inside = dotted.split(".")
                if package == "curvlab":
                    yield from inside[:1]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    paths = {*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")}
    later = set(LAYERS[LAYERS.index(layer) + 1 :])
    assert paths
    assert [path.name for path in paths if later & set(imported_layers(path))] == []


def test_every_part_of_the_package_has_its_place_in_the_order():
    parts = {path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")}
    assert {part.removesuffix(".py") for part in parts} == {*LAYERS, "__init__", "__main__"}


@pytest.mark.parametrize(
    "work",
    [
        "import curvlab as cl; cl.descend(cl.beale(), (1, 1), cl.Curvature()); cl.flow;"
        "cl.theory.bound; cl.objective('x^2')",
        "from curvlab.questions import Number;"
        "assert Number('?', answer=2, solution='!').judge('1+1').outcome == 'right'",
    ],
    ids=["the mathematics", "judging an answer"],
)
def test_no_plotting_or_widgets_are_loaded_by(work):
    program = (
        f"import sys; {work};"
        "sys.exit(', '.join({'matplotlib', 'ipywidgets'} & sys.modules.keys()) or 0)"
    )
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
