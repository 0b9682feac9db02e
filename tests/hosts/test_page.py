"""The lesson page, from the `curvlab` command and from a Jupyter server under a URL prefix."""

import psutil
import pytest
from playwright.sync_api import expect
from support.browser import PATIENCE_MS, new_page, open_lesson
from support.servers import voila, voila_extension, wait_until


@pytest.fixture(scope="module", params=[voila, voila_extension])
def server(request, small_course):
    with request.param(small_course) as server:
        yield server


@pytest.fixture(scope="module")
def lesson(browser, server):
    with new_page(browser) as page:
        open_lesson(page, server.lesson() + "#settings")
        yield page


def kernel_process(page):
    return psutil.Process(int(page.locator("div.widget-label").inner_text().split()[0]))


def test_formulas_and_icons_need_no_network(lesson, check_formulas_and_icons):
    check_formulas_and_icons(lesson)
    assert lesson.errors == []


def test_title_language_and_address(lesson):
    assert lesson.title() == "Steps & <slopes>"
    assert lesson.locator("html").get_attribute("lang") == "en-GB"
    assert lesson.url.endswith("00-start-here.ipynb#settings")


def test_tagged_cells_are_neither_shown_nor_run(lesson):
    assert "<b>ran:</b> None" in lesson.inner_text("main")
    assert "Only in JupyterLab" not in lesson.content()


@pytest.mark.parametrize(("width", "beside"), [(360, False), (768, False), (1920, True)])
def test_the_stage_is_beside_the_text_or_above_it(lesson, width, beside):
    lesson.set_viewport_size({"width": width, "height": 1000})
    text, stage = (lesson.locator(name).bounding_box() for name in ("h1", '[data-stage="now"]'))
    assert (text["x"] + text["width"] <= stage["x"]) == beside
    assert (stage["y"] + stage["height"] <= text["y"]) != beside
    assert (
        stage["x"] + stage["width"]
        == lesson.evaluate("document.documentElement.scrollWidth")
        == width
    )


def test_the_contents_and_the_pages_own_fonts(lesson):
    lesson.get_by_role("button", name="Contents").click()
    assert lesson.locator("#curvlab-contents a").all_inner_texts() == ["Steps & <slopes>", "Second"]
    lesson.keyboard.press("Escape")
    lesson.wait_for_function(
        """() => ["Source Sans", "Source Serif", "STIX Two Math"].every((name) =>
            [...document.fonts].some((f) => f.family.includes(name) && f.status === "loaded"))"""
    )


def test_progress_dark_theme_links_errors_and_leaving(page, server):
    # Hold back Voila's script, to see the page as it is while loading.
    held = []
    page.route("**/static/voila.js", lambda route: held.append(route), times=1)
    page.goto(server.lesson(theme="dark"), wait_until="commit")
    page.wait_for_function("document.querySelector('progress')?.value === 0.8")
    expect(page.get_by_role("progressbar")).to_be_visible()
    wait_until(lambda: page.wait_for_timeout(10) or held, 30)[0].continue_()
    page.wait_for_selector("body[data-ready]")
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.locator(".curvlab-live").evaluate("(live) => live.dataset.ready = 'true'")
    expect(page.get_by_role("progressbar")).to_be_hidden()
    first = kernel_process(page)

    page.locator("header").get_by_role("link", name="Next").click()
    page.wait_for_selector("body[data-ready] .curvlab-cell-error")
    assert page.title() == "Second"
    assert "ValueError: <i>no</i> good" in page.inner_text("main")
    assert "private remark" not in page.content()
    expect(page.locator("body")).to_have_css("background-color", "rgb(22, 26, 33)")
    wait_until(lambda: not first.is_running(), 10, "the first page's kernel to end")


def test_a_departure_that_does_not_happen_keeps_the_kernel(lesson):
    lesson.evaluate(
        """() => {
            const send = navigator.sendBeacon.bind(navigator);
            window.beacons = [];
            navigator.sendBeacon = (url, data) => beacons.push(url) && send(url, data);
        }"""
    )
    lesson.route("**/table.zip", lambda route: route.fulfill(content_type="application/zip"))
    lesson.locator("h1").evaluate("(h1) => h1.innerHTML += ' <a href=table.zip>Table</a>'")
    with lesson.expect_download():
        lesson.get_by_role("link", name="Table").click()
    # All that a page hears of a cancelled departure. A headless browser may not offer to cancel.
    lesson.evaluate("dispatchEvent(new Event('beforeunload'))")
    assert lesson.evaluate("beacons") == []
    lesson.get_by_role("slider").press("Home")
    expect(lesson.locator(".square mjx-container .mjx-c30")).to_be_visible(timeout=PATIENCE_MS)


def test_a_reload_is_offered_for_a_lost_kernel_and_a_closed_tab_frees_its_own(page, server):
    def after_polling(condition):
        wait_until(lambda: page.clock.fast_forward(1000) or condition(), PATIENCE_MS / 1000)

    page.clock.install()
    open_lesson(page, server.lesson() + "#settings")
    reload = page.get_by_role("button", name="Reload")

    # Not while the whole server is gone.
    notice, kernels = page.get_by_text("The server does not answer"), "**/api/kernels/*"
    page.route(kernels, lambda route: route.fulfill(status=404, content_type="text/html"))
    after_polling(notice.is_visible)
    expect(reload).to_be_hidden()
    page.unroute(kernels)
    after_polling(notice.is_hidden)

    notice = page.get_by_text("Python is no longer running")
    expect(notice).to_be_hidden()
    kernel_process(page).kill()
    after_polling(reload.is_visible)
    with page.expect_navigation():
        reload.click()
    page.wait_for_selector("body[data-ready]")
    expect(notice).to_be_hidden()

    kernel = kernel_process(page)
    page.close()
    wait_until(lambda: not kernel.is_running(), 10, "the closed tab's kernel to end")
