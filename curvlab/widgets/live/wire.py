"""Pictures as the browser receives them: a little JSON that points into one binary buffer."""

from collections.abc import Callable
from typing import Any

import numpy as np

from curvlab.notation.printing import typeset_numbers
from curvlab.pictures.model import Backdrop, Line, Panel, Picture, Trace
from curvlab.widgets.markup import explanation_in


class Packer:
    """Collects the arrays of one message."""

    def __init__(self, number_of: Callable[[Backdrop, int], int]) -> None:
        self._number_of = number_of
        self._buffer = bytearray()

    @property
    def buffer(self) -> bytes:
        """Everything packed so far."""
        return bytes(self._buffer)

    def picture(self, picture: Picture) -> dict[str, Any]:
        """The JSON for `picture`. Points become fractions of their panel's limits."""
        return {
            "panels": [self._panel(panel, i) for i, panel in enumerate(picture.panels)],
            "lines": [_line(line) for line in picture.lines],
            "notes": [typeset_numbers(note) for note in picture.notes],
            "key": picture.key,
            "iterates": {name: self._table(rows) for name, rows in picture.iterates.items()},
            "lastStep": picture.last_step,
            "h": picture.h,
            "p": picture.p,
        }

    def _panel(self, panel: Panel, i: int) -> dict[str, Any]:
        backdrop = panel.backdrop
        return {
            "name": backdrop.name,
            # A rough backdrop has few pixels. It fills axes that are sharp, and sent only once.
            "backdrop": self._number_of(backdrop.bare if backdrop.rough else backdrop, i),
            "filling": self._number_of(backdrop, i) if backdrop.rough else None,
            "picks": backdrop.picks,
            "description": panel.description,
            "traces": [self._trace(trace, backdrop) for trace in panel.traces],
        }

    def _trace(self, trace: Trace, backdrop: Backdrop) -> dict[str, Any]:
        rows = np.zeros((len(trace.points), 3), np.float32)
        rows[:, :2] = backdrop.fractions(trace.points)
        if timed := trace.clock is not None:
            rows[:, 2] = trace.clock
        facts = {name: getattr(trace, name) for name in ("style", "method", "label", "swell")}
        return {**facts, "timed": timed, **self._table(rows)}

    def _table(self, rows: np.ndarray) -> dict[str, int]:
        self._buffer += bytes(-len(self._buffer) % 8)  # typed arrays must be aligned
        place = {"offset": len(self._buffer), "rows": len(rows), "columns": rows.shape[1]}
        self._buffer += rows.tobytes()
        return place


def _line(line: Line) -> dict[str, Any]:
    words = {name: typeset_numbers(getattr(line, name)) for name in ("result", "message")}
    return (
        vars(line) | words | {"explains": [explanation_in(line.label), explanation_in(line.result)]}
    )
