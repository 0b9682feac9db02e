"""Work is kept, as a student meets it: through reloads, restarts, two tabs and bad storage."""

import json
import re

import pytest
from playwright.sync_api import expect
from support.browser import PATIENCE_MS, new_page, open_lesson, run_in_jupyterlab
from support.pages import settle, show_all
from support.servers import (
    INDEX,
    free_port,
    jupyterlab,
    markdown,
    voila,
    wait_until,
    write_notebook,
)
from support.work import answer, work

from curvlab.experiments.links import as_link
from curvlab.experiments.settings import Settings
from curvlab.work.record_file import read_record

pytestmark = pytest.mark.browser
ONE, TWO = "01-one.ipynb", "02-two.ipynb"
FILLER = [markdown(f"Paragraph {n}. " + "Words and more words. " * 25) for n in range(14)]


def write_course(folder):
    folder.mkdir()
    write_notebook(folder / INDEX, markdown(f"# Start\n\n- [One]({ONE})"))
    write_notebook(
        folder / ONE,
        markdown("# One"),
        "import curvlab as cl\nfrom curvlab.exercises import *",
        "lab = cl.Lab(cl.power(4), methods=['explicit'], controls=['h'], follow_links=True)"
        "\nlab.h = 2\nlab",
        "ask(Number('Cube 2.', answer=8, hints=['Twice 4.'], solution='Eight.'))",
        markdown("After the cube.\n\n## Choosing"),
        "ask(Choice('Which?', options={'Up': 'No.', 'Down': RIGHT}, solution='Down it is.'))",
        markdown("## Skipping"),
        "ask(Number('Halve 1.', answer=0.5, solution='A half.'))",
        markdown("After the half.\n\n## Going"),
        "far = lambda lab: None if lab.h == 5 else 'Not 5.'\n"
        "ask(Challenge('Five.', diagnose=far, start=dict(h=5), answer={}, solution='Done.'), lab)",
        markdown("## Reading"),
        *FILLER,
        markdown("## To remember\n\nEight, down, a half.", "spoiler"),
    )
    write_notebook(
        folder / TWO,
        "from curvlab.exercises import *",
        "ask(Number('Double 2.', answer=4, solution='Four.'))",
    )
    return folder


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return write_course(tmp_path_factory.mktemp("work") / "convexity")


@pytest.fixture(scope="module")
def server(course):
    with voila(course) as running:
        yield running


def card(page, prompt):
    return page.locator(".curvlab-card", has_text=prompt)


def press(place, name):
    place.get_by_role("button", name=name).first.click()


def type_in(page, prompt, text, outcome=None):
    card(page, prompt).locator("input").fill(text)
    if outcome:
        press(card(page, prompt), "Check")
        expect(card(page, prompt)).to_have_attribute("data-outcome", outcome)


def step_box(page):
    return page.locator(".curvlab-lab input[type=text]:visible").first


def saved(page):
    with page.expect_download() as download:
        press(page, "Save to a file")
    return download.value.path().read_bytes()


def load(page, content, words):
    file = dict(name="w.json", mimeType="application/json", buffer=content)
    page.locator(".curvlab-work input[type=file]").set_input_files(file)
    expect(page.locator(".curvlab-work-status")).to_contain_text(words)


def do_some_of_everything(page):
    press(card(page, "Cube"), "Hint")
    type_in(page, "Cube", "6", "wrong")
    type_in(page, "Cube", "2^3", "right")
    press(card(page, "Which"), "Up")
    type_in(page, "Halve", "1/")
    press(card(page, "Five"), "Set up the lab")
    press(card(page, "Five"), "Check the lab")
    expect(card(page, "Five")).to_have_attribute("data-outcome", "right")


def expect_it_all(page):
    expect(card(page, "Cube").locator("input")).to_have_value("2^3")
    expect(card(page, "Cube")).to_contain_text(re.compile("Right.*Twice 4.*Eight", re.S))
    expect(card(page, "Which").get_by_role("button", pressed=True)).to_have_text("Up")
    expect(card(page, "Halve").locator("input")).to_have_value("1/")
    expect(card(page, "Five")).to_have_attribute("data-outcome", "right")
    expect(step_box(page)).to_have_value("5")


