"""Self-study as a student meets it."""

import nbformat
import pytest
from support.pages import is_in_view
from support.servers import (
    INDEX,
    code,
    jupyterlab,
    markdown,
    voila_extension,
    wait_until,
    write_notebook,
)

PANEL = "jupyterapp.shell.currentWidget"
ANSWERS = """
from curvlab.exercises import Code, Number
cube = Number("What is $2^3$?", answer=8, solution="Eight.")
square = Number("What is $3^2$?", answer=9, solution="Nine.")
def twice(x):
    return 2 * x
double = Code("Double it.", answer=twice, cases={"three": lambda f: f(3)}, solution="So.")
"""
TASK = "open('task-ran', 'w')\ndef mine():\n    return ..."


@pytest.fixture
def course(tmp_path):
    folder = tmp_path / "course"
    folder.mkdir()
    (folder / "answers.py").write_text(ANSWERS)
    write_notebook(
        folder / INDEX,
        markdown("Choose Run All.", "jupyter-only", "how-to-start"),
        markdown("# Powers"),
        "import curvlab as cl, answers",
        "lab = cl.Lab(cl.power(4), controls=['h'])\nlab",
        "cl.exercises.ask(answers.cube)",
        markdown("Because it doubles thrice.\n\n## Further" + "\n\nMore words." * 25),
        "cl.exercises.try_this(lab, 'Now [double it](big).', big=dict(h=2))",
        code(TASK, "jupyter-only"),
        "cl.exercises.ask(answers.square)",
        code("assert answers.cube.answer == 8", "check"),
        markdown("## Summary\n\nEight and nine.", "spoiler"),
    )
    return folder


def reach(page, phase):
    page.locator(f'[data-study="{phase}"]:visible').wait_for()


def answer(card, text):
    card.get_by_role("textbox").fill(text)
    card.get_by_role("textbox").press("Enter")
    card.get_by_text("Right.").wait_for()


def save(page):
    page.evaluate(f"{PANEL}.context.save()")


def test_two_sittings(page, course, tmp_path):
    folder = tmp_path / "mine"
    cube, square = (page.locator(".curvlab-card").nth(n) for n in range(2))
    explanation, summary = (
        page.locator(".jp-RenderedMarkdown").get_by_text(words)
        for words in ["Because it doubles", "Eight and nine."]
    )
    lab = page.locator(".curvlab-lab")

    with jupyterlab(course, folder=folder, profile=tmp_path) as server:
        page.goto(server.lesson())
        reach(page, "live")
        assert not (folder / "answers.py").exists()
        page.get_by_role("heading", name="Further").wait_for()
        assert explanation.is_hidden()
        answer(cube, "8")
        explanation.wait_for()
        assert summary.is_hidden()
        page.get_by_role("button", name="Skip").click()
        summary.wait_for()

        suggestion = page.get_by_role("button", name="double it")
        suggestion.click()
        page.get_by_role("button", name="Unpin").wait_for()
        assert is_in_view(suggestion)
        assert is_in_view(lab)
        page.get_by_role("button", name="Unpin").click()
        assert not is_in_view(lab)

        # Code of the student's own, with a widget that will be dead tomorrow.
        own = "open('mine-ran', 'a').write('x')\nimport ipywidgets\nipywidgets.Label('Mine')"
        page.evaluate(
            f"""async (source) => {{
                const {{ model, content }} = {PANEL};
                const metadata = {{ trusted: true }};
                model.sharedModel.addCell({{ cell_type: "code", source, metadata }});
                content.activeCellIndex = model.cells.length - 1;
                await jupyterapp.commands.execute("notebook:run-cell");
            }}""",
            own,
        )
        page.locator("div.widget-label", has_text="Mine").wait_for()
        save(page)
        for process in server.processes():
            process.kill()
        reach(page, "unreachable")
        assert "Start it again" in page.locator(".curvlab-notice").inner_text()

    page.on("dialog", lambda dialog: dialog.accept())
    with jupyterlab(course, folder=folder, profile=tmp_path) as server:
        page.goto(server.lesson())
        reach(page, "live")
        cube.get_by_text("Right.").wait_for()
        assert cube.get_by_role("textbox").input_value() == "8"
        assert lab.get_by_label("Value of h").input_value() == "2"
        explanation.wait_for()
        summary.wait_for()
        assert "Shift+Enter" in page.locator("[data-note]").get_attribute("data-note")
        assert page.get_by_text("model not found").count() == 0

        page.evaluate(f"{PANEL}.sessionContext.restartKernel()")
        reach(page, "starting")
        reach(page, "live")
        answer(square, "9")
        assert (folder / "mine-ran").read_text() == "x"
        assert not (folder / "task-ran").exists()

        # A notebook that another program has changed is not trusted, until the student says so.
        save(page)
        page.evaluate(f"{PANEL}.sessionContext.shutdown()")
        reach(page, "stopped")
        notebook = nbformat.read(folder / INDEX, 4)
        notebook.cells.append(markdown("From elsewhere"))
        nbformat.write(notebook, folder / INDEX)
        page.evaluate(f"{PANEL}.context.revert()")
        page.get_by_role("button", name="Start it again").click()
        reach(page, "untrusted")
        assert page.locator(".curvlab-card").count() == 0
        page.get_by_role("button", name="Trust it").click()
        page.locator(".jp-Dialog .jp-mod-accept").click()
        reach(page, "live")
        wait_until(lambda: page.locator(".curvlab-card").count() == 2, 30, "both questions")


