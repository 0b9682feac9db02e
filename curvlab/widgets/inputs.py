"""The kinds of control. Each shows one setting, and reports what the student does to it."""

import html
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

import ipywidgets as w

from curvlab.experiments.sliders import Slider
from curvlab.notation.glossary import SYMBOLS, explanation
from curvlab.notation.numbers import read_number
from curvlab.notation.printing import typeset_numbers
from curvlab.widgets.callback_guard import LOCK
from curvlab.widgets.closing import close_tree


class Submit(Protocol):
    """Applies the changes that `make` returns, or tells the student why not. True if applied."""

    def __call__(self, make: Callable[[], dict[str, Any]], slider: str | None = None) -> bool: ...


def written(value: Any) -> str:
    """A number, a point or a matrix as one would type it."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, Iterable):
        parts = list(value)
        return ("; " if isinstance(parts[0], Iterable) else ", ").join(map(written, parts))
    return f"{value:.10g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def box(kind: str, *children: w.DOMWidget) -> w.Box:
    """Widgets together, laid out by the style sheet."""
    return w.Box(children).add_class(f"curvlab-{kind}")


class Banner(w.HTML):
    """A line of plain text that takes no room while it is empty."""

    def __init__(self, kind: str) -> None:
        super().__init__()
        self._kind = kind
        self.add_class("curvlab-banner")

    def say(self, text: str = "") -> None:
        """Show `text`, or nothing."""
        self.value = text and f'<div class="{self._kind}" role="alert">{html.escape(text)}</div>'


class Input:
    """A widget whose own updates are not mistaken for the student's."""

    def __init__(self, widget: w.DOMWidget, trait: str, react: Callable[[Any], object]) -> None:
        self.widget, self._quiet = widget, False

        def changed(change: Any) -> None:
            with LOCK:
                if not self._quiet:
                    react(change.new)

        widget.observe(changed, trait)

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Change the widget without reacting."""
        self._quiet = True
        try:
            yield
        finally:
            self._quiet = False

    def show(self, value: Any, enabled: bool = True) -> None:
        """Display the setting."""
        with self.quietly():
            self.widget.value, self.widget.disabled = value, not enabled


class Menu(Input):
    """A choice among labelled values."""

    def __init__(self, label: str, options: dict[str, Any], react: Callable[[Any], object]) -> None:
        super().__init__(w.Dropdown(description=label, options=options), "value", react)
        self._options = options

    def offer(self, options: dict[str, Any]) -> None:
        """Replace the options."""
        if options != self._options:
            self._options = options
            with self.quietly():
                self.widget.options = options


def switch(label: str, react: Callable[[bool], object]) -> Input:
    """On or off."""
    return Input(w.Checkbox(description=label, indent=False), "value", react)


class Switches(Input):
    """Any of some labelled values."""

    def __init__(self, react: Callable[[set[Any]], object]) -> None:
        self.widget, self._react = box("switches"), react
        self._switches: dict[Any, Input] = {}

    def offer(self, options: dict[str, Any]) -> None:
        """Replace the options."""
        if list(options.values()) != list(self._switches):
            stale = self.widget.children
            self._switches = {value: switch(label, self._tell) for label, value in options.items()}
            self.widget.children = [part.widget for part in self._switches.values()]
            for widget in stale:
                close_tree(widget)

    def show(self, value: Any, enabled: bool = True) -> None:
        for option, part in self._switches.items():
            part.show(option in value, enabled)

    def _tell(self, _: bool) -> None:
        self._react({value for value, part in self._switches.items() if part.widget.value})


class TextBox(Input):
    """Text that is replaced on Enter by its reading, or else stays in the box to be mended."""

    def __init__(
        self, label: str, submit: Submit, read: Callable[[str], dict[str, Any]], hint: str = ""
    ) -> None:
        def react(text: str) -> None:
            if submit(lambda: read(text)):
                self.restore()
            else:
                self.widget.add_class("curvlab-invalid")

        field = w.Text(description=label, continuous_update=False, placeholder=hint)
        super().__init__(field, "value", react)
        self._shown: str | None = None

    def show(self, value: Any, enabled: bool = True) -> None:
        if (text := written(value)) != self._shown:
            self._shown = text
            self.restore()
        self.widget.disabled = not enabled

    def restore(self) -> None:
        """Drop whatever was typed."""
        with self.quietly():
            self.widget.value = self._shown or ""
        self.widget.remove_class("curvlab-invalid")


class SliderWithBox:
    """A slider over round stops, and a box for any value between them or beyond."""

    def __init__(self, slider: Slider, submit: Submit) -> None:
        def slide(index: int) -> None:
            submit(lambda: slider.change(slider.stops[index]), slider.name)

        self.label, self.meaning, self.stops = slider.title, slider.meaning, slider.stops
        self.labels = [typeset_numbers(written(stop)) for stop in slider.stops]
        handle = w.SelectionSlider(
            options=list(zip(self.labels, slider.stops, strict=True)),
            index=slider.index,
            description=slider.title,
            readout=False,
        )
        self.handle = Input(handle, "index", slide)
        self.box = TextBox(
            f"Value of {slider.title}", submit, lambda text: slider.change(read_number(text))
        )
        self.widget = box("slider", w.HTML(_name(slider)), handle, self.box.widget)
        self.css_class = f"curvlab-slider-{handle.model_id}"
        self.widget.add_class(self.css_class)

    def fits(self, slider: Slider) -> bool:
        """Whether it can go on serving for `slider`."""
        return (self.stops, self.meaning) == (slider.stops, slider.meaning)

    def show(self, slider: Slider, enabled: bool) -> None:
        """Display the setting. The handle goes to the nearest stop."""
        self.handle.show(self.stops[slider.index], enabled)
        self.box.show(typeset_numbers(written(slider.value)), enabled)

    def description(self) -> dict[str, Any]:
        """What the live layer needs in order to follow this slider."""
        model = self.handle.widget.model_id
        return {"model": model, "css": self.css_class, "label": self.label, "labels": self.labels}


def _name(slider: Slider) -> str:
    """A formula's own parameter h is not the h of the glossary."""
    known = slider.label in SYMBOLS and SYMBOLS[slider.label].name == slider.meaning
    facts = f' tabindex="0" data-explains="{html.escape(explanation(slider.label))}"' * known
    symbol, meaning = html.escape(slider.label), html.escape(slider.meaning)
    owner = slider.owner and f"<small>{html.escape(slider.owner)}</small>"
    return f'<span class="curvlab-quantity"{facts}>{owner}<i>{symbol}</i> {meaning}</span>'
