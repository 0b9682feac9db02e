"""The whole course as a static site, in Chromium on a plain file server."""

import json
import re

import pytest
from PIL import Image
from playwright.sync_api import expect
from support.browser import new_page, open_lesson, wait_for_lab
from support.labs import enter, field, line
from support.notebooks import NOTEBOOKS, code_cells, exercise_keys, name_of, read
from support.pages import errors_shown, raw_latex, read_to, show_all
from support.servers import ROOT
from support.sites import answer, build, needs_node, set_code
from support.static_host import static_host

from curvlab.course import bank
from curvlab.exercises import TryThis

pytestmark = needs_node


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    result = build(out := tmp_path_factory.mktemp("site"))
    assert (result.returncode, result.stderr) == (0, "")
    with static_host(out) as host:
        yield host
        assert not [name for name, _ in host.sent if name.startswith("MISSING")]


@pytest.fixture(scope="module")
def reader(browser):
    """One profile for the whole course, as a student has."""
    with new_page(browser) as page:
        yield page


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name_of)
def test_every_figure_is_drawn_and_every_question_takes_its_right_answer(whole, reader, path):
    open_lesson(reader, f"{whole.url}{path.stem}.html")
    show_all(reader)
    for figure in reader.locator(".curvlab-figure[data-role]").all():
        before = figure.locator("xpath=preceding-sibling::div[not(contains(@class, 'figure'))][1]")
        read_to(before).locator(".jp-OutputArea-output [data-ready]").wait_for(state="attached")
    for key in [key for cell in code_cells(read(path)) for key in exercise_keys(cell)]:
        if not isinstance(exercise := bank.find(key), TryThis):
            answer(reader, key, exercise)
    assert not errors_shown(reader)
    assert not raw_latex(reader)
    assert not reader.locator('.curvlab-unavailable, a[href*=".ipynb"]').count()


def test_a_typed_formula_its_link_its_files_and_what_needs_matplotlib(whole, reader):
    open_lesson(reader, f"{whole.url}playground.html#top")  # not where it was last read
    lab = wait_for_lab(reader)
    enter(lab, "Formula", "x^2 + y^2")
    enter(lab, "Value of h", "1")
    expect(line(lab, "explicit")).to_contain_text("converges in 1 step")
    field(lab, "Picture").select_option("3-D surface")
    expect(lab.locator(".curvlab-problem")).to_contain_text("curvlab lab")
    saved = {}
    for name in ("Figure as PNG", "Iterates as CSV"):
        with reader.expect_download() as download:
            lab.get_by_role("button", name=name).click()
        saved[name] = download.value.path()
    assert len(Image.open(saved["Figure as PNG"]).getcolors(10**7)) > 1000
    assert "explicit,1," in saved["Iterates as CSV"].read_text(encoding="utf-8-sig")
    lab.get_by_role("button", name="Copy link").click()
    expect(copied := lab.get_by_label("The copied text")).to_have_value(re.compile("#curvlab=1"))
    link = copied.input_value()
    assert link.startswith(f"{whole.url}playground.html#")
    enter(lab, "Formula", "x^4")
    reader.goto("about:blank")
    open_lesson(reader, link)
    expect(lab.get_by_label("Formula")).to_have_value("x^2 + y^2")


def test_the_reference_values_hold_under_pyodide(whole, reader):
    """tests/methods/test_reference.py, with the same bounds, as a student's code."""
    reference = json.loads((ROOT / "tests/data/reference.json").read_text())
    open_lesson(reader, f"{whole.url}05-quadratics.html")
    show_all(reader)
    editor = reader.locator(".curvlab-editor")
    set_code(
        editor,
        f"""import numpy as np, sys
reference = {reference!r}
for case in reference["runs"] + reference["flows"]:
    phi = getattr(cl, case["objective"])(**case["args"])
    if "rule" in case:
        rule = getattr(cl, case["rule"])(**case["params"])
        run = cl.descend(phi, case["x0"], rule, case["scheme"], max_iter=5)
        assert np.allclose(run.x, case["x"], rtol=1e-6, atol=0), case
        assert np.allclose(run.steps, case["steps"], rtol=1e-5, atol=0), case
    else:
        flow = cl.flow(phi, case["x0"], t_end=case["t"][-1], p=case["p"])
        assert np.allclose(flow.at(case["t"]), case["x"], rtol=0, atol=1e-8), case
print("held on", sys.platform)""",
    )
    expect(editor.get_by_role("status")).to_contain_text("not being kept")
    editor.get_by_role("button", name="Run").click()
    expect(editor.locator(".curvlab-printed-output pre")).to_have_text("held on emscripten")
