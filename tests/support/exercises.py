"""The exercises of docs/writing-lessons.md, one of each kind, and a lab that only listens."""

import linecache
import re

from support.servers import ROOT

_MANUAL = (ROOT / "docs" / "writing-lessons.md").read_text(encoding="utf-8")
_SOURCE = re.findall(r"```python\n(.*?)```", _MANUAL, re.S)[0]
# So that a coding exercise finds the source of its answer.
linecache.cache["<manual>"] = len(_SOURCE), None, _SOURCE.splitlines(keepends=True), "<manual>"
_names = {}
exec(compile(_SOURCE, "<manual>", "exec"), _names)

SAMPLES = {
    name: _names[name] for name in ("doubling", "ratio", "factor", "alternate", "rule", "longer")
}
prediction, ratio, factor, alternate, rule, passage = SAMPLES.values()


class FakeLab:
    """Records what it is told."""

    def __init__(self):
        self.calls = []

    def set(self, **settings):
        self.calls.append(settings)

    def reveal(self):
        self.calls.append("reveal")
