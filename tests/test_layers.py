import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "curvlab"
LAYERS = ["checks", "lanes", "slices", "objectives", "methods", "theory", "experiments", "plots"]
LAYERS += ["widgets", "figures", "course"]


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                package, *inside = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(
                    "."
                )
                if package == "curvlab":
                    yield from inside[:1]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    paths = [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]
    later = set(LAYERS[LAYERS.index(layer) + 1 :])
    assert paths
    assert [path.name for path in paths if later & set(imported_layers(path))] == []
