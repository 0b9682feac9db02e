"""Chromium, kept off the network, and the two ways to open a lesson in it.

with chromium() as browser, new_page(browser) as page, voila() as server:
    open_lesson(page, server.lesson())
"""

import contextlib
import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

PATIENCE_MS = 60_000
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_ELSEWHERE = re.compile(r"^(https?|wss?)://(?!(127\.\d+\.\d+\.\d+|localhost|\[::1\])[:/])")


@contextlib.contextmanager
def chromium():
    """A headless browser. With none, a test is skipped, or fails if CI=true."""
    with sync_playwright() as playwright:
        path = find_chromium(playwright.chromium.executable_path)
        with playwright.chromium.launch(executable_path=path, args=["--disable-quic"]) as browser:
            yield browser


def find_chromium(playwrights_own):
    """The browser that CURVLAB_CHROMIUM names, or one on PATH, or Playwright's own."""
    if chosen := os.environ.get("CURVLAB_CHROMIUM"):
        return shutil.which(chosen) or pytest.fail(f"CURVLAB_CHROMIUM={chosen} is not a program.")
    for name in _NAMES:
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
    escaped = []

    def refuse(route):
        escaped.append(route.request.url)
        route.abort()

    with browser.new_context(**{"viewport": {"width": 1366, "height": 768}, **options}) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.route(_ELSEWHERE, refuse)
        page = context.new_page()
        errors = page.errors = []
        page.on("pageerror", lambda error: errors.append(str(error)))
        yield page
    assert may_ask or not escaped, f"The page asked other machines for {escaped}"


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