def test_work_outlives_the_server_and_moves_by_file(browser, course, server):
    port = free_port()
    with new_page(browser) as page:
        with voila(course, "--port", port) as first:
            open_lesson(page, first.lesson(ONE))
            do_some_of_everything(page)
            press(page, "Skip")
            page.get_by_text("Paragraph 9.").evaluate("p => p.scrollIntoView({block: 'center'})")
            page.wait_for_function('Object.keys(localStorage).some((key) => /"lab"/.test(key))')
            page.wait_for_timeout(400)
        press(page, "My work")
        page.get_by_label("Your name").fill("Zoë")
        file = saved(page)  # with no server
        with voila(course, "--port", port) as second:
            open_lesson(page, second.lesson(INDEX))
            expect(page.locator("#curvlab-lesson li")).to_have_text("One2 of 4")
            page.get_by_role("link", name="Continue where you left off").click()
            page.wait_for_selector("body[data-ready]")
            expect_it_all(page)
            expect(page.get_by_text("After the half.")).to_be_visible()
            expect(page.get_by_text("Paragraph 9.")).to_be_in_viewport()
            expect(page.locator("#curvlab-my-work")).to_contain_text("2 of 4")
        assert not page.errors
    assert sorted(path.name for path in course.iterdir()) == [INDEX, ONE, TWO]

    record = read_record(file, "convexity")
    typed = [e.value["given"] for e in record if e.kind == "answer"][:3]
    assert (file.isascii(), record.name, typed) == (True, "Zoë", ["6", "2^3", "Up"])
    with new_page(browser) as page:
        open_lesson(page, server.lesson(ONE))
        type_in(page, "Cube", "9", "wrong")
        press(page, "My work")
        before = saved(page)
        load(page, file[:-30], "its end is missing")
        load(page, work(answer("q", "1")), "belongs to the course “curvlab”")
        load(page, file + b" " * 3_000_000, "larger than 2 MB")
        assert saved(page) == before
        load(page, file.decode().encode("utf-16"), "4 new answers")
        load(page, file, "no new answers")
        expect(card(page, "Cube")).to_have_attribute("data-solved", "true")
        expect(step_box(page)).to_have_value("5")

        before = saved(page)
        theirs = work(answer("q", "1"), name="<b>Al</b>", course="convexity")
        for choice, words in [("Cancel", "was not loaded"), ("Add it", "1 new answer")]:
            assert saved(page) == before
            load(page, theirs, "")
            expect(page.locator(".curvlab-work")).to_contain_text("“<b>Al</b>”, and you are “Zoë”")
            press(page, choice)
            expect(page.locator(".curvlab-work-status")).to_contain_text(words)
        load(page, work(name=" ZOE\u0308", course="convexity"), "no new answers")
        assert read_record(saved(page), "convexity").name == "Zoë"


def test_a_look_ahead_a_double_click_and_a_link_cost_nothing(browser, server):
    with new_page(browser) as page:
        page.add_init_script("navigator.storage.persist = async () => false")
        open_lesson(page, server.lesson(ONE) + as_link(Settings.of("x^4", h=3)))
        expect(step_box(page)).to_have_value("3")
        step_box(page).fill("4")
        step_box(page).press("Enter")
        page.wait_for_function("""Object.values(localStorage).some((e) => e.includes('"h":4'))""")

        start, summary = page.get_by_text("Paragraph 3."), page.get_by_text("Eight, down")
        start.evaluate("p => p.scrollIntoView({block: 'center'})")
        place = page.evaluate("scrollY")
        press(page, "Contents")
        page.get_by_role("link", name="To remember").click()
        expect(summary).to_be_in_viewport()
        page.go_back()
        expect(summary).to_be_hidden()
        assert page.evaluate("scrollY") == place
        page.go_forward()
        expect(summary).to_be_in_viewport()
        page.go_back()

        page.reload()
        page.wait_for_selector("body[data-ready]")
        expect(step_box(page)).to_have_value("4")
        expect(page.get_by_text("After the cube.")).to_be_hidden()
        cube = card(page, "Cube")
        cube.get_by_role("button", name="Hint").dblclick()
        expect(cube).to_contain_text("Twice 4.")
        # The second half of a slower double click, after Python has answered the first.
        cube.get_by_role("button", name="Show the solution").dispatch_event("click", {"detail": 2})
        settle(page)
        expect(cube).not_to_contain_text("Eight.")
        expect(step_box(page)).to_have_value("4")

        type_in(page, "Cube", "6")
        for _ in range(3):  # Enter is held down
            page.keyboard.down("Enter")
        page.keyboard.up("Enter")
        card(page, "Which").get_by_role("button", name="Up").dblclick()
        expect(card(page, "Which")).to_have_attribute("data-outcome", "wrong")
        settle(page)
        press(page.locator(".curvlab-work-reminder"), "Save a file")
        kinds = [entry["kind"] for entry in json.loads(saved(page))["entries"]]
        assert {"hint", "skip", "solution"} & set(kinds) == {"hint"}
        assert kinds.count("answer") == 2
        assert not page.errors


