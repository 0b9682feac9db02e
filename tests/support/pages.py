"""What a reader must never find on a lesson's page."""

import io
import time
from urllib.parse import unquote, urlsplit

from PIL import Image

_RAW_LATEX = r"""() => {
    const found = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const { parentElement: parent, data } = walker.currentNode;
        const exempt = parent.closest("script, style, pre, code, textarea, mjx-container");
        if (!exempt && parent.checkVisibility() && /\$|\\[([]|\\[A-Za-z]{2,}/.test(data)) {
            found.push(data);
        }
    }
    // MathJax leaves an error in place, and sets a command that it does not know in red.
    const failed = "mjx-merror, mjx-assistive-mml [mathcolor=red], mjx-mtext[style*='color: red']";
    for (const node of document.querySelectorAll(failed)) {
        found.push(node.closest("mjx-container").textContent || node.outerHTML);
    }
    return found;
}"""


def settle(page):
    """Wait until the kernel has answered all that was sent, and the answers are typeset."""
    for _ in range(2):  # a reply may overtake the output that was sent before it
        page.evaluate("async () => { await jupyterapp.widgetManager.kernel.requestKernelInfo(); }")
    page.wait_for_function(
        """() => [...document.querySelectorAll(".curvlab-exercise .math")]
            .every((formula) => formula.dataset.typeset === "done")"""
    )


def raw_latex(page, patience=10):
    """Formulas that are not typeset, though the typesetter has had `patience` seconds."""
    deadline = time.monotonic() + patience
    while (found := page.evaluate(_RAW_LATEX)) and time.monotonic() < deadline:
        page.wait_for_timeout(100)
    return found


def errors_shown(page):
    texts = page.locator(".curvlab-error, .jupyter-widgets-error-widget").all_inner_texts()
    return [text for text in texts if text.strip()] + page.errors


def blank_panels(page):
    """The live panels that show next to nothing when scrolled to, by their order on the page."""
    blank = []
    for number, panel in enumerate(page.locator(".curvlab-live:visible").all()):
        panel.scroll_into_view_if_needed()
        page.wait_for_function("el => el.dataset.ready === 'true'", arg=panel.element_handle())
        counts = Image.open(io.BytesIO(panel.screenshot())).convert("L").histogram()
        if max(counts) > 0.995 * sum(counts):
            blank.append(number)
    return blank


def dead_links(page, folder):
    """Links to this server that lead nowhere. A notebook is looked up, as asking would run it."""
    here, dead = urlsplit(page.url), []
    for link in page.locator("a[href]:visible").evaluate_all("links => links.map((a) => a.href)"):
        target = urlsplit(link)
        route, _, name = target.path.rpartition("/")
        if (target.scheme, target.netloc) != (here.scheme, here.netloc):
            continue
        if target.path == here.path and target.fragment:
            ids = page.locator("[id]").evaluate_all("nodes => nodes.map((node) => node.id)")
            alive = unquote(target.fragment) in map(unquote, ids)
        elif name.endswith(".ipynb"):
            alive = route == here.path.rpartition("/")[0] and (folder / unquote(name)).is_file()
        else:
            alive = page.request.get(link).ok
        if not alive:
            dead.append(link)
    return dead
