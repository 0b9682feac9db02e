"""Building a static site, and answering its questions."""

import os
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from curvlab.exercises import RIGHT, Challenge, Choice, Code
from support.browser import PATIENCE_MS
from support.servers import CURVLAB

expect.set_options(timeout=PATIENCE_MS)
needs_node = pytest.mark.skipif(
    not shutil.which("node") and os.environ.get("CI") != "true", reason="needs Node.js"
)


def build(out, *options, **environment):
    command = [*CURVLAB, "build", str(out), *map(str, options)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def set_code(editor, text):
    editor.scroll_into_view_if_needed()
    editor.locator(".CodeMirror").click()
    editor.page.keyboard.press("ControlOrMeta+a")
    editor.page.keyboard.insert_text(text)


def answer(page, key, exercise):
    card = page.locator(f'.curvlab-card[data-item="{key}"]')
    if isinstance(exercise, Choice):
        right = [reply is RIGHT for reply in exercise.options.values()].index(True)
        card.locator(".curvlab-options button").nth(right).click()
    elif isinstance(exercise, Challenge):
        card.get_by_role("button", name="Load the solution").click()
        card.get_by_role("button", name="Check the lab").click()
    elif isinstance(exercise, Code):
        solution = exercise.worked_solution.split("```python")[-1].removesuffix("```")
        editor = page.locator(".curvlab-editor").filter(has=card)
        set_code(editor, f"{solution}\ncl.exercises.check({key!r}, {exercise.answer.__name__})")
        editor.get_by_role("button", name="Run").click()
    else:
        card.locator("input").fill(str(exercise.answer))
        card.locator("input").press("Enter")
    expect(card).to_have_attribute("data-outcome", "right")
