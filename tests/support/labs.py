"""Working a lab: from Python through its widgets and messages, and in a browser by hand."""

import io

import ipywidgets as w
import numpy as np
from PIL import Image

from curvlab.widgets.live.live import Live


def widgets_in(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from widgets_in(child)


def press(lab, action, *values):
    """What the buttons in a lab's corner send."""
    lab._toolbar._handle_custom_msg({"kind": action, "values": values}, [])


def control(lab, description):
    """Under the picture, or else in the menu."""
    if not any(getattr(x, "description", None) == description for x in widgets_in(lab)):
        press(lab, "menu")
    (found,) = (x for x in widgets_in(lab) if getattr(x, "description", None) == description)
    return found


def banners(lab):
    return "".join(x.value for x in widgets_in(lab) if type(x).__name__ == "Banner")


def sliders(lab):
    return [x.description for x in widgets_in(lab) if isinstance(x, w.SelectionSlider)]


def finish(*backgrounds):
    """Do the work that a kernel's loop would do in slices."""
    for background in backgrounds:
        while background.busy:
            background._slice(background._work)


class FakeBrowser:
    """Records what a live layer sends, and sends to it as the page would."""

    def __init__(self, owner):
        (self.live,) = (x for x in widgets_in(owner) if isinstance(x, Live))
        self.messages = []
        self.live.send = lambda content, buffers=(): self.messages.append((content, buffers))
        self.tell("open")

    def tell(self, kind, **content):
        self.live._handle_custom_msg({"kind": kind, "view": "test", **content}, [])

    def received(self, kind):
        return [(content, buffers) for content, buffers in self.messages if content["kind"] == kind]

    def pictures(self, kind="picture"):
        """Each picture's lines and its points by panel and style, with the message it came in."""
        for content, (buffer, *_) in self.received(kind):
            for i, picture in enumerate(content["pictures"]):
                points = {
                    (panel["name"], trace["style"]): np.frombuffer(
                        buffer, np.float32, 3 * trace["rows"], trace["offset"]
                    ).reshape(-1, 3)
                    for panel in picture["panels"]
                    for trace in panel["traces"]
                }
                yield {**content, "index": i, "lines": picture["lines"], "points": points}

    def on_screen(self):
        return list(self.pictures())[-1]


def pixels(lab):
    """What is drawn over the backdrops of a lab in a browser."""
    script = "canvases => canvases.map((canvas) => canvas.toDataURL()).join()"
    return lab.locator(".curvlab-traces").evaluate_all(script)


def screenshot(locator):
    return np.asarray(Image.open(io.BytesIO(locator.screenshot())).convert("RGB"), dtype=int)


def line(lab, method):
    return lab.locator(f'.curvlab-line[data-method="{method}"]')


def field(lab, label):
    """A control by its label, with the menu open if that is where it is."""
    found = lab.get_by_label(label, exact=True)
    if not found.is_visible() and not lab.locator(":popover-open").count():
        lab.get_by_role("button", name="More").click()
    found.wait_for()
    return found


def enter(lab, label, text):
    box = field(lab, label)
    box.fill(text)
    box.press("Enter")


def centre(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, by, steps=8):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(start[0] + by[0], start[1] + by[1], steps=steps)
    page.mouse.up()


def press_key(slider, key, times):
    for _ in range(times):
        slider.press(key)