def test_two_tabs_and_forgetting(browser, server):
    with new_page(browser) as page:
        page.context.add_init_script("navigator.storage.persist = async () => true")
        other = page.context.new_page()
        for tab in (page, other):
            open_lesson(tab, server.lesson(ONE))
        type_in(page, "Cube", "8", "right")
        press(card(other, "Which"), "Down")
        press(card(other, "Five"), "Set up the lab")
        other.wait_for_function('Object.keys(localStorage).some((key) => /"lab"/.test(key))')
        for tab in (page, other):
            expect(tab.locator('[data-solved="true"]')).to_have_count(2)
        expect(step_box(page)).to_have_value("2")
        assert not page.locator(".curvlab-work-reminder").count()

        press(page, "My work")
        page.get_by_label("Your name").fill("Al")
        press(page, "Start this lesson afresh")
        press(page, "Erase")
        for tab in (page, other):
            expect(tab.locator('[data-solved="true"]')).to_have_count(0)
            expect(card(tab, "Cube").locator("input")).to_have_value("")
            expect(tab.get_by_text("After the cube.")).to_be_hidden()
            expect(step_box(tab)).to_have_value("2")
        assert [entry["kind"] for entry in json.loads(saved(page))["entries"]] == ["name"]

        # A tab that has lost its kernel gives no verdict, and is cleared all the same.
        type_in(other, "Cube", "8", "right")
        which = card(other, "Which")
        press(which, "Up")
        expect(which).to_have_attribute("data-outcome", "wrong")
        other.evaluate("dispatchEvent(new Event('pagehide'))")
        expect(other.locator("#curvlab-gone")).to_be_visible(timeout=PATIENCE_MS)
        press(which, "Down")
        assert which.get_attribute("data-outcome") != "wrong"
        expect(which.locator(".curvlab-verdict")).to_have_text(re.compile("^Python has not"))
        press(page, "Forget everything")
        press(page, "Erase")
        expect(card(other, "Cube").locator("input")).to_have_value("")
        expect(other.locator(".curvlab-note, .curvlab-card [aria-pressed=true]")).to_have_count(0)
        expect(other.get_by_text("After the cube.")).to_be_hidden()
        page.wait_for_timeout(600)
        assert page.evaluate("Object.keys(localStorage)") == []


def test_show_all_is_noted_for_the_marks_and_leaves_nothing_open(browser, server):
    with new_page(browser) as page:
        open_lesson(page, server.lesson(ONE))
        show_all(page)
        expect(card(page, "Cube")).to_contain_text("Eight.")
        page.wait_for_function("Object.keys(localStorage).some((key) => /shown/.test(key))")
        page.locator("#curvlab-show-all").uncheck()
        open_lesson(page, server.lesson(ONE))
        settle(page)
        expect(card(page, "Cube")).not_to_contain_text("Eight.")
        expect(page.get_by_text("After the cube.")).to_be_hidden()
        type_in(page, "Cube", "8", "right")
        press(page, "My work")
        record = read_record(saved(page), "convexity")
    (key,) = (entry.item for entry in record if entry.kind == "answer")
    assert [e.kind for e in record if key in e.item and e.kind != "draft"] == ["solution", "answer"]


