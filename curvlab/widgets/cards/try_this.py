"""A `TryThis` on the page."""

from typing import Any

from curvlab._util import checks
from curvlab.questions import TryThis
from curvlab.widgets.cards.card_base import CardBase, check_lab
from curvlab.widgets.markdown import as_html


class Suggestions(CardBase):
    """A `TryThis` on the page, tied to a lab."""

    def __init__(self, passage: TryThis, lab: Any) -> None:
        self.passage = passage
        content = {"title": "Try this", "passage": as_html(passage.text, passage.cases)}
        super().__init__("passage", content, passage.without_buttons, check_lab(lab))

    def press(self, name: str) -> None:
        """Do what the button does."""
        self._load(self.passage.cases[checks.choice("name", name, self.passage.cases)])
        self.lab.reveal()

    def _act(self, kind: str, value: Any) -> None:
        self.press(value)
