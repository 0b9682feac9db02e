"""Every notebook under Voila, read from top to bottom, with each button in the prose pressed."""

import os
import re
from itertools import combinations

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from support.browser import PATIENCE_MS, open_lesson, wait_for_lab
from support.labs import enter, field, line, pixels, press_key
from support.notebooks import NOTEBOOKS, code_cells, exercise_keys, name_of, read, tags
from support.pages import (
    assert_no_errors,
    dead_links,
    errors_shown,
    is_blank,
    is_in_view,
    raw_latex,
    read_to,
    settle,
    show_all,
)
from support.servers import LESSONS, voila

expect.set_options(timeout=PATIENCE_MS)
ASKING = ".curvlab-block:has(.curvlab-exercise)"
OVERFLOWING = """() => [...document.querySelectorAll("main > .curvlab-prose, .curvlab-equation")]
    .filter((node) => node.scrollWidth > node.clientWidth + 1)
    .map((node) => node.textContent.slice(0, 80))"""


@pytest.fixture(scope="module")
def course():
    """The only server of the real lessons, since it prerenders them all. The site reuses that."""
    with voila(env={"CURVLAB_CACHE": os.environ["CURVLAB_CACHE"]}) as server:
        yield server


@pytest.fixture
def page(course, tab):
    yield tab
    assert_no_errors(tab)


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


def test_the_landscape_is_large_and_its_names_keep_apart_and_light_their_paths(page, course):
    open_lesson(page, course.lesson())
    lab = wait_for_lab(page)
    panel = lab.locator(".curvlab-panel").first
    assert panel.bounding_box()["width"] - 55 >= 500  # less the margins for the ticks
    assert panel.bounding_box()["height"] - 62 >= 440
    lab.locator("[data-ahead~=h]").wait_for()
    for _ in range(6):
        names = panel.locator(".curvlab-labels span:visible")
        assert {"Explicit", "Implicit", "BB", "Flow"} <= set(names.all_inner_texts())
        for a, b in combinations([name.bounding_box() for name in names.all()], 2):
            sides = ("x", "width"), ("y", "height")
            assert any(a[at] + a[by] <= b[at] or b[at] + b[by] <= a[at] for at, by in sides)
        press_key(lab.get_by_role("slider", name="h", exact=True), "ArrowRight", 3)
        page.evaluate("() => new Promise(requestAnimationFrame)")
    plain = pixels(lab)
    for name in (line(lab, "bb"), page.locator('.curvlab-prose [data-method="implicit"]').first):
        name.hover()
        expect(lab.locator(".curvlab-live")).to_have_attribute(
            "data-lit", name.get_attribute("data-method")
        )
        assert pixels(lab) != plain


def test_a_suggestion_undoes_a_pause_an_enlarged_plot_and_another_function(page, course):
    open_lesson(page, course.lesson("03-explicit-and-implicit.ipynb"))
    show_all(page)
    lands = page.locator('button[data-case="land"]')
    lands.click()
    lab = wait_for_lab(page)
    field(lab, "Function").select_option("Beale")
    enter(lab, "Value of p", "3")
    page.keyboard.press("Escape")
    expect(lab.locator(".curvlab-panel")).to_have_count(2)
    lab.locator(".curvlab-side .curvlab-swap").click()
    lab.get_by_role("button", name="One step on").click()
    lands.click()
    expect(line(lab, "explicit")).to_contain_text("converges in 1 step")
    expect(lab.locator(".curvlab-time")).to_have_text("all steps")
    expect(lab.locator(".curvlab-main .curvlab-traces")).to_have_accessible_name(
        re.compile("^The graph")
    )


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_lesson_has_no_serious_accessibility_fault(page, course, theme):
    open_lesson(
        page,
        course.lesson(
            "04-the-exponent-p.ipynb" if theme == "dark" else "playground.ipynb", theme=theme
        ),
    )

    def faults():
        expect(page.locator('[data-stage="now"] .curvlab-live').last).to_have_attribute(
            "data-ready", "true"
        )
        page.wait_for_function("!document.getAnimations().length")
        return [
            (fault["id"], [node["html"] for node in fault["nodes"]])
            for fault in Axe().run(page).response["violations"]
            if fault["impact"] in ("serious", "critical")
        ]

    show_all(page)
    for role in ("map", "lab"):
        figure = page.locator(f'.curvlab-figure[data-role="{role}"]').first
        stage = read_to(
            figure.locator("xpath=preceding-sibling::div[contains(@class, 'prose')][1]")
        )
        if role == "lab":
            if stage.locator(".curvlab-tabs").count():
                stage.get_by_role("button", name="Lab", exact=True).click()
            field(stage, "Steps")
        expect(stage).to_have_attribute("data-role", role)
        assert faults() == []
