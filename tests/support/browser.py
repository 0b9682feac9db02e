"""Chromium, kept off the network, and the two ways to open a lesson in it.

with chromium() as browser, new_page(browser) as page, voila() as server:
    open_lesson(page, server.lesson())
"""

import contextlib
import os
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

PATIENCE_MS = 60_000
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_ELSEWHERE = re.compile(r"^(https?|wss?)://(?!(127\.\d+\.\d+\.\d+|localhost|\[::1\])[:/])")
_VIEWPORT = {"width": 1366, "height": 768}
# Playwright's routes could stop such requests too, but they turn off the browser's caches.
_ONLY_LOOPBACK = "MAP * ~NOTFOUND, EXCLUDE 127.*, EXCLUDE localhost, EXCLUDE ::1"


@contextlib.contextmanager
def chromium(*, prefer_shell=False):
    """A headless browser. With none, a test is skipped, or fails if CI=true.

    The headless shell is Chromium without its windows, and opens a page for a third less work.
    """
    names = ("chromium-headless-shell",) * prefer_shell + _NAMES
    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home,
        playwright.chromium.launch(
            executable_path=find_chromium(playwright.chromium.executable_path, names),
            args=["--disable-quic", f"--host-resolver-rules={_ONLY_LOOPBACK}"],
            env=os.environ | {f"XDG_{kind}_HOME": home for kind in ("CACHE", "CONFIG", "DATA")},
        ) as browser,
    ):
        yield browser


def find_chromium(playwrights_own, names=_NAMES):
    """The browser that CURVLAB_CHROMIUM names, or one on PATH, or Playwright's own."""
    if chosen := os.environ.get("CURVLAB_CHROMIUM"):
        return shutil.which(chosen) or pytest.fail(f"CURVLAB_CHROMIUM={chosen} is not a program.")
    for name in names:
        if found := shutil.which(name):
            return found
    if Path(playwrights_own).exists():
        return playwrights_own
    give_up = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
    give_up("No Chromium: run `playwright install chromium`, or set CURVLAB_CHROMIUM.")


@contextlib.contextmanager
def new_page(browser, *, may_ask=False, **options):
    """A 1366x768 page in a fresh profile. Any request beyond loopback is stopped, and fails.

    With `may_ask`, for pages that are not curvlab's, it is only stopped.
    `options` go to Playwright's `new_context`. `page.errors` lists uncaught JavaScript errors.
    """
    with browser.new_context(**{"viewport": _VIEWPORT, **options}) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.errors, page.escaped = [], []
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        context.on("request", lambda request: _note_escape(page, request.url))
        yield page
    assert may_ask or not page.escaped, f"The page asked other machines for {page.escaped}"


def _note_escape(page, url):
    if _ELSEWHERE.match(url):
        page.escaped.append(url)


@contextlib.contextmanager
def borrowed(page):
    """Use a page, and then wipe it. It keeps its compiled scripts, which are most of a load.

    Routes, listeners, permissions and scripts that were added to it stay: those need a new page.
    """
    yield page
    # Unlike `goto`, this keeps the origin, whose storage a page may write to as it leaves.
    if page.url != "about:blank":
        with page.expect_navigation(url="about:blank"):
            page.evaluate("() => { setTimeout(() => location.replace('about:blank')); }")
        page.evaluate("localStorage.clear(), sessionStorage.clear()")
    page.context.clear_cookies()
    page.set_viewport_size(_VIEWPORT)
    page.mouse.move(0, 0)
    escaped, page.escaped, page.errors = page.escaped, [], []
    assert not escaped, f"The page asked other machines for {escaped}"


def open_lesson(page, url):
    """Open a Voila page, wait until it is shown, and fail if a cell raised."""
    page.goto(url)
    page.wait_for_selector("body[data-ready]:not(:has(.curvlab-recording))")
    failures = page.locator(".curvlab-cell-error").all_inner_texts()
    assert not failures, failures


def run_in_jupyterlab(page, url):
    """Open a notebook in JupyterLab, run all its cells, and fail if one raised."""
    page.goto(url)
    page.wait_for_function(
        """() => {
            const panel = window.jupyterapp?.shell.currentWidget;
            const idle = panel?.sessionContext?.session?.kernel?.status === "idle";
            return idle && panel.node.dataset.study !== "starting";
        }"""
    )
    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells'); }")
    failures = page.evaluate(
        """() => jupyterapp.shell.currentWidget.model.toJSON().cells
            .flatMap((cell) => cell.outputs ?? [])
            .filter((output) => output.output_type === "error")
            .map((output) => `${output.ename}: ${output.evalue}`)"""
    )
    assert not failures, failures


def wait_for_lab(page, number=0):
    """Wait until a lab on the page has been drawn, and return it."""
    lab = page.locator(".curvlab-lab").nth(number)
    lab.scroll_into_view_if_needed()
    lab.locator('.curvlab-live[data-ready="true"]').first.wait_for()
    return lab
