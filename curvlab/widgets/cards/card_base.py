"""The widget behind questions and suggestions."""

import reprlib
from collections.abc import Mapping
from typing import Any

import anywidget
import traitlets

from curvlab.widgets import assets
from curvlab.widgets.callback_guard import guarded
from curvlab.widgets.closing import close_on_rerun
from curvlab.widgets.output_metadata import placing


def check_lab(lab: Any) -> Any:
    """`lab` itself, if it can be set."""
    if not (hasattr(lab, "set") and hasattr(lab, "reveal")):
        raise TypeError(f"lab must be the cl.Lab that this works on, not {reprlib.repr(lab)}.")
    return lab


class CardBase(anywidget.AnyWidget):
    """A widget of typeset text. The browser draws `content` once, and `state` as it changes."""

    _esm = assets.script("cards/cards.js")
    _css = assets.styles("theme.css", "cards/cards.css")

    content = traitlets.Dict().tag(sync=True)
    state = traitlets.Dict().tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)

    def __init__(self, role: str, content: dict[str, Any], still: str, lab: Any) -> None:
        super().__init__(content=content)
        self.lab, self._role, self._still = lab, role, still
        self.on_msg(self._receive)
        close_on_rerun(self)

    def _act(self, kind: str, value: Any) -> None:
        raise NotImplementedError

    def _load(self, settings: Mapping[str, Any]) -> None:
        """Give the promised picture. A stand-in for a lab need only have `set`."""
        getattr(self.lab, "load", self.lab.set)(**settings)

    def _receive(self, _widget: Any, message: dict[str, Any], _buffers: Any) -> None:
        with guarded(lambda text: setattr(self, "error", text)):
            self.error = ""
            self._act(message["kind"], message.get("value"))

    def __repr__(self) -> str:
        return f"<{self.content['title']}>"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        return data | {"text/markdown": self._still} | self._placing(), metadata

    def _placing(self) -> dict[str, Any]:
        return placing(self._role, self.lab)
