"""The live layer: matplotlib's backdrops as images, and a canvas that draws traces over them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict
from itertools import count
from typing import Any

import anywidget
import numpy as np
import traitlets

from curvlab import checks
from curvlab.pictures.model import Backdrop, Picture
from curvlab.pictures.palette import THEMES
from curvlab.plots.axes import Box, Screen
from curvlab.plots.easel import Pixels, paint, put_away
from curvlab.widgets import assets
from curvlab.widgets.background import Background
from curvlab.widgets.guard import guarded
from curvlab.widgets.live.wire import Packer

Handler = Callable[[dict[str, Any]], object]
IDLE = 1  # seconds without painting, after which its memory is freed

_tidying = Background(lambda _: None)  # a failure is logged, and belongs to no one picture


def _tidy() -> Iterator[None]:
    put_away()
    yield


class Live(anywidget.AnyWidget):
    """Shows pictures, and reports what the hand does. It knows nothing of what they mean.

    Nothing is drawn until a browser says how much room it has.
    """

    _esm = assets.script("live/live.js")
    _css = assets.styles("look.css", "inputs.css", "live/live.css")

    options = traitlets.Dict().tag(sync=True)  # which parts to show, and the number of panels
    sliders = traitlets.Dict().tag(sync=True)  # by name: the model and labels of each slider

    def __init__(
        self, handlers: Mapping[str, Handler], show_error: Callable[[str], object], **options: Any
    ) -> None:
        super().__init__(options=options)
        self.screen: Screen | None = None
        self._handlers, self._show_error = handlers, show_error
        self._painted: dict[tuple[Backdrop, int], int] = {}
        self._numbers = count()
        self._used: dict[str, set[int]] = {}  # backdrops, by the slider whose pictures need them
        self.on_msg(self._receive)

    def configure(self, **options: Any) -> None:
        """Change some options."""
        self.options = self.options | options

    def screen_for(self, picture: Picture) -> Screen | None:
        """The browser's screen, unless it is dividing its room anew and will ask again."""
        fits = self.screen and len(self.screen.rooms) == len(picture.panels)
        return self.screen if fits else None

    def show(self, picture: Picture, **facts: Any) -> None:
        """Put `picture` on screen."""
        if screen := self.screen_for(picture):
            self._used[""] = set()
            self._deliver("picture", "", screen, [picture], facts)

    def store(self, slider: str, pictures: Mapping[int, Picture], **facts: Any) -> None:
        """Give the browser the pictures for these stops of a slider."""
        if screen := self.screen_for(next(iter(pictures.values()))):
            facts["stops"] = list(pictures)
            self._deliver("ahead", slider, screen, pictures.values(), facts)

    def forget(self, slider: str) -> None:
        """The pictures for this slider are out of date."""
        self._used.pop(slider, None)

    def _deliver(
        self,
        kind: str,
        slider: str,
        screen: Screen,
        pictures: Iterable[Picture],
        facts: dict[str, Any],
    ) -> None:
        used = self._used.setdefault(slider, set())
        fresh: list[dict[str, Any]] = []
        images: list[bytes] = []

        def sent(pixels: Pixels) -> dict[str, Any]:
            images.append(pixels.data)
            return {"buffer": len(images), "size": pixels.size}

        def number_of(backdrop: Backdrop, panel: int) -> int:
            if (backdrop, panel) not in self._painted:
                lines, wash, axes, limits = paint(backdrop, screen, panel)
                self._painted[backdrop, panel] = number = next(self._numbers)
                layers = {"lines": sent(lines), "wash": wash and sent(wash)}
                boxes = {"axes": axes, "limits": limits, "blocky": backdrop.blocky}
                fresh.append({"id": number, **layers, **boxes})
            used.add(self._painted[backdrop, panel])
            return self._painted[backdrop, panel]

        packer = Packer(number_of)
        packed = [packer.picture(picture) for picture in pictures]
        if fresh:
            _tidying.start(_tidy(), delay=IDLE)
        kept = set().union(*self._used.values())
        self._painted = {key: number for key, number in self._painted.items() if number in kept}
        message = {"kind": kind, "slider": slider, "pictures": packed, "backdrops": fresh}
        self.send({**message, "keep": sorted(kept), **facts}, [packer.buffer, *images])

    def _receive(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        with guarded(self._show_error):
            if message["kind"] == "screen":
                self._meet(message)
            if handler := self._handlers.get(message["kind"]):
                handler(message)
        if message.get("awaited"):  # the browser holds back newer input until now
            self.send({"kind": "done", "view": message["view"], "of": message["kind"]})

    def _meet(self, message: dict[str, Any]) -> None:
        rooms = checks.finite_array("rooms", message["rooms"]).reshape(-1, 4)[:4]
        density, scale = (checks.number(name, message[name]) for name in ("density", "scale"))
        self.screen = Screen(
            tuple(Box(*room) for room in np.clip(rooms, (0, 0, 110, 110), 1600).tolist()),
            density=min(max(density, 1), 3),
            scale=min(max(scale, 1), 3),
            theme=checks.choice("theme", message["theme"], THEMES),
        )
        self._painted.clear()
        self._used.clear()
        theme = THEMES[self.screen.theme]
        styles = {name: asdict(style) for name, style in theme.styles.items()}
        self.send({"kind": "look", "styles": styles, "paper": theme.paper})
