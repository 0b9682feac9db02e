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
from turns import in_turns

from curvlab.notation.numbers import read_number

HERE = Path(__file__).parent
ROUNDS = 7
LABS = {
    "Beale": "cl.beale()",
    "Shekel": "cl.shekel()",
    "a quadratic": "cl.gallery.bowl()",
    "one step": "cl.beale(), max_iter=1",
}


def rows(browser, folder):
    write_notebook(
        folder / "00-start-here.ipynb", (HERE / "yardstick.py").read_text("utf-8"), "page"
    )
    for name, arguments in LABS.items():
        write_notebook(folder / f"{name}.ipynb", f"import curvlab as cl\ncl.Lab({arguments})")
    with voila(folder) as server, opened(browser, server.lesson()) as plain:
        plain.wait_for_timeout(4000)
        yardstick = slider_latency(plain, plain.get_by_role("slider"), trials=5, rest=300)

        def faster(name, measure, target):
            ours, theirs, ratio = in_turns(measure, yardstick, ROUNDS)
            return name, ours, theirs, "ms", 1 / ratio, "≥", target

        with opened(browser, server.lesson("Beale.ipynb")) as page:
            lab = ready(page)
            yield faster("Slider to picture", slider_latency(page, slider(lab, "h")), 25)
            yield from _frame_rates(page, lab)
            yield from _readiness(page, lab, "Beale", {"h": "h", "p": "p", "eps": "ε"})
            yield faster("Dragging the start on Beale", start_latency(page, lab), 10)
        with opened(browser, server.lesson("one step.ipynb")) as page:
            floor = start_latency(page, ready(page))
            yield faster("The same with runs of one step", floor, 10)
        with delayed(server.lesson("Beale.ipynb"), 0.1) as url, opened(browser, url) as page:
            ours = slider_latency(page, slider(ready(page), "h"))
            yield faster("Slider to picture, 100 ms of delay", ours, 25)
        with opened(browser, server.lesson("Shekel.ipynb")) as page:
            lab = ready(page)
            yield from _readiness(page, lab, "Shekel", {"h": "h"})
            yield faster("Dragging the start on Shekel", start_latency(page, lab), 6)
        with opened(browser, server.lesson("a quadratic.ipynb")) as page:
            yield from _readiness(page, ready(page), "a quadratic", {"phi.condition": "K"})


@contextlib.contextmanager
def opened(browser, url):
    with new_page(browser, device_scale_factor=2) as page:
        page.add_init_script(path=HERE / "probe.js")
        open_lesson(page, url)
        yield page


def ready(page, first_slider="h"):
    lab = wait_for_lab(page)
    lab.locator(f"[data-ahead~={first_slider}]").wait_for()
    return lab


def slider(lab, label):
    return lab.get_by_role("slider", name=label, exact=True)


def _timed(page, event, action, rest):
    page.evaluate("event => probe.latency(event)", event)
    action()
    milliseconds = page.evaluate("probe.result")
    page.wait_for_timeout(rest)
    return milliseconds


def slider_latency(page, slider, trials=9, rest=250):
    """A measure: the median wait after some presses of an arrow key."""
    keys, random = cycle(["ArrowLeft"] * 20 + ["ArrowRight"] * 20), np.random.default_rng(0)

    def measure():
        slider.focus()
        pauses = rest + random.uniform(0, 17, trials)  # out of step with the frames
        return median(
            _timed(page, "keydown", lambda: page.keyboard.press(next(keys)), p) for p in pauses
        )

    return measure


def start_latency(page, lab):
    """Starts all over the picture, also those from which every run takes all its steps."""
    _reset(lab, 1500)
    box, random = lab.locator(".curvlab-panel").first.bounding_box(), np.random.default_rng(0)
    corner, size = np.array([box["x"], box["y"]]), np.array([box["width"], box["height"]])

    def measure():
        places = corner + size * random.uniform((0.15, 0.1), (0.9, 0.85), (9, 2))
        page.mouse.move(*centre(lab.locator(".curvlab-handle").first))
        page.mouse.down()
        times = [
            _timed(page, "pointermove", lambda p=p: page.mouse.move(*p), 30)
            for p in places.tolist()
        ]
        page.mouse.up()
        page.wait_for_timeout(1500)  # or the work at rest would slow the baseline
        return median(times)

    return measure


def _reset(lab, rest):
    lab.get_by_role("button", name="Reset").click()
    lab.page.wait_for_timeout(rest)


def _frame_rates(page, lab):
    panels, track = (
        lab.locator(part).first.bounding_box() for part in (".curvlab-rooms", ".noUi-base")
    )

    def bare():
        return page.evaluate("box => probe.bareRate(box.width, box.height)", panels)

    def drag():
        x, y = centre(slider(lab, "h"))
        page.mouse.move(x, y)
        page.mouse.down()
        rate = page.evaluate("([box, y]) => probe.dragRate(box.x, box.width, y)", [track, y])
        page.mouse.up()
        page.wait_for_timeout(500)
        return rate

    def play():
        _reset(lab, 1000)
        lab.get_by_role("button", name="Play", exact=True).click()
        rate = page.evaluate("probe.rate(() => {})")
        lab.get_by_role("button", name="Pause").click()
        return rate

    for name, measure in (("a slider drag", drag), ("play", play)):
        ours, theirs, ratio = in_turns(measure, bare, 3)
        yield f"Frames a second in {name}", ours, theirs, "/s", ratio, "≥", 0.7


def _readiness(page, lab, title, sliders):
    """A single update is a typed value, which the browser cannot have ahead."""
    for name, label in sliders.items():
        box = lab.get_by_label(f"Value of {label}", exact=True)

        def single(box=box):
            _reset(lab, 300)
            value, times = read_number(box.input_value()), []
            for factor in (1.013, 0.987, 1.021):
                box.fill(f"{value * factor:.6g}")
                # λ is idle and out of sight, so no work goes on while it is in hand.
                lab.locator(".curvlab-slider").nth(3).dispatch_event("pointerover")
                page.wait_for_timeout(300)
                times.append(_timed(page, "keydown", lambda: box.press("Enter"), 400))
            return median(times)

        def all_stops(name=name, label=label):
            live, place = lab.locator(".curvlab-live"), centre(slider(lab, label))
            live.evaluate("(live, name) => probe.readiness(live, name)", name)
            page.mouse.move(*place)
            return page.evaluate("probe.result")

        one, every, ratio = in_turns(single, all_stops, 3)
        yield f"All stops of {label} on {title}", every, one, "ms", 1 / ratio, "≤", 15
