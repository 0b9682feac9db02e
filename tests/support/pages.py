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
    """Wait until the kernel has answered all that was sent."""
    for _ in range(2):  # a reply may overtake the output that was sent before it
        page.evaluate("async () => { await jupyterapp.widgetManager.kernel.requestKernelInfo(); }")


def raw_latex(page, patience=10):
    """Formulas that are not typeset, though the typesetter has had `patience` seconds."""
    deadline = time.monotonic() + patience
    while (found := page.evaluate(_RAW_LATEX)) and time.monotonic() < deadline:
        page.wait_for_timeout(100)
    return found


def errors_shown(page):
    texts = page.locator(".curvlab-error, .jupyter-widgets-error-widget").all_inner_texts()
    return [text for text in texts if text.strip()] + page.errors


def assert_no_errors(page):
    assert page.errors == []
    assert "".join(page.locator(".curvlab-error").all_inner_texts()) == ""


def show_all(page):
    page.locator("#curvlab-show-all").check()


def read_to(block):
    """Scroll some text to the middle of the window, and return the picture on stage."""
    block.evaluate(
        """async (block) => {
            block.scrollIntoView({ block: "center" });
            for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
        }"""
    )
    return block.page.locator('[data-stage="now"]')


def is_blank(picture):
    """Whether a lab, map or sketch shows next to nothing once it says that it is drawn."""
    picture.locator(".curvlab-recording").wait_for(state="detached")
    live = picture.locator('.curvlab-live[data-ready="true"]')
    live.wait_for()
    counts = Image.open(io.BytesIO(live.screenshot(animations="disabled"))).convert("L").histogram()
    return max(counts) > 0.995 * sum(counts)


def is_in_view(locator):
    """Whole, inside the window, and with nothing over its corners."""
    return locator.evaluate(
        """(node) => {
            const { left, top, right, bottom } = node.getBoundingClientRect();
            // Far enough in to be on a rounded corner, and not beside it.
            const d = Math.max(3, parseFloat(getComputedStyle(node).borderTopLeftRadius) / 2);
            return [left + d, right - d].every((x) => [top + d, bottom - d].every(
                (y) => node.contains(document.elementFromPoint(x, y))));
        }"""
    )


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
