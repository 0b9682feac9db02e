import io
import os
import pickle
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from support.servers import ROOT

import curvlab as cl


def test_tables_for_pandas():
    run = cl.descend(cl.power(2, dim=2), (4, 0), cl.Fixed(0.25), max_iter=2)
    assert pd.DataFrame(run.table()).fillna(-1).to_dict("list") == {
        "n": [0, 1, 2],
        "x1": [4, 2, 1],
        "x2": [0, 0, 0],
        "value": [16, 4, 1],
        "grad_norm": [8, 4, 2],
        "step": [0.25, 0.25, -1],
        "evaluations": [1, 2, 3],
    }
    many = cl.descend_many(cl.power(2), [[1, 2], [3, 0]], cl.Curvature())
    assert pd.DataFrame(many.table()).iterations.tolist() == [1, 1, 1, 0]
    flow = pd.DataFrame(cl.flow(cl.power(2), 1).table())
    assert flow.x1.tolist() == pytest.approx(np.exp(-flow.t).tolist())


def test_the_summary_is_short_and_keeps_text_as_text():
    summary = cl.descend(cl.power(2, dim=500), np.ones(500), lambda state: "<b>")._repr_html_()
    assert ("undefined" in summary, "&lt;b&gt;" in summary, len(summary) < 1500) == (True,) * 3


def test_the_plot_holds_the_path_and_the_gradients():
    run = cl.descend(cl.gallery.bowl(), (30, -20), cl.Curvature(), max_iter=5)
    landscape, history = run.plot().axes
    _contours, path, *_ = landscape.lines
    assert np.allclose(path.get_xydata()[:6], run.x)
    assert history.lines[0].get_ydata() == pytest.approx(run.grad_norm)
    for column, (low, high) in zip(
        run.x.T, (landscape.get_xlim(), landscape.get_ylim()), strict=True
    ):
        assert low < column.min() < column.max() < high


@pytest.mark.parametrize(
    ("phi", "x0", "rule"),
    [
        (cl.power(4), 1, cl.Fixed(10)),
        (cl.power(2), 0, cl.Curvature()),
        ("log x", -1, cl.Curvature()),
        (cl.shekel(), (5, 0, 5, 0), cl.rivals.Armijo()),
    ],
    ids=["diverges", "no step", "bad start", "four variables"],
)
def test_any_run_can_be_drawn(phi, x0, rule):
    picture = io.BytesIO()
    cl.descend(phi, x0, rule).plot().savefig(picture, format="png")
    assert picture.getvalue().startswith(b"\x89PNG")


def test_a_run_can_still_be_pickled():
    run = cl.descend(cl.beale(), (1, 1), lambda state: 0.01, max_iter=3)
    twin = pickle.loads(pickle.dumps(run))
    assert twin.x.tolist() == run.x.tolist()
    assert len(twin.plot().axes) == 1


def test_the_readme_prints_where_the_output_has_no_greek():
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    program = example + "print(run, 'é λ₁ 日')"
    output = subprocess.run(
        [sys.executable, "-c", program],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        check=True,
    ).stdout.decode("cp1252")
    assert output.startswith("Reached |grad phi| = ")
    assert output.strip().endswith(r"é lambda1 \u65e5")