BLOCKED = """Object.defineProperty(window, "localStorage", {
    get() { throw new DOMException("", "SecurityError"); }
})"""
FILL = """for (let size = 1 << 22, n = 0; size; ) {
    try { localStorage.setItem(n++, "x".repeat(size)); } catch { size >>= 1; }
}"""


@pytest.mark.parametrize("state", ["blocked", "full"])
def test_without_storage_the_page_says_so_and_still_saves(browser, server, state):
    with new_page(browser) as page:
        if state == "blocked":
            page.add_init_script(BLOCKED)
        open_lesson(page, server.lesson(ONE))
        if state == "full":
            settle(page)
            page.evaluate(FILL)
        type_in(page, "Cube", "8", "right")
        notice = page.locator(".curvlab-work-notice")
        expect(notice).to_contain_text(f"storage is {state}")
        press(notice, "My work")
        assert b'"given":"8"' in saved(page)
        load(page, work(answer("q", "1"), course="convexity"), "is not being kept")
        press(page, "Forget everything")
        press(page, "Erase")
        words = {"blocked": "could not be erased", "full": "Everything is forgotten"}[state]
        expect(page.locator(".curvlab-work-status")).to_contain_text(words)
        expect(card(page, "Cube")).to_have_attribute("data-solved", "false")


def test_under_curvlab_lab_it_is_in_the_folder(browser, course, tmp_path):
    file = tmp_path / "my-work-convexity.json"
    with jupyterlab(course, folder=tmp_path) as first, new_page(browser) as page:
        run_in_jupyterlab(page, first.lesson(ONE))
        do_some_of_everything(page)
        wait_until(lambda: '"kind": "lab"' in file.read_text(), 10)
        assert not page.evaluate("Object.keys(localStorage).filter((key) => /curvlab-w/.test(key))")
    with jupyterlab(course, folder=tmp_path) as second, new_page(browser) as page:
        run_in_jupyterlab(page, second.lesson(ONE))
        expect_it_all(page)
        press(card(page, "Cube"), "My work")
        expect(page.locator(".curvlab-work")).to_contain_text("2 of 4")
        copy = saved(page)
        status = page.locator(".curvlab-work-status")

        other = page.context.new_page()
        other.goto(second.lesson(TWO).replace("/lab/", "/lab/workspaces/other/"))
        other.wait_for_selector('[data-study="live"]')
        type_in(other, "Double", "2+")
        wait_until(lambda: '"2+"' in file.read_text(), 10)
        file.write_text(file.read_text()[:-20])
        press(page, "Start this lesson afresh")
        press(page, "Erase")
        expect(status).to_contain_text(re.compile("Nothing was erased.*damaged"))
        expect_it_all(page)
        press(page, "Forget everything")
        press(page, "Erase")
        expect(status).to_contain_text(re.compile("Everything is forgotten.*Code.*stays"))
        expect(page.locator('[data-solved="true"]')).to_have_count(0)
        expect(step_box(page)).to_have_value("2")
        expect(card(other, "Double").locator("input")).to_have_value("")
        page.wait_for_timeout(600)
        assert not file.exists()
        load(page, copy, "4 new answers")
        assert '"2^3"' in file.read_text()
        expect_it_all(page)

        # What was done in another notebook since this one last heard from its kernel.
        type_in(other, "Double", "4", "right")
        press(card(other, "Double"), "My work")
        other.get_by_label("Your name").fill("Al")
        wait_until(lambda: '"Al"' in file.read_text(), 10)
        second.interrupt()
        page.wait_for_selector('[data-study="unreachable"], [data-study="stopped"]')
        record = read_record(saved(page), "convexity")
        assert (record.name, sum(entry.kind == "answer" for entry in record)) == ("Al", 5)
        expect(status).to_contain_text("with 5 answers. Python does not answer.")
        press(page, "Forget everything")
        press(page, "Erase")
        expect(status).to_contain_text("Nothing was erased. Python does not answer.")
        expect_it_all(page)
