"""A figure of a lesson's own, on the live layer, moved by one slider."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any

from curvlab.experiments.sliders import Slider
from curvlab.pictures.model import Panel, Picture
from curvlab.widgets.background_task import BackgroundTask
from curvlab.widgets.callback_guard import LOCK, guarded
from curvlab.widgets.figure_base import FigureBase
from curvlab.widgets.inputs import Banner, SliderWithBox, box
from curvlab.widgets.live.live import Live
from curvlab.widgets.work.figure_state import SavedState

_NAME = "value"


class SliderFigure(FigureBase):
    """`draw(value)` gives the picture for each value from the first stop to the last.

    `label` is the slider's symbol. A trace in the style of a line is named after that line.
    All stops are drawn ahead. That is cheap if the backdrops stay equal and only traces move.

    If its numbers take too long for a page to wait, `work` computes them once the figure is seen,
    and yields the share that is done. `draw` then shows as much as is known. `work` may be dropped
    and begun again, and must then go on from where it was.
    """

    _role = "sketch"

    def __init__(
        self,
        label: str,
        meaning: str,
        stops: Sequence[float],
        value: float,
        draw: Callable[[float], Picture],
        work: Callable[[], Iterator[float]] | None = None,
    ) -> None:
        with LOCK:
            super().__init__()
            self._slider = Slider(_NAME, label, tuple(stops), value, meaning)
            self._draw = lambda value: _named(draw(value))
            self._problem, self._error = Banner("curvlab-problem"), Banner("curvlab-error")
            self._work = BackgroundTask(self._error.say)
            self._long_work, self._is_in_hand = work, False
            handlers = {"open": self._on_open, "seen": self._on_seen, "hand": self._on_hand}
            self._live = Live(
                handlers, self._error.say, role="sketch", progress=0.02 if work else 1
            )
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

    def _whole_picture(self, finest: bool = False) -> Picture:
        for _ in self._finish_long_work():
            pass
        return self._picture

    def _first_slider(self) -> tuple[str, dict[int, Picture]]:
        return _NAME, dict(enumerate(map(self._draw, self._slider.stops)))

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
            if self._kept:
                self._kept.moved()
            return True
        return False

    def _keep(self) -> SavedState:
        return SavedState(
            "slider",
            lambda: float(self._slider.value),
            lambda value: self._submit(lambda: {_NAME: value}),
            self._error.say,
            f"{self._slider.label} {self._slider.meaning}{float(self._slider.value)}",
        )

    def _show(self) -> None:
        if self._live.is_open:
            self._live.show(self._picture, stops={_NAME: self._slider.index}, epochs={_NAME: 0})

    def _on_open(self, _: object) -> None:
        self._is_in_hand = False
        self._show()

    def _on_seen(self, _: object) -> None:
        if not self._work.busy:
            self._work.start(self._finish_long_work())

    def _on_hand(self, _: object) -> None:
        if not self._is_in_hand:
            self._is_in_hand = True
            self._work.start(self._draw_ahead())

    def _finish_long_work(self) -> Iterator[None]:
        for share in chain(self._long_work(), [1]) if self._long_work else ():
            self._picture = self._draw(self._slider.value)
            self._show()
            self._live.configure(progress=share)
            yield
        self._long_work = None

    def _draw_ahead(self) -> Iterator[None]:
        yield from self._finish_long_work()
        for index, stop in enumerate(self._slider.stops):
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
