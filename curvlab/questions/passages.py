"""Prose with "Try this" buttons in it."""

import inspect
import re

from curvlab._util import checks
from curvlab.questions.kinds import Settings, check_texts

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
            checks.mapping(name, settings)
            if name not in named:
                raise ValueError(f"{name} has no button: put [a label]({name}) in the text.")
        self.text, self.cases = inspect.cleandoc(text), cases

    @property
    def without_buttons(self) -> str:
        """The text with each button as bold words, for a notebook that is not running."""
        return _BUTTON.sub(lambda link: f"**{link[1]}**" if link[2] else link[0], self.text)
