"""The command that stores outputs, and nbval's comparison with what it stored."""

import base64
import io
import shutil
import subprocess
import sys

import nbformat
import pytest
import refresh_lessons
from PIL import Image
from support.notebooks import faults, read
from support.servers import ROOT, write_notebook

# A widget whose still is 1 MB of noise, which no compression can save.
NOISY_WIDGET = """
import io, random, ipywidgets, PIL.Image
class Noisy(ipywidgets.IntSlider):
    def _repr_mimebundle_(self, **options):
        file = io.BytesIO()
        PIL.Image.frombytes("L", (1000, 1000), random.Random(0).randbytes(10**6)).save(file, "PNG")
        return super()._repr_mimebundle_(**options) | {"image/png": file.getvalue()}
Noisy()
"""
# What a callback does when it fails, with no word on stderr to give it away.
LOG_AN_ERROR = """
import logging, os
logging.getLogger("curvlab").addHandler(logging.NullHandler())
if os.path.exists("fail"):
    logging.getLogger("curvlab").error("a callback failed")
"""


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("refreshed") / "page.ipynb"
    write_notebook(path, NOISY_WIDGET, "print('φ')\nprint(6 * 7)", LOG_AN_ERROR)
    assert refresh_lessons.main([str(path)]) == 0
    return path


def test_a_widget_is_stored_as_a_picture_that_fits(stored):
    assert not list(faults(stored))
    (output,) = read(stored).cells[0].outputs
    picture = Image.open(io.BytesIO(base64.b64decode(output.data["image/png"])))
    assert 400 <= picture.width < output.metadata["image/png"]["width"] == 1000


def test_a_second_refresh_changes_nothing(stored):
    before = stored.read_bytes()
    refresh_lessons.refresh(stored)
    assert stored.read_bytes() == before


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("assert 1 > 2", "AssertionError"),
        ("import warnings; warnings.warn('careful')", "careful"),
        ("import ipywidgets; ipywidgets.IntSlider()", "no still"),
    ],
)
def test_a_notebook_that_fails_is_left_as_it_was(tmp_path, capsys, source, reason):
    path = write_notebook(tmp_path / "page.ipynb", source)
    before = path.read_bytes()
    assert refresh_lessons.main([str(path)]) == 1
    assert reason in capsys.readouterr().err
    assert path.read_bytes() == before


def test_pytest_fails_a_changed_output_and_a_logged_error(stored, tmp_path):
    for name in ("pyproject.toml", "conftest.py"):
        shutil.copy(ROOT / name, tmp_path)
    (lessons := tmp_path / "lessons").mkdir()
    (lessons / "fail").touch()
    notebook = read(stored)
    notebook.cells[1].outputs[0].text = "φ\n43\n"
    nbformat.write(notebook, lessons / "page.ipynb")
    command = [sys.executable, "-m", "pytest", "-v"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True).stdout.decode(
        errors="replace"
    )
    for line in ("Cell 0 PASSED", "Cell 1 FAILED", "Cell 2 FAILED", "a callback failed"):
        assert line in report, report
