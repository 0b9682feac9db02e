"""The lab in Chromium at 2× density, against plain ipympl in the same browser."""

import contextlib
from itertools import cycle
from pathlib import Path
from statistics import median

import numpy as np
from delay import delayed
from support.browser import new_page, open_lesson, wait_for_lab
from support.labs import centre
from support.servers import voila, write_notebook

HERE = Path(__file__).parent
TRIALS = 61
LABS = {"Beale": "cl.beale()", "Shekel": "cl.shekel()", "a quadratic": "cl.gallery.bowl()"}


def rows(browser, folder):
    write_notebook(
        folder / "00-start-here.ipynb", (HERE / "yardstick.py").read_text("utf-8"), "page"
    )
    for name, phi in LABS.items():
        write_notebook(folder / f"{name}.ipynb", f"import curvlab as cl\ncl.Lab({phi})")
    with voila(folder) as server:
        with _opened(browser, server.lesson()) as page:
            page.wait_for_timeout(4000)
            yardstick = _slider_latency(page, page.get_by_role("slider"), rest=300)
        with _opened(browser, server.lesson("Beale.ipynb")) as page:
            lab = _ready(page)
            yield _faster(
                "Slider to picture", _slider_latency(page, _slider(lab, "h")), yardstick, 25
            )
            yield from _frame_rates(page, lab)
            yield from _readiness(page, lab, "Beale", {"h": "h", "p": "p", "eps": "ε"})
            yield _faster("Dragging the start on Beale", _start_latency(page, lab), yardstick, 4)
        with delayed(server.lesson("Beale.ipynb"), 0.1) as url, _opened(browser, url) as page:
            ours = _slider_latency(page, _slider(_ready(page), "h"))
            yield _faster("Slider to picture, 100 ms of delay", ours, yardstick, 25)
        with _opened(browser, server.lesson("Shekel.ipynb")) as page:
            lab = _ready(page)
            yield from _readiness(page, lab, "Shekel", {"h": "h"})
            yield _faster("Dragging the start on Shekel", _start_latency(page, lab), yardstick, 2)
        with _opened(browser, server.lesson("a quadratic.ipynb")) as page:
            yield from _readiness(page, _ready(page), "a quadratic", {"phi.condition": "condition"})


@contextlib.contextmanager
def _opened(browser, url):
    with new_page(browser, device_scale_factor=2) as page:
        page.add_init_script(path=HERE / "probe.js")
        open_lesson(page, url)
        yield page


def _ready(page):
    lab = wait_for_lab(page)
    lab.locator("[data-ahead~=h]").wait_for()
    return lab


def _slider(lab, label):
    return lab.get_by_role("slider", name=label, exact=True)


def _faster(name, ours, yardstick, target):
    return name, ours, yardstick, "ms", yardstick / ours, "≥", target


def _timed(page, event, action, rest):
    page.evaluate("event => probe.latency(event)", event)
    action()
    milliseconds = page.evaluate("probe.result")
    page.wait_for_timeout(rest)
    return milliseconds


def _slider_latency(page, slider, rest=250):
    slider.focus()
    keys = cycle(["ArrowLeft"] * 20 + ["ArrowRight"] * 20)
    pauses = rest + np.random.default_rng(0).uniform(0, 17, TRIALS)  # out of step with the frames
    return median(
        _timed(page, "keydown", lambda: page.keyboard.press(next(keys)), p) for p in pauses
    )


def _start_latency(page, lab):
    """Starts all over the picture, also those from which every run takes all its steps."""
    lab.get_by_role("button", name="Reset").click()
    page.wait_for_timeout(1500)
    box = lab.locator(".curvlab-panel").first.bounding_box()
    corner, size = np.array([box["x"], box["y"]]), np.array([box["width"], box["height"]])
    places = corner + size * np.random.default_rng(0).uniform((0.3, 0.1), (0.8, 0.85), (41, 2))
    page.mouse.move(*centre(lab.locator(".curvlab-handle").first))
    page.mouse.down()
    times = [
        _timed(page, "pointermove", lambda p=p: page.mouse.move(*p), 30) for p in places.tolist()
    ]
    page.mouse.up()
    return median(times)


def _frame_rates(page, lab):
    panels = lab.locator(".curvlab-panels").bounding_box()
    bare = page.evaluate("box => probe.bareRate(box.width, box.height)", panels)
    track = lab.locator(".noUi-base").first.bounding_box()
    x, y = centre(_slider(lab, "h"))
    page.mouse.move(x, y)
    page.mouse.down()
    drag = page.evaluate("([box, y]) => probe.dragRate(box.x, box.width, y)", [track, y])
    page.mouse.up()
    lab.get_by_role("button", name="Reset").click()
    page.wait_for_timeout(1000)
    lab.get_by_role("button", name="Play", exact=True).click()
    play = page.evaluate("probe.rate(() => {})")
    for name, ours in (("a slider drag", drag), ("play", play)):
        yield f"Frames a second in {name}", ours, bare, "/s", ours / bare, "≥", 0.7


def _readiness(page, lab, title, sliders):
    """A single update is a typed value, which the browser cannot have ahead."""
    for name, label in sliders.items():
        singles, waits = [], []
        box = lab.get_by_label(f"Value of {label}", exact=True)
        for _ in range(3):
            lab.get_by_role("button", name="Reset").click()
            page.wait_for_timeout(300)
            value = float(box.input_value())
            for factor in (1.013, 0.987, 1.021):
                box.fill(f"{value * factor:.6g}")
                lab.locator(".curvlab-slider").nth(3).hover()  # λ is idle, so no work goes on
                page.wait_for_timeout(300)
                singles.append(_timed(page, "keydown", lambda b=box: b.press("Enter"), 400))
            live, place = lab.locator(".curvlab-live"), centre(_slider(lab, label))
            live.evaluate("(live, name) => probe.readiness(live, name)", name)
            page.mouse.move(*place)
            waits.append(page.evaluate("probe.result"))
        ours, single = median(waits), median(singles)
        yield f"All stops of {label} on {title}", ours, single, "ms", ours / single, "≤", 15
