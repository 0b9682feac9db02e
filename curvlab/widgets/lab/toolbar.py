"""The buttons in a lab's corner."""

from collections.abc import Callable, Mapping
from typing import Any

import anywidget
import traitlets

from curvlab.widgets import assets
from curvlab.widgets.callback_guard import guarded


class Toolbar(anywidget.AnyWidget):
    """Reset, full screen and the menu. It also hands over the link that opened the page."""

    _esm = assets.script("lab/toolbar.js")
    _css = assets.styles("lab/lab.css")

    follows_links = traitlets.Bool().tag(sync=True)
    exploring = traitlets.Bool().tag(sync=True)  # ipympl has the picture

    def __init__(
        self,
        actions: Mapping[str, Callable[..., object]],
        show_error: Callable[[str], object],
        follows_links: bool,
    ) -> None:
        super().__init__(follows_links=follows_links)
        self._actions, self._show_error = actions, show_error
        self.add_class("curvlab-corner")
        self.on_msg(self._receive)

    def _receive(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        with guarded(self._show_error):
            self._actions[message["kind"]](*message["values"])
