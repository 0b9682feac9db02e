"""`curvlab build` on an instructor's lessons, and what its pages do when things go wrong."""

import contextlib
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.browser import new_page, open_lesson, wait_for_lab
from support.labs import line
from support.pages import errors_shown, is_blank
from support.servers import code, markdown, wait_until, write_notebook
from support.sites import answer, build, needs_node, set_code
from support.static_host import static_host

from curvlab.course import bank
from curvlab.work.record_file import read_record

pytestmark = needs_node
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


def files_of(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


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
