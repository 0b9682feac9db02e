"""`curvlab build`, and its site in Chromium on a plain file server."""

import contextlib
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import expect
from support.browser import PATIENCE_MS, new_page, open_lesson, wait_for_lab
from support.labs import enter, field, line
from support.notebooks import NOTEBOOKS, code_cells, exercise_keys, name_of, read
from support.pages import errors_shown, is_blank, raw_latex, read_to, show_all
from support.servers import CURVLAB, ROOT, code, markdown, wait_until, write_notebook
from support.static_host import static_host

from curvlab.course import bank
from curvlab.exercises import RIGHT, Challenge, Choice, Code, TryThis
from curvlab.work.record_file import read_record

expect.set_options(timeout=PATIENCE_MS)
pytestmark = pytest.mark.skipif(
    not shutil.which("node") and os.environ.get("CI") != "true", reason="needs Node.js"
)
OWN = [
    markdown("# Mine\n\n[Notes](notes.txt), and [the next](b%20é.ipynb#top)."),
    "%matplotlib inline\nimport matplotlib.pyplot as plt, curvlab as cl, mine",
    "lab = cl.Lab(estimate='exact', h=mine.H)\nlab",
    "cl.exercises.ask('00.survivor', lab)",
    markdown("## Typed"),
    "cl.exercises.ask('07.secant')",
    markdown("## Plotted"),
    code("plt.plot([1, 2])\nplt.show()", "inline"),
    "{'answer': 6 * 7}",
    code("assert 'a secret check'", "check"),
    code(
        "def my_step(A, b, x):\n    return ...\ncl.exercises.check('05.step', my_step)",
        "jupyter-only",
    ),
]


