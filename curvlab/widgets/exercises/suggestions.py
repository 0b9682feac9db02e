"""Prose with "Try this" buttons in it."""

import inspect
import re
from typing import Any

from curvlab import checks
from curvlab.widgets.exercises.kinds import Settings, check_lab, check_mapping, check_texts
from curvlab.widgets.exercises.prose import Prose, html

# Code and formulas are passed over, since f[x](y) in them is no link.
_BUTTON = re.compile(r"`[^`]*`|\$\$.*?\$\$|\$[^$]*\$|\[((?:\$[^$]*\$|[^][$])+)\]\((\w+)\)", re.S)


class TryThis:
    """Markdown in which `[label](name)` is a button that gives the lab the settings `name=`."""

    def __init__(self, text: str, /, **cases: Settings) -> None:
        check_texts("text", text)
        named = {name for _, name in _BUTTON.findall(text) if name}
        for name in sorted(named - cases.keys()):
            raise ValueError(f"text has a button ({name}), but there is no {name}=dict(...).")
        for name, settings in cases.items():
            check_mapping(name, settings)
            if name not in named:
                raise ValueError(f"{name} has no button: put [a label]({name}) in the text.")
        self.text, self.cases = inspect.cleandoc(text), cases


class Suggestions(Prose):
    """A `TryThis` on the page, tied to a lab."""

    def __init__(self, passage: TryThis, lab: Any) -> None:
        self.passage, self.lab = passage, check_lab(lab)
        still = _BUTTON.sub(lambda link: f"**{link[1]}**" if link[2] else link[0], passage.text)
        super().__init__({"title": "Try this", "passage": html(passage.text, passage.cases)}, still)

    def press(self, name: str) -> None:
        """Do what the button does."""
        self.lab.set(**self.passage.cases[checks.choice("name", name, self.passage.cases)])
        self.lab.reveal()

    def _act(self, action: str, value: Any) -> None:
        self.press(value)
