"""A lesson can be read before Python is ready, and never with a stale picture."""

import io
import re
import shutil
import zipfile
import zlib
from functools import partial

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy.signal import fftconvolve
from support.browser import PATIENCE_MS, new_page
from support.labs import enter, line
from support.servers import markdown, voila, wait_until, write_notebook
from support.student import Student, session

from curvlab.page import prerendered

expect.set_options(timeout=PATIENCE_MS)
CELLS = [
    markdown("# Early\n\nOn $x^4$."),
    "import curvlab as cl, mine\nlab = cl.Lab(estimate='exact', h=mine.H)\nlab",
    "cl.exercises.ask('00.first_look', lab)",
    "cl.exercises.ask('03.alternate', lab)",
    markdown("## Two"),
    "cl.exercises.ask('01.ratio')",
    markdown("## Three"),
    "cl.exercises.ask('08.longer', lab)",
    markdown("## Last"),
]
TOPS = "blocks => blocks.map((block) => Math.round(block.getBoundingClientRect().top))"


def best_shift(first, second, box):
    """By how many pixels what is inside `box` has moved from one screenshot to the other."""
    x, y, width, height = map(round, box.values())
    inks = [
        255.0 - np.asarray(Image.open(io.BytesIO(png)).convert("L"))[y : y + height, x : x + width]
        for png in (first, second)
    ]
    likeness = fftconvolve(inks[0] - inks[0].mean(), (inks[1] - inks[1].mean())[::-1, ::-1])
    return np.subtract(np.unravel_index(likeness.argmax(), likeness.shape), (height - 1, width - 1))


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder, cache = (tmp_path_factory.mktemp(name) for name in ("early", "cache"))
    (folder / "mine.py").write_text("H = 3")
    write_notebook(folder / "a.ipynb", *CELLS)
    with voila(folder, "--seats", 1, env={"CURVLAB_CACHE": str(cache)}) as server:
        wait_until(lambda: list(cache.rglob("*.zip")), 240, "the prerendering")
        yield server, folder, cache


def test_a_full_class_can_read(browser, course):
    server, *_ = course
    with Student(server, "a.ipynb") as seated, new_page(browser) as page:
        assert page.goto(server.lesson("a.ipynb")).status == 503
        for shown in (
            page.get_by_text("The class is full"),
            page.locator("math").first,
            page.locator(".curvlab-recording [data-ready]"),
        ):
            expect(shown).to_be_visible()
        page.get_by_role("slider", name="h", exact=True).press("ArrowLeft")
        expect(line(page, "explicit")).to_contain_text("3 steps")  # 4·(1/15)⁹ < 1e-8 at h = 2.8
        assert page.errors == []
        seated.leave()


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (390, 844)])
def test_a_slider_works_before_python_and_the_widgets_take_over_with_no_jump(
    page, course, width, height
):
    server, *_ = course
    page.set_viewport_size({"width": width, "height": height})
    held = []
    page.route("**/static/voila.js", lambda route: held.append(route), times=1)
    visit = partial(page.goto, server.lesson("a.ipynb"), wait_until="commit")
    wait_until(lambda: visit().status == 200, 30, "the one seat")
    expect(line(page, "explicit")).to_contain_text("converges in 1 step")
    page.locator(".curvlab-placeholder").first.click()
    expect(page.get_by_text("One moment")).to_be_visible()
    route = wait_until(lambda: page.wait_for_timeout(10) or held, 60)[0]
    h = page.get_by_role("slider", name="h", exact=True)
    h.press("ArrowLeft")
    expect(line(page, "explicit")).to_contain_text("3 steps")
    page.evaluate("document.fonts.ready.then(() => {})")
    before = page.locator(".curvlab-block").evaluate_all(TOPS)
    still = page.screenshot()
    route.continue_()
    expect(page.locator(".curvlab-placeholder, .curvlab-recording")).to_have_count(0)
    expect(line(page, "explicit")).to_contain_text("3 steps")
    expect(page.get_by_label("Value of h")).to_have_value("2.8")
    expect(h).to_be_focused()
    assert page.locator(".curvlab-block").evaluate_all(TOPS) == before
    live = page.screenshot()
    for panel in page.locator(".curvlab-panel:visible").all():
        assert best_shift(still, live, panel.bounding_box()) == pytest.approx((0, 0), abs=0)
    page.goto("about:blank")


def test_work_comes_back_over_the_recording(page, course):
    server, *_ = course

    def visit():
        page.goto("about:blank")
        wait_until(lambda: page.goto(server.lesson("a.ipynb")).status == 200, 30, "the one seat")
        page.wait_for_selector("body[data-ready]:not(:has(.curvlab-recording))")

    visit()
    enter(page, "Value of h", "1.5")
    expect(line(page, "explicit")).not_to_contain_text("converges in 1 step")
    result = line(page, "explicit").inner_text()
    wait_until(lambda: '"h":1.5' in page.evaluate("Object.values(localStorage).join()"), 30)
    visit()
    expect(line(page, "explicit")).to_have_text(result, use_inner_text=True)
    page.goto("about:blank")


def test_a_damaged_or_deleted_opening_is_never_shown_and_is_made_again(course, monkeypatch):
    server, folder, cache = course
    monkeypatch.setenv("CURVLAB_CACHE", str(cache))
    (file,) = cache.rglob("*.zip")
    whole = file.read_bytes()
    for damaged in (b"", b"[1]", b"\xff", whole[:-9], whole.replace(b"prompt", b"prompx", 1)):
        file.write_bytes(damaged)
        assert prerendered.outputs_of(folder / "a.ipynb") is None
    inside = whole.index(zipfile.ZipFile(io.BytesIO(whole)).read("0"))
    flipped = whole[: inside + 99] + b"????" + whole[inside + 103 :]
    for damage in (lambda: file.write_bytes(flipped), lambda: shutil.rmtree(cache)):
        damage()
        with session() as http:
            html = http.get(server.lesson("a.ipynb")).text
            assert ("<h1" in html, "curvlab-cell-error" in html) == (True, False)
            first = server.url + re.search(r'data-recordings="/(.*?)"', html)[1] + "/0"
            wait_until(lambda: http.get(first).status_code == 200, 240)  # noqa: B023
            assert b'"markup"' in zlib.decompress(http.get(first).content)


def test_any_change_retires_the_opening(course, monkeypatch):
    _, folder, cache = course
    notebook = folder / "a.ipynb"
    monkeypatch.setenv("CURVLAB_CACHE", str(cache))
    assert prerendered.outputs_of(notebook)
    with monkeypatch.context() as upgraded:
        upgraded.setattr(prerendered, "_package", lambda: "another edition")
        assert prerendered.outputs_of(notebook) is None
    saved = notebook.read_bytes()
    notebook.write_bytes(saved.replace(b"mine.H", b"mine.H / 2"))
    assert prerendered.outputs_of(notebook) is None
    notebook.write_bytes(saved)
    assert prerendered.outputs_of(notebook)
    (folder / "mine.py").write_text("H = 6")
    assert prerendered.outputs_of(notebook) is None
