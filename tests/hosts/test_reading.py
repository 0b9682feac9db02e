"""An instructor's lesson gets the stage, the waiting and the switches from its order alone."""

import pytest
from playwright.sync_api import expect
from support.browser import PATIENCE_MS, new_page, open_lesson
from support.labs import enter, field, line
from support.pages import is_in_view, read_to, show_all
from support.servers import code, markdown, voila, write_notebook

expect.set_options(timeout=PATIENCE_MS)
FILLER = "Words. " * 120
SETUP = """
import curvlab as cl
from curvlab.exercises import *
one = cl.Lab(estimate="exact", methods=["explicit"], controls=["h"])
pick = Choice("Which?", options={"This": RIGHT, "That": "No."}, solution="Plainly this.")
one
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reading")
    write_notebook(
        folder / "a.ipynb",
        markdown("# Own\n\nThe curvature is $\\kappa$."),
        SETUP,
        "ask(pick)",
        markdown(f"First secret. {FILLER}\n\n## Second\n\nOn Beale. {FILLER}"),
        "cl.Lab(cl.beale(), max_iter=9)",
        "try_this(one, 'Back to [three](three).', three=dict(h=3))",
        "ask(Number('Two?', answer=2, solution='Two.'))",
        markdown(f"Second secret. {FILLER}"),
        code("cl.figures.newton_parabola()", "inline"),
        markdown("## Summary\n\nThird secret.", "spoiler"),
    )
    write_notebook(
        folder / "c.ipynb",
        markdown("# Maps"),
        SETUP,
        r"ask(Choice('So?', options={'$1/2$': RIGHT, r'$\frac{x+1}{2^n}$': 'No.'}, solution='S.'))",
        markdown(FILLER),
        "two = cl.Lab(methods=['explicit', 'implicit'], max_iter=5); cl.PhaseMap(two)",
        "two",
        "cl.exercises.ask('04.far', two)",
        markdown(FILLER),
    )
    boxes = "w.HTML('narrow')", "w.HTML('wide').add_class('curvlab-wide')"
    write_notebook(folder / "b.ipynb", "import ipywidgets as w", *boxes)
    with voila(folder) as server:
        yield server


@pytest.fixture
def page(tab):
    return tab


def test_the_stage_follows_the_text_and_each_picture_keeps_its_state(page, server):
    open_lesson(page, server.lesson("a.ipynb"))
    stage = page.locator('[data-stage="now"]')
    enter(stage, "Value of h", "6")
    expect(line(stage, "explicit")).to_contain_text("cycles")
    expect(line(read_to(page.get_by_text("On Beale")), "explicit")).to_contain_text("after 9 steps")
    expect(line(read_to(page.get_by_text("Back to")), "explicit")).to_contain_text("cycles")
    read_to(page.get_by_text("On Beale"))
    place = page.evaluate("scrollY")
    page.get_by_role("button", name="three").click()
    expect(line(stage, "explicit")).to_contain_text("converges in 1 step")
    field(stage, "Steps")
    assert is_in_view(stage.locator(".curvlab-more"))
    assert page.evaluate("scrollY") == place > 0
    assert page.locator(".curvlab-figure .curvlab-sketch").count() == 0


def test_a_picture_that_is_being_worked_stays_though_the_text_shifts(page, server):
    open_lesson(page, server.lesson("a.ipynb"))
    show_all(page)
    heading, stage = page.get_by_role("heading", name="Second"), page.locator('[data-stage="now"]')
    read_to(heading)
    nudge = """async (by) => {
        scrollBy(0, by);
        for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
    }"""
    page.evaluate(nudge, -70)
    enter(stage, "Value of h", "6")
    page.evaluate(nudge, 100)
    expect(line(stage, "explicit")).to_contain_text("cycles")
    page.evaluate(nudge, 100)
    expect(line(stage, "explicit")).to_contain_text("after 9 steps")


def test_a_late_answer_to_a_press_does_not_pull_the_stage_back(page, server):
    open_lesson(page, server.lesson("a.ipynb"))
    show_all(page)
    first = page.locator(".curvlab-figure").first
    page.get_by_role("heading").first.click()
    expect(first).to_have_attribute("data-stage", "now")
    read_to(page.get_by_role("heading", name="Second"))
    first.dispatch_event("curvlab-reveal")
    assert first.get_attribute("data-stage") != "now"
    page.get_by_role("heading", name="Second").click()
    first.dispatch_event("curvlab-reveal")
    assert first.get_attribute("data-stage") == "now"


def test_secrets_wait_for_an_answer_a_skip_or_the_switch(page, server):
    def shown():
        return [page.get_by_text(f"{n} secret").is_visible() for n in ("First", "Second", "Third")]

    open_lesson(page, server.lesson("a.ipynb"))
    assert shown() == [False, False, False]
    show_all(page)
    expect(page.get_by_text("Plainly this.")).to_be_visible()
    assert shown() == [True, True, True]
    page.locator("#curvlab-show-all").uncheck()
    expect(page.get_by_text("Plainly this.")).to_be_hidden()
    page.get_by_role("button", name="That").click()
    expect(page.get_by_text("First secret")).to_be_visible()
    assert shown() == [True, False, False]
    page.get_by_role("button", name="Skip").press("Enter")
    expect(page.locator(":focus")).to_contain_text("Second secret")
    assert shown() == [True, True, True]


def test_the_theme_starts_from_the_systems_and_a_symbol_explains_itself(browser, server):
    with new_page(browser, color_scheme="dark", has_touch=True) as page:
        open_lesson(page, server.lesson("a.ipynb"))
        expect(page.locator("html")).to_have_attribute("data-theme", "dark")
        tip, symbol = page.get_by_role("tooltip"), page.locator(".curvlab-prose [tabindex]").first
        for action in (symbol.focus, symbol.hover, symbol.tap):
            action()
            expect(tip).to_contain_text("second derivative")
            page.keyboard.press("Escape")
            expect(tip).to_be_hidden()
        page.get_by_role("button", name="Dark theme").click()
        page.reload()
        expect(page.locator("html")).to_have_attribute("data-theme", "light")


def test_a_widget_keeps_to_the_column_unless_it_asks_for_more(page, server):
    open_lesson(page, server.lesson("b.ipynb"))
    narrow, wide = (block.bounding_box() for block in page.locator(".curvlab-widget").all())
    assert narrow["width"] < 900 < 1200 < wide["width"] < 1366
    assert wide["x"] + wide["width"] / 2 == pytest.approx(1366 / 2, abs=10)


def test_an_answer_brings_on_the_next_picture_and_each_text_has_its_tab(page, server):
    open_lesson(page, server.lesson("c.ipynb"))
    stage = page.locator('[data-stage="now"]')
    expect(stage).to_have_attribute("data-role", "lab")
    expect(page.get_by_role("button", name="(x+1)/(2^n)")).to_be_visible()
    page.get_by_role("button", name="1/2").click()
    expect(stage).to_have_attribute("data-role", "map")
    assert page.evaluate("scrollY") == 0
    assert read_to(page.locator('[data-role="challenge"]')).get_attribute("data-role") == "lab"
    assert read_to(page.get_by_text("Words.").first).get_attribute("data-role") == "map"

    page.set_viewport_size({"width": 390, "height": 844})
    results = stage.locator(".curvlab-results")
    expect(results).to_contain_text("diverges")
    page.wait_for_function(
        "box => box.scrollHeight <= box.clientHeight", arg=results.element_handle()
    )
    page.set_viewport_size({"width": 390, "height": 600})
    for summary in results.locator("summary").all():
        summary.click()
    results.evaluate("box => box.scrollTo(0, 0)")
    expect(results).to_have_attribute("data-continues", "")
    for target in page.locator("#curvlab-header > .curvlab-button:visible").all():
        assert min(target.bounding_box()[side] for side in ("width", "height")) >= 44


def test_more_leaves_the_picture_and_its_results_in_view(page, server):
    open_lesson(page, server.lesson("a.ipynb"))
    stage = page.locator('[data-stage="now"]')
    menu, picture = stage.locator(".curvlab-more"), stage.locator(".curvlab-live")
    ticks = picture.locator(".curvlab-axis-tick-up").all_inner_texts()
    assert "10⁻³" in ticks

    def look(side):
        stage.get_by_role("button", name="More").click()
        expect(menu).to_have_attribute("data-side", side)
        expect(menu.get_by_role("button", name="Copy link")).to_be_visible()
        assert is_in_view(menu)
        assert is_in_view(picture.locator(".curvlab-results"))
        ours, its = picture.bounding_box(), menu.bounding_box()
        assert any(
            a[start] + a[length] <= b[start]
            for a, b in ((ours, its), (its, ours))
            for start, length in (("x", "width"), ("y", "height"))
        )
        stage.get_by_role("button", name="More").click()

    look("left")
    page.set_viewport_size({"width": 390, "height": 844})
    look("below")
    page.set_viewport_size({"width": 1366, "height": 768})
    stage.get_by_role("button", name="Full screen").click()
    page.wait_for_function("document.fullscreenElement")
    look("inside")
