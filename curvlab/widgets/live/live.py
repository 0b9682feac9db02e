"""The widget that sends pictures to the browser, which draws them."""

from collections.abc import Callable, Mapping
from typing import Any

import anywidget
import numpy as np
import traitlets

from curvlab._util import checks
from curvlab.pictures.layout import Box, Screen
from curvlab.pictures.model import Picture
from curvlab.pictures.palette import THEMES
from curvlab.widgets import assets
from curvlab.widgets.callback_guard import guarded
from curvlab.widgets.live.encode_picture import THEMES_MESSAGE, Encoder

Handler = Callable[[dict[str, Any]], object]


class Live(anywidget.AnyWidget):
    """Shows pictures, and reports what the hand does. It knows nothing of what they mean.

    Nothing is sent until a browser has it on the page, and says so with an "open" message.
    """

    _esm = assets.script("live/live.js")
    _css = assets.styles("theme.css", "inputs.css", "live/live.css")

    options = traitlets.Dict().tag(sync=True)  # which parts to show
    sliders = traitlets.Dict().tag(sync=True)  # by name: the model and labels of each slider

    def __init__(
        self, handlers: Mapping[str, Handler], show_error: Callable[[str], object], **options: Any
    ) -> None:
        super().__init__(options=options)
        self.is_open = False
        self.screen: Screen | None = None  # for ipympl, which must be told its size
        self._handlers, self._show_error = handlers, show_error
        self._encoder = Encoder()
        self.on_msg(self._receive)

    def configure(self, **options: Any) -> None:
        """Change some options."""
        self.options = self.options | options

    def show(self, picture: Picture, **facts: Any) -> None:
        """Put `picture` on screen."""
        if self.is_open:
            content, buffer = self._encoder.picture(picture, **facts)
            self.send(content, [buffer])

    def store(self, slider: str, pictures: dict[int, Picture], **facts: Any) -> None:
        """Give the browser the pictures for these stops of a slider."""
        content, buffer = self._encoder.ahead(slider, pictures, **facts)
        self.send(content, [buffer])

    def forget(self, slider: str) -> None:
        """The pictures for this slider are out of date."""
        self._encoder.forget(slider)

    def _receive(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        with guarded(self._show_error):
            if message["kind"] == "open":
                self.is_open, self._encoder = True, Encoder()
                self.send(THEMES_MESSAGE)
            if message["kind"] == "screen":
                self.screen = _screen_in(message)
            if handler := self._handlers.get(message["kind"]):
                handler(message)
        if message.get("awaited"):  # the browser holds back newer input until now
            self.send({"kind": "done", "view": message["view"], "of": message["kind"]})


def _screen_in(message: dict[str, Any]) -> Screen:
    rooms = checks.finite_array("rooms", message["rooms"]).reshape(-1, 4)[:4]
    return Screen(
        tuple(Box(*room) for room in np.clip(rooms, (0, 0, 110, 110), 1600).tolist()),
        scale=min(max(checks.number("scale", message["scale"]), 1), 3),
        theme=checks.choice("theme", message["theme"], THEMES),
    )
