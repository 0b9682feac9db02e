"""Every notebook under Voila, read from top to bottom, with each button in the prose pressed."""

import pytest
from support.browser import open_lesson
from support.notebooks import NOTEBOOKS, code_cells, exercise_keys, name_of, read, tags
from support.pages import (
    dead_links,
    errors_shown,
    is_blank,
    is_in_view,
    raw_latex,
    read_to,
    settle,
    show_all,
)
from support.servers import LESSONS

ASKING = ".curvlab-block:has(.curvlab-exercise)"
OVERFLOWING = """() => [...document.querySelectorAll("main > .curvlab-prose, .curvlab-equation")]
    .filter((node) => node.scrollWidth > node.clientWidth + 1)
    .map((node) => node.textContent.slice(0, 80))"""


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name_of)
def test_the_page_is_whole_and_each_question_has_its_picture_in_view(course, page, path):
    open_lesson(page, course.lesson(path.name))
    shown = [cell for cell in code_cells(read(path)) if not tags(cell) & {"check", "jupyter-only"}]
    page.wait_for_function(
        "count => document.querySelectorAll('.curvlab-exercise[data-ready]').length >= count",
        arg=sum(len(exercise_keys(cell)) for cell in shown),
    )
    helps = page.locator(".curvlab-help:not([hidden])")
    while helps.count() and not errors_shown(page):
        helps.evaluate_all("buttons => buttons.forEach((button) => button.click())")
        settle(page)
    show_all(page)

    figures = page.locator(".curvlab-figure[data-role]")
    for figure in figures.all():
        before = figure.locator("xpath=preceding-sibling::div[not(contains(@class, 'figure'))][1]")
        on_stage = read_to(before)
        tabs = on_stage.locator(".curvlab-tabs button")
        for tab in range(tabs.count() or 1):
            if tabs.count():
                tabs.nth(tab).click()
            assert not is_blank(on_stage)
    if not figures.count():
        assert not is_blank(page.locator(".curvlab-presenter"))

    for block in page.locator(ASKING).all():
        picture = read_to(block)
        assert block.get_attribute("data-lab") in ("", picture.get_attribute("data-lab"))
        picture.locator('.jp-OutputArea-output .curvlab-live[data-ready="true"]').wait_for()
        assert is_in_view(picture.locator(".curvlab").first), block.inner_text()
        place = page.evaluate("scrollY")
        for button in block.locator(".curvlab-try button, .curvlab-scenes button").all():
            button.evaluate("button => button.click()")
            settle(page)
            assert not errors_shown(page), button.inner_text()
        assert page.evaluate("scrollY") == place

    assert not errors_shown(page)
    assert not raw_latex(page)
    assert not page.evaluate(OVERFLOWING)
    assert not dead_links(page, LESSONS)
    assert "Traceback (most recent call last)" not in page.inner_text("body")

    page.set_viewport_size({"width": 390, "height": 844})
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    for block in page.locator(ASKING).all():
        picture = read_to(block)
        assert block.get_attribute("data-lab") in ("", picture.get_attribute("data-lab"))
        assert is_in_view(picture), block.inner_text()
        assert picture.bounding_box()["height"] < 844 / 2