def build(out, *options, **environment):
    command = [*CURVLAB, "build", str(out), *map(str, options)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def files_of(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    result = build(out := tmp_path_factory.mktemp("site"))
    assert (result.returncode, result.stderr) == (0, "")
    with static_host(out) as host:
        yield host
        assert not [name for name, _ in host.sent if name.startswith("MISSING")]


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    folder, out = tmp_path_factory.mktemp("mine"), tmp_path_factory.mktemp("out") / "site"
    write_notebook(folder / "a.ipynb", *OWN)
    write_notebook(folder / "b é.ipynb", markdown("# Second"))
    write_notebook(folder / "playground.ipynb", "import curvlab as cl", "cl.Lab(follow_links=True)")
    for name in ("notes.txt", "marks.csv", ".env", "unused.png", "unused.py"):
        (folder / name).write_text(f"content of {name}")
    (folder / "mine.py").write_text("H = 3")
    result = build(out, "--lessons", folder)
    assert result.returncode == 0, result.stderr
    with static_host(out) as host:
        host.lessons, host.said = folder, result.stdout + result.stderr
        yield host


@pytest.fixture(scope="module")
def reader(browser):
    """One profile for the whole course, as a student has."""
    with new_page(browser) as page:
        yield page


def set_code(editor, text):
    editor.scroll_into_view_if_needed()
    editor.locator(".CodeMirror").click()
    editor.page.keyboard.press("ControlOrMeta+a")
    editor.page.keyboard.insert_text(text)


def answer(page, key, exercise):
    card = page.locator(f'.curvlab-card[data-item="{key}"]')
    if isinstance(exercise, Choice):
        right = [reply is RIGHT for reply in exercise.options.values()].index(True)
        card.locator(".curvlab-options button").nth(right).click()
    elif isinstance(exercise, Challenge):
        card.get_by_role("button", name="Load the solution").click()
        card.get_by_role("button", name="Check the lab").click()
    elif isinstance(exercise, Code):
        solution = exercise.worked_solution.split("```python")[-1].removesuffix("```")
        editor = page.locator(".curvlab-editor").filter(has=card)
        set_code(editor, f"{solution}\ncl.exercises.check({key!r}, {exercise.answer.__name__})")
        editor.get_by_role("button", name="Run").click()
    else:
        card.locator("input").fill(str(exercise.answer))
        card.locator("input").press("Enter")
    expect(card).to_have_attribute("data-outcome", "right")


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
    open_lesson(reader, f"{whole.url}playground.html")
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


def test_the_site_holds_what_is_linked_or_read_and_names_what_cannot_run(own):
    files = files_of(own.folder)
    beside = {name for name in files if "/" not in name}
    pages = {"index.html", "a.html", "b é.html", "playground.html"}
    assert beside == pages | {"notes.txt", "licences.txt", "service-worker.js", "curvlab-site.json"}
    assert b"a secret check" not in files["a.html"]
    assert b'href="b%20%C3%A9.html#top"' in files["a.html"]
    for part in ("pyodide@", "numpy==", "codemirror@", "SIL Open Font License"):
        assert part.encode() in files["licences.txt"]
    assert re.findall(r"A lesson reads (\S+),", own.said) == ["mine.py"]
    assert re.findall(r"cell (\d+) of a.ipynb cannot run", own.said) == ["2", "8"]
    assert "No module named 'matplotlib'" in own.said


def test_the_page_works_before_python_and_keeps_what_was_done(own, browser):
    with new_page(browser) as page:
        held = []
        page.route("**/scripts.bin", lambda route: held.append(route), times=1)
        page.goto(own.url)
        page.get_by_role("slider", name="h", exact=True).press("ArrowLeft")
        expect(line(page, "explicit")).to_contain_text("3 steps")  # 4·(1/15)⁹ < 1e-8 at h = 2.8
        page.get_by_label("A number").fill("1/28")
        page.keyboard.press("Enter")
        expect(page.get_by_text("as soon as Python is ready")).to_be_visible()
        assert page.locator("img.curvlab-still").evaluate("image => image.naturalWidth") > 300
        expect(page.get_by_text("{'answer': 42}")).to_be_visible()
        wait_until(lambda: page.wait_for_timeout(10) or held, 60)[0].continue_()
        expect(page.locator('[data-item="07.secant"]')).to_have_attribute("data-outcome", "right")
        expect(page.locator(".curvlab-recording")).to_have_count(0)
        expect(page.get_by_label("Value of h")).to_have_value("2.8")
        assert not errors_shown(page)


def test_code_is_kept_and_runs_only_on_run_and_can_be_stopped(own, browser):
    with new_page(browser) as page:
        open_lesson(page, own.url)
        editor = page.locator(".curvlab-editor")
        run, shown = (
            editor.get_by_role("button", name="Run"),
            editor.locator("pre.curvlab-own-error"),
        )
        for text, error in (
            ("x = 1\nx / 0", "line 2:  x / 0\nZeroDivisionError: division by zero"),
            ("x = 1\n\nif x", "line 3:  if x\nSyntaxError: expected ':'"),
            ("raise SystemExit('<b>bye</b>')", "SystemExit: <b>bye</b>"),
        ):
            set_code(editor, text)
            run.click()
            expect(shown).to_contain_text(error)
        set_code(editor, "while True: print('on')")
        run.click()
        with page.expect_navigation():
            editor.get_by_role("button", name="Stop").click()
        page.wait_for_selector("body[data-ready]")  # which it would never be, had the loop begun
        expect(editor).to_contain_text("Stopped.")
        expect(editor.locator(".CodeMirror")).to_contain_text("while True")
        page.locator("#curvlab-my-work").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Save to a file").click()
        record = read_record(download.value.path().read_bytes(), own.lessons.name)
        assert "while True: print('on')" in [entry.value for entry in record]
        page.get_by_role("button", name="Forget everything").click()
        page.get_by_role("button", name="Erase").click()
        expect(editor.locator(".CodeMirror")).to_contain_text("def my_step")
        page.locator("input[type=file]").set_input_files(download.value.path())
        expect(editor.locator(".CodeMirror")).to_contain_text("while True")
        page.keyboard.press("Escape")
        answer(page, "07.secant", bank.find("07.secant"))


def test_a_failed_download_or_the_disk_gets_a_message_and_the_text_stays(own, browser):
    for url, lost, words in (
        (own.url, "packages.bin", "could not be loaded"),
        (own.url, "worker.js", "could not be loaded"),
        (own.url, "page.js", "script did not load"),
        ((own.folder / "index.html").as_uri(), "nothing", "from the disk"),
    ):
        with new_page(browser) as page, refusing(own, lost):
            page.goto(url)
            expect(page.locator("#curvlab-gone")).to_be_visible()
            expect(page.locator("#curvlab-gone")).to_contain_text(words)
            expect(page.locator("#curvlab-lesson")).to_have_css("opacity", "1")


@contextlib.contextmanager
def refusing(host, ending):
    host.refuses = lambda name: name.endswith(ending)
    try:
        yield
    finally:
        host.refuses = lambda name: False


def test_it_works_in_another_sites_frame(own, browser, tmp_path):
    (tmp_path / "index.html").write_text(f'<iframe src="{own.url}" width=1300 height=700></iframe>')
    with static_host(tmp_path) as platform, new_page(browser) as page:
        page.goto(platform.url.replace("127.0.0.1", "localhost"))
        answer(page.frame_locator("iframe"), "07.secant", bank.find("07.secant"))


def test_offline_after_one_visit_and_a_rebuild_is_whole_or_nothing(own, browser, tmp_path):
    shutil.copytree(own.folder, out := tmp_path / "site")
    shutil.copytree(own.lessons, lessons := tmp_path / own.lessons.name)
    (out / "CNAME").write_text("theirs")
    with static_host(out) as host, new_page(browser) as page:
        open_lesson(page, host.url)
        page.wait_for_function("navigator.serviceWorker.controller")
        with refusing(host, ""):
            open_lesson(page, f"{host.url}playground.html")
            assert not is_blank(wait_for_lab(page))

        before = files_of(out)
        (lessons / "mine.py").write_text("H = 1 / 0")
        failed = build(out, "--lessons", lessons)
        assert (failed.returncode, files_of(out)) == (1, before)
        assert re.search("cannot build a.ipynb.*ZeroDivisionError", failed.stderr)

        (lessons / "mine.py").write_text("H = 6")
        alone = str(Path(shutil.which("node")).parent)
        rebuilt = build(
            out, "--lessons", lessons, PATH=alone, PIP_NO_INDEX="1", npm_config_offline="true"
        )
        assert (rebuilt.returncode, "Downloading" in rebuilt.stdout) == (0, False)
        assert (len(list(out.glob("assets-*"))), (out / "CNAME").read_text()) == (1, "theirs")
        open_lesson(page, host.url)
        expect(line(page, "explicit")).to_contain_text("cycles")


def test_it_leaves_another_folder_alone_and_says_how_to_get_node(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    refused = build(tmp_path)
    assert (refused.returncode, files_of(tmp_path)) == (1, {"thesis.tex": b"mine"})
    assert "left alone" in refused.stderr
    assert "nodejs.org" in build(tmp_path / "new", PATH="").stderr
    assert not (tmp_path / "new").exists()


def test_a_file_with_the_wrong_checksum_is_not_used(tmp_path, monkeypatch):
    from curvlab.hosts import Refusal
    from curvlab.hosts.site import third_party

    (name, (package, _)), *_ = third_party.PINS.items()
    monkeypatch.setattr(third_party, "PINS", {name: [package, "0" * 64]})
    with pytest.raises(Refusal, match="checksum"):
        third_party.download(tmp_path)
    assert not list(tmp_path.iterdir())
