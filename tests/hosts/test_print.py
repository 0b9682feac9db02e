"""A lesson as a handout, printed by its very first visitor."""

from itertools import pairwise

from playwright.sync_api import expect
from support.browser import PATIENCE_MS, open_lesson
from support.pages import is_blank, show_all
from support.servers import markdown, voila, wait_until, write_notebook

CELLS = [
    markdown("# Handout"),
    "import curvlab as cl\nlab = cl.Lab(estimate='exact')\nlab",
    "cl.exercises.ask('00.first_look', lab)",
    "cl.exercises.ask('03.alternate', lab)",
    markdown("This waits for the answer."),
    markdown("This gives it away.", "spoiler"),
    markdown("## Far below"),
    markdown("The next picture needs this.", "spoiler"),
    "cl.Lab('x^2 + 3y^2')",
    markdown("## A heading for a question", "spoiler"),
    "cl.exercises.try_this(lab, 'Now [double $h$](big).', big=dict(h=2))",
]
# A button that is printed as plain words has no box.
BUTTONS = "buttons => buttons.filter((button) => button.offsetWidth).length"
BOXES = "nodes => nodes.map((node) => node.getBoundingClientRect().toJSON())"


def test_every_picture_in_its_place_and_solutions_only_if_asked_for(page, tmp_path_factory):
    folder, cache = (tmp_path_factory.mktemp(name) for name in ("handout", "cache"))
    write_notebook(folder / "a.ipynb", markdown("# Start"))
    with voila(folder, env={"CURVLAB_CACHE": str(cache)}) as server:
        write_notebook(folder / "b.ipynb", *CELLS)  # too late to have been run ahead
        open_lesson(page, server.lesson("b.ipynb"))
        # Chromium prints what this has cleared as white, over the backdrop. A screenshot does not.
        page.evaluate(
            """addEventListener("beforeprint", () => {
                CanvasRenderingContext2D.prototype.clearRect = function () {
                    if (this.canvas.closest(".curvlab-printed")) throw Error("cleared");
                };
            }, true)"""
        )
        page.emulate_media(media="print")
        figures = page.locator(".curvlab-figure > .curvlab-printed:visible")
        wait_until(lambda: page.pdf() and figures.count() == 2, 240, "the recordings")
        assert not any(map(is_blank, figures.all()))
        assert page.errors == []
        boxes = page.locator(".curvlab-block:visible").evaluate_all(BOXES)
        assert len(boxes) == len(CELLS) - 1
        assert all(above["bottom"] <= below["top"] for above, below in pairwise(boxes))
        assert page.locator("button").evaluate_all(BUTTONS) == 0
        expect(page.locator(".curvlab-output:has(.curvlab-card)")).to_have_css(
            "break-inside", "avoid"
        )
        for words in ("This waits for the answer.", "picture needs this", "for a question"):
            expect(page.locator("main").get_by_text(words)).to_be_visible()
        secrets = [page.get_by_text(words) for words in ("This gives it away.", "Solution.")]
        assert not any(secret.is_visible() for secret in secrets)

        page.emulate_media(media="screen")
        show_all(page)
        page.emulate_media(media="print")
        for secret in secrets:
            expect(secret).to_be_visible(timeout=PATIENCE_MS)
