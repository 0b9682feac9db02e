"""Every notebook under Voila, with each hint opened and each button in the prose pressed."""

import pytest
from support.browser import open_lesson
from support.notebooks import NOTEBOOKS, code_cells, exercise_keys, name_of, read, tags
from support.pages import blank_panels, dead_links, errors_shown, raw_latex, settle
from support.servers import LESSONS


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name_of)
def test_the_page_is_whole(course, page, path):
    open_lesson(page, course.lesson(path.name))
    shown = [cell for cell in code_cells(read(path)) if not tags(cell) & {"check", "jupyter-only"}]
    page.wait_for_function(
        "count => document.querySelectorAll('.curvlab-exercise[data-ready]').length >= count",
        arg=sum(len(exercise_keys(cell)) for cell in shown),
    )
    if any("Lab(" in cell.source for cell in shown):
        page.locator(".curvlab-live").first.wait_for(state="attached")
    assert not blank_panels(page)

    helps = page.locator(".curvlab-actions > button[type=button]:visible")
    while helps.count() and not errors_shown(page):
        helps.evaluate_all("buttons => buttons.forEach((button) => button.click())")
        settle(page)
    for button in page.locator(".curvlab-try button, .curvlab-scenes button").all():
        button.evaluate("button => button.click()")
        settle(page)
        assert not errors_shown(page), button.inner_text()

    assert not errors_shown(page)
    assert not raw_latex(page)
    assert not dead_links(page, LESSONS)
    assert "Traceback (most recent call last)" not in page.inner_text("body")