# As if Ctrl+S were pressed once the file is written, but before the server's reply has come.
SAVE_DURING_A_SAVE = f"""() => {{
    const {{ contents }} = jupyterapp.serviceManager;
    contents.save = async (...parts) => {{
        delete contents.save;
        const reply = await contents.save(...parts);
        {PANEL}.context.save().then(() => (window.savedToo = true));
        await new Promise((resolve) => setTimeout(resolve, 1000));
        return reply;
    }};
}}"""


def rewrite(page, number, source):
    page.evaluate(
        f"([n, text]) => {PANEL}.content.widgets[n].model.sharedModel.setSource(text)",
        [number, source],
    )
    page.locator(".jp-CodeCell .cm-content").nth(number).click()
    page.keyboard.press("Control+Enter")


def test_code_that_was_run_is_there_next_time_and_one_press_runs_it(page, course, tmp_path):
    folder, first = tmp_path / "mine", "import curvlab as cl, answers"
    task = "def mine(x):\n    return ...\ncl.exercises.check(answers.double, mine)"
    write_notebook(course / INDEX, first, task, "cl.exercises.ask(answers.cube)")
    solved = page.get_by_text("You have solved this exercise.")
    with jupyterlab(course, folder=folder, profile=tmp_path) as server:
        page.goto(server.lesson())
        reach(page, "live")
        page.evaluate(SAVE_DURING_A_SAVE)
        rewrite(page, 0, f"{first}\nopen('first-ran', 'a').write('x')")
        page.wait_for_function("window.savedToo || document.querySelector('.jp-Dialog')")
        assert page.locator(".jp-Dialog").all_inner_texts() == []
        rewrite(page, 1, "open('task-ran', 'a').write('x')\n" + task.replace("...", "x + x"))
        page.get_by_text("Right.").wait_for()
        wait_until(lambda: "solved+json" in (folder / INDEX).read_text(), 30, "the save")
        server.interrupt()

    page.on("dialog", lambda dialog: dialog.accept())
    with jupyterlab(course, folder=folder, profile=tmp_path) as server:
        page.goto(server.lesson())
        reach(page, "waiting")
        solved.wait_for()
        page.locator(".cm-line", has_text="return x + x").wait_for()
        assert (folder / "first-ran").read_text() == "x"
        page.get_by_role("button", name="Run my code and the lesson").click()
        reach(page, "live")
        answer(page.locator(".curvlab-card"), "8")
        assert [(folder / name).read_text() for name in ("first-ran", "task-ran")] == ["xx", "x"]
        for name in ("My work", "Forget everything", "Erase"):
            page.get_by_role("button", name=name).click()
        solved.wait_for(state="detached")


def test_elsewhere_nothing_runs_and_a_dead_widget_says_what_to_do(page, tmp_path):
    cell = code("import curvlab\nopen('ran', 'w')")
    shown = {
        "application/vnd.jupyter.widget-view+json": {"model_id": "gone", "version_major": 2},
        "text/markdown": "The still",
        "text/plain": "<Exercise>",
    }
    cell.outputs, cell.execution_count = [nbformat.v4.new_output("display_data", shown)], 1
    write_notebook(tmp_path / INDEX, cell)
    with voila_extension(tmp_path) as server:
        server.route = "lab/tree/"
        page.goto(server.lesson())
        reach(page, "idle")
        assert "Shift+Enter" in page.locator("[data-note]").get_attribute("data-note")
        page.get_by_text("The still").wait_for()
        assert not (tmp_path / "ran").exists()
