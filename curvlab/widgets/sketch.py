"""A figure of a lesson's own, on the live layer, moved by one slider."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from curvlab import rush
from curvlab.experiments.sliders import Slider
from curvlab.pictures.model import Panel, Picture
from curvlab.plots.poster import Frame
from curvlab.widgets.background import Background
from curvlab.widgets.guard import LOCK, guarded
from curvlab.widgets.inputs import Banner, SliderWithBox, box
from curvlab.widgets.live.live import Live
from curvlab.widgets.showpiece import Showpiece
from curvlab.widgets.work.labs import KeptState

_NAME = "value"


class Sketch(Showpiece):
    """`draw(value)` gives the picture for each value from the first stop to the last.

    `label` is the slider's symbol. A trace in the style of a line is named after that line.
    All stops are drawn ahead. That is cheap if the backdrops stay equal and only traces move.
    """

    _role, _frame = "sketch", Frame(838, 628, head=0, foot=33)
    _gives_way = True  # to pages that queue to load, since any stop can be drawn on demand

    def __init__(
        self,
        label: str,
        meaning: str,
        stops: Sequence[float],
        value: float,
        draw: Callable[[float], Picture],
    ) -> None:
        with LOCK:
            super().__init__()
            self._slider = Slider(_NAME, label, tuple(stops), value, meaning)
            self._draw = lambda value: _named(draw(value))
            self._problem, self._error = Banner("curvlab-problem"), Banner("curvlab-error")
            self._work = Background(self._error.say)
            handlers = {"screen": self._on_screen, "seen": self._on_seen}
            self._live = Live(handlers, self._error.say, role="sketch", panels=1, large=1)
            self._seen = False
            self._control = SliderWithBox(self._slider, self._submit)
            self._control.show(self._slider, True)
            self._live.sliders = {_NAME: self._control.description()}
            self.children = [
                box("view", self._live, self._problem, self._error),
                box("controls", box("sliders", self._control.widget)),
            ]

    @cached_property
    def _picture(self) -> Picture:
        """Not drawn until the reader nears it."""
        return self._draw(self._slider.value)

    def _whole_picture(self) -> Picture:
        return self._picture

    def __repr__(self) -> str:
        return f"<Figure: {self._picture.panels[0].backdrop.title}>"

    def _submit(self, make: Callable[[], dict[str, Any]], slider: str | None = None) -> bool:
        with guarded(self._error.say):
            low, high = self._slider.range
            try:
                if not low <= (value := make()[_NAME]) <= high:
                    raise ValueError(f"{self._slider.label} must lie between {low:g} and {high:g}.")
            except ValueError as problem:
                self._problem.say(str(problem))
                return False
            self._problem.say()
            self._slider, self._picture = replace(self._slider, value=value), self._draw(value)
            self._control.show(self._slider, True)
            self._show()
            if slider:
                self._on_seen()
            if self._kept:
                self._kept.moved()
            return True
        return False

    def _keep(self) -> KeptState:
        return KeptState(
            "slider",
            lambda: float(self._slider.value),
            lambda value: self._submit(lambda: {_NAME: value}),
            self._error.say,
            likeness=f"{self._slider.label} {self._slider.meaning}",
        )

    def _show(self) -> None:
        if self._live.screen:
            panels = len(self._picture.panels)
            self._live.configure(panels=panels, large=self._picture.large or panels)
            self._live.show(self._picture, stops={_NAME: self._slider.index}, epochs={_NAME: 0})

    def _on_screen(self, _: object) -> None:
        self._show()
        if self._seen:
            self._work.start(self._draw_ahead())

    def _on_seen(self, _: object = None) -> None:
        if not self._seen and not (self._gives_way and rush.is_on()):
            self._seen = True
            self._work.start(self._draw_ahead())

    def _draw_ahead(self) -> Iterator[None]:
        has_room = self._live.screen and self._live.screen_for(self._picture)
        for index, stop in enumerate(self._slider.stops if has_room else ()):
            self._live.store(_NAME, {index: self._draw(stop)}, epoch=0)
            yield


def _named(picture: Picture) -> Picture:
    lines = {line.style: line for line in picture.lines}

    def with_names(panel: Panel) -> Panel:
        traces, named = [], {trace.style for trace in panel.traces if trace.label}
        for trace in panel.traces:
            if line := lines.get(trace.style):
                label = trace.label if trace.style in named else line.label
                trace = replace(trace, method=line.method, label=label)
                named.add(trace.style)
            traces.append(trace)
        return replace(panel, traces=traces)

    return replace(picture, panels=[with_names(panel) for panel in picture.panels])
