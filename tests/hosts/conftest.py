import pytest
from support.servers import INDEX, code, markdown, write_notebook

WIDGETS = """
import os, sys, ipywidgets as w
h = w.FloatSlider(1, description="h", step=1)
square = w.HTMLMath("$h^2 = 1$").add_class("square")
h.observe(lambda _: setattr(square, "value", f"$h^2 = {h.value**2:g}$"), "value")
facts = w.Label(f"{os.getpid()} {os.environ.get('OMP_NUM_THREADS')} {sys.executable}")
w.VBox([h, square, w.Button(icon="play", description="Play"), facts])
"""


@pytest.fixture(scope="module")
def small_course(tmp_path_factory):
    """A few quick lessons, in a folder whose name has a space and an accent."""
    folder = tmp_path_factory.mktemp("course") / "mes leçons"
    (folder / "drafts").mkdir(parents=True)
    write_notebook(
        folder / INDEX,
        markdown("# Steps & <slopes>\n\nOn $x^4$. [Next](deuxième%20leçon.ipynb)"),
        markdown("$$" + " + ".join(f"x_{{{n}}}^2" for n in range(30)) + "$$"),
        WIDGETS,
        markdown("Only in JupyterLab", "jupyter-only"),
        code("ran = ['jupyter-only']", "jupyter-only"),
        code("ran = ['check']", "check"),
        "print('<b>ran:</b>', globals().get('ran'))",
        code("w.HTML('<p class=curvlab-live>wide</p>').add_class('curvlab-lab')", "stage"),
    )
    write_notebook(
        folder / "deuxième leçon.ipynb",
        markdown("# Second"),
        "raise ValueError('<i>no</i> good')  # private remark",
    )
    write_notebook(folder / "drafts" / "exam.ipynb", markdown("private"))
    (folder / "marks.csv").write_text("private")
    (folder / ".hidden.svg").write_text("private")
    (folder / "picture.svg").write_text("<svg/>")
    return folder


@pytest.fixture
def check_formulas_and_icons():
    """Checks the small course's first page. The page itself refuses any other machine."""

    def check(page):
        page.locator(".jp-RenderedMarkdown p :is(math, mjx-container)").first.wait_for()
        for _ in range(2):
            page.get_by_role("slider").press("ArrowRight")
        page.locator(".square mjx-container .mjx-c39").wait_for()  # The glyph of 9 = 3².
        page.wait_for_function(
            """() => ["MJX", "Font Awesome"].every((name) => [...document.fonts].some(
                (font) => font.family.includes(name) && font.status === "loaded"))"""
        )
        icon = page.locator(".fa-play").evaluate("(i) => getComputedStyle(i, '::before').content")
        assert icon == '"\uf04b"'

    return check
