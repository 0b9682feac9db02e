"""A figure recorded once, so that a page can show it and move its first slider with no kernel.

A recording is two files: the figure as it opens, and the pictures for that slider's stops. Each is
deflated, and holds the length of some JSON, the JSON, and the buffer that the JSON points into.
"""

import html
import json
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import ipywidgets as w

from curvlab.notation.printing import typeset_numbers
from curvlab.widgets.figure_base import FigureBase
from curvlab.widgets.live.encode_picture import THEMES_MESSAGE, Encoder
from curvlab.widgets.live.live import Live


class Recording(NamedTuple):
    """`stops` is empty if the figure has no slider."""

    opening: bytes
    stops: bytes


def record(figure: FigureBase) -> Recording:
    """The figure as it is now."""
    picture, encoder = figure._whole_picture(finest=True), Encoder(rounded=True)
    live = next(widget for widget in _widgets_in(figure) if isinstance(widget, Live))
    name, pictures = figure._first_slider() or ("", {})
    slider = live.sliders.get(name)
    if slider:
        handle = next(each for each in _widgets_in(figure) if each.model_id == slider["model"])
        slider = slider | {"name": name, "index": handle.index}
    message, buffer = encoder.picture(picture, stops={name: slider["index"]} if slider else {})
    opening = {
        "markup": _markup(figure),
        "options": live.options | {"mode": "live", "progress": 1},
        "caption": typeset_numbers(picture.caption),
        "slider": slider,
        "step": figure._look().step,
        "messages": [THEMES_MESSAGE, message],
    }
    if "rule" not in live.options.get("overlays", ()):  # they would double the size
        pictures = {stop: replace(each, iterates={}) for stop, each in pictures.items()}
    stops = _file(*encoder.ahead(name, pictures, epoch=0)) if slider else b""
    return Recording(_file(opening, buffer), stops)


def _file(content: dict[str, Any], buffer: bytes) -> bytes:
    text = json.dumps(content, separators=(",", ":")).encode()
    return zlib.compress(len(text).to_bytes(4, "little") + text + buffer)


def _widgets_in(widget: w.Widget) -> Iterator[Any]:
    yield widget
    for child in getattr(widget, "children", ()):
        yield from _widgets_in(child)


def _markup(widget: Any) -> str:
    """HTML that takes the same room as the widget will, under the same style sheets."""
    if widget.layout.display == "none":
        return ""
    label = f'<label class="widget-label">{html.escape(getattr(widget, "description", ""))}</label>'
    kind, off = "widget-inline-hbox", " disabled" * getattr(widget, "disabled", False)
    match widget:
        case w.Box():
            kind = "widget-box" + " widget-vbox" * isinstance(widget, w.VBox)
            inside = "".join(map(_markup, widget.children))
        case w.HTML():
            kind += " widget-html"
            inside = f'<div class="widget-html-content">{widget.value}</div>'
        case w.SelectionSlider():
            kind += " widget-slider"
            place = f'style="--along: {widget.index / max(len(widget.options) - 1, 1)}"'
            track = '<div class="noUi-target noUi-horizontal"><div class="noUi-handle"></div></div>'
            inside = f'<div class="slider-container" {place}>{track}</div>'
        case w.Dropdown():
            kind += " widget-dropdown"
            others = [option for option in widget.options if option != widget.label]
            options = (f"<option>{html.escape(text)}" for text in [widget.label or "", *others])
            inside = f"{label}<select inert{off}>{''.join(options)}</select>"
        case w.Text():
            kind += " widget-text"
            inside = f'{label}<input type="text" value="{html.escape(widget.value)}" inert{off}>'
        case w.Checkbox():
            kind += " widget-checkbox"
            inside = f'<input type="checkbox" inert{" checked" * widget.value}>{label}'
        case Live():
            kind, inside = "curvlab-recorded-picture", ""
        case _:
            kind, inside = "", getattr(widget, "recorded_markup", str)()
    classes = html.escape(" ".join(widget.get_state("_dom_classes")["_dom_classes"]))
    return f'<div class="jupyter-widgets {kind} {classes}">{inside}</div>'
