"""Pictures as the browser receives them: a little JSON that points into one binary buffer."""

from collections.abc import Iterable
from dataclasses import asdict
from itertools import count
from typing import Any

import numpy as np

from curvlab._util.lanes import Array
from curvlab.notation.printing import typeset_numbers
from curvlab.pictures.model import ASPECTS, Backdrop, Ground, Line, Panel, Picture, Trace
from curvlab.pictures.palette import THEMES
from curvlab.widgets.markdown import explanation_in

Message = tuple[dict[str, Any], bytes]
THEMES_MESSAGE = {"kind": "themes", "themes": {name: asdict(t) for name, t in THEMES.items()}}


class Encoder:
    """Makes the messages for one receiver, and sends it no backdrop that it has already.

    With `rounded`, points keep only the digits that a screen can show, and so compress well.
    """

    def __init__(self, rounded: bool = False) -> None:
        self._rounded, self._numbers = rounded, count()
        self._sent: dict[Backdrop, int] = {}
        self._used: dict[str, set[Backdrop]] = {}  # by the slider whose pictures need them

    def picture(self, picture: Picture, **facts: Any) -> Message:
        """The picture for the present settings."""
        self.forget("")
        return self._message({"kind": "picture", "slider": "", **facts}, [picture])

    def ahead(self, slider: str, pictures: dict[int, Picture], **facts: Any) -> Message:
        """The pictures for some stops of a slider."""
        facts |= {"kind": "ahead", "slider": slider, "stops": list(pictures)}
        return self._message(facts, pictures.values())

    def forget(self, slider: str) -> None:
        """The pictures for this slider are out of date."""
        self._used.pop(slider, None)

    def _message(self, facts: dict[str, Any], pictures: Iterable[Picture]) -> Message:
        packer, packed, fresh = _Packer(self._rounded), [], []
        for picture in pictures:
            for panel in picture.panels:
                self._used.setdefault(facts["slider"], set()).add(backdrop := panel.backdrop)
                if backdrop not in self._sent:
                    fresh.append(packer.backdrop(backdrop, number := next(self._numbers)))
                    self._sent[backdrop] = number
            packed.append(packer.picture(picture, self._sent))
        self._sent = {each: self._sent[each] for used in self._used.values() for each in used}
        content = {"pictures": packed, "backdrops": fresh, "keep": sorted(self._sent.values())}
        return facts | content, bytes(packer.buffer)


class _Packer:
    """Collects the arrays of one message. Points become fractions of their panel's limits."""

    def __init__(self, rounded: bool) -> None:
        self._rounded = rounded
        self.buffer = bytearray()

    def picture(self, picture: Picture, numbers: dict[Backdrop, int]) -> dict[str, Any]:
        return {
            "panels": [self._panel(panel, numbers[panel.backdrop]) for panel in picture.panels],
            "large": picture.large or len(picture.panels),
            "lines": [_line(line) for line in picture.lines],
            "notes": [typeset_numbers(note) for note in picture.notes],
            "key": picture.key,
            "iterates": {name: self._table(rows) for name, rows in picture.iterates.items()},
            "lastStep": picture.last_step,
            "h": picture.h,
            "p": picture.p,
        }

    def backdrop(self, backdrop: Backdrop, number: int) -> dict[str, Any]:
        ground = backdrop.ground()
        return {
            "id": number,
            "limits": np.array(backdrop.limits, float).tolist(),
            "labels": [typeset_numbers(label) for label in backdrop.labels],
            "title": typeset_numbers(backdrop.title),
            "log": [bool(log) for log in backdrop.log],
            "aspects": ASPECTS if backdrop.has_equal_scales else None,
            "grid": backdrop.grid,
            "ground": ground and self._ground(ground, backdrop),
        }

    def _ground(self, ground: Ground, backdrop: Backdrop) -> dict[str, Any]:
        corners = backdrop.fractions(np.array(ground.extent, float).T)
        packed: dict[str, Any] = {"extent": corners.ravel().tolist()}
        if ground.height is not None:
            height = np.nan_to_num(254 * ground.height, nan=255)
            packed["relief"] = self._image(np.broadcast_arrays(height, 200 * ground.light))
        if ground.cells is not None:
            packed["cells"] = self._image(np.moveaxis(255 * ground.cells, -1, 0))
        for name, points in (("contours", ground.contours), ("graph", ground.graph)):
            if points is not None:
                packed[name] = self._table(self._fractions(points, backdrop))
        return packed

    def _panel(self, panel: Panel, number: int) -> dict[str, Any]:
        return {
            "name": panel.backdrop.name,
            "backdropId": number,
            "picks": panel.backdrop.picks,
            "description": panel.description,
            "traces": [self._trace(trace, panel.backdrop) for trace in panel.traces],
        }

    def _trace(self, trace: Trace, backdrop: Backdrop) -> dict[str, Any]:
        rows = np.zeros((len(trace.points), 3), np.float32)
        rows[:, :2] = self._fractions(trace.points, backdrop)
        if timed := trace.clock is not None:
            rows[:, 2] = trace.clock
        if self._rounded:
            rows[:, 2] = _with_bits(rows[:, 2], 13)
        facts = {name: getattr(trace, name) for name in ("style", "method", "label", "swell")}
        return {**facts, "timed": timed, **self._table(rows)}

    def _fractions(self, points: Array, backdrop: Backdrop) -> Array:
        exact = backdrop.fractions(points)
        return (np.round(8192 * exact) / 8192 if self._rounded else exact).astype(np.float32)

    def _image(self, planes: Any) -> dict[str, int]:
        """Bytes, one plane after another and top row first. Each is the rise from the last."""
        values = np.round(np.array(planes)[:, ::-1]).astype(np.uint8)
        place = self._table(np.diff(values.ravel(), prepend=np.uint8(0))[None])
        return place | {"rows": values.shape[1], "columns": values.shape[2]}

    def _table(self, rows: np.ndarray) -> dict[str, int]:
        self.buffer += bytes(-len(self.buffer) % 8)  # typed arrays must be aligned
        place = {"offset": len(self.buffer), "rows": len(rows), "columns": rows.shape[1]}
        self.buffer += rows.tobytes()
        return place


def _with_bits(values: np.ndarray, bits: int) -> np.ndarray:
    mantissa, exponent = np.frexp(values)
    return np.ldexp(np.round(mantissa * 2**bits), exponent - bits)


def _line(line: Line) -> dict[str, Any]:
    words = {name: typeset_numbers(getattr(line, name)) for name in ("result", "message")}
    return (
        vars(line) | words | {"explains": [explanation_in(line.label), explanation_in(line.result)]}
    )
