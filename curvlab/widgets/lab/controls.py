"""A lab's controls: a few under the picture, and the rest in its menu."""

from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets as w

from curvlab._util import checks
from curvlab.experiments.planes import planes_of
from curvlab.experiments.registry import PAPER_METHODS, STEP_SETTINGS, TUNINGS
from curvlab.experiments.sliders import Slider, sliders_of
from curvlab.experiments.step_rules import active
from curvlab.notation.numbers import read_number
from curvlab.pictures.framing import landscape_limits
from curvlab.pictures.history import BOUNDED_METRICS, TITLES
from curvlab.pictures.paths import label_of
from curvlab.widgets.closing import close_tree
from curvlab.widgets.inputs import Input, Menu, SliderWithBox, Switches, TextBox, box, switch
from curvlab.widgets.lab.control_labels import LABELS
from curvlab.widgets.lab.function_picker import FunctionPicker
from curvlab.widgets.lab.session import Session
from curvlab.widgets.lab.share import Share

USUAL = {*STEP_SETTINGS, "parameters", "phi"}
GROUPS = {
    "Problem": ("phi", "x0", "max_iter"),
    "Methods": ("methods", "estimate", "first_step"),
    "Rivals": ("rivals",),
    "Display": ("mode", "plane", "view", "metric", "clock", "t_end", "bound", "rule", "cost"),
}
ESTIMATE_LABELS = {
    "gradient difference": "gradient",
    "value difference": "value",
    "exact": "exact",
    "ε = previous λ": "previous",
}
CLOCK_LABELS = {"step n": "n", "time t = nh": "t", "evaluations": "evaluations"}
MODE_LABELS = {"live": "live", "pan and zoom": "zoom", "3-D surface": "surface"}


def check_controls(controls: Iterable[str] | str | None, parameters: Iterable[str]) -> set[str]:
    """The controls that stand under the picture."""
    if controls is None or controls == "all":
        return USUAL | ({"formula", "x0"} if controls else set())
    if not isinstance(controls, Iterable):
        raise TypeError(f"controls must be a list of names, not {type(controls).__name__}.")
    names = controls.replace(",", " ").split() if isinstance(controls, str) else controls
    known = [*STEP_SETTINGS, "parameters", "formula", *sum(GROUPS.values(), ()), *parameters]
    return {checks.choice("controls", name, [*known, *TUNINGS]) for name in names}


class Controls:
    """Shows a session, and submits the changes that the student makes.

    The menu is filled when it is first opened: a page waits for every widget that exists.
    """

    def __init__(self, session: Session, in_front: set[str]) -> None:
        # These are on show, and their switches stay in the menu.
        session.overlays = self._overlays = in_front & {"rule", "cost"}
        self._session, self._in_front = session, (in_front := in_front - session.overlays)
        self.sliders: dict[str, SliderWithBox] = {}
        self._inputs: dict[str, Input] = {}
        self._picker: FunctionPicker | None = None
        self._holders = {"front": box("sliders")}  # of the sliders, by their place
        self.menu = box("more")
        self.front = box("controls", self._holders["front"], *self._make(in_front))

    def fill_menu(self) -> None:
        """Make all the controls that are not in front."""
        if "menu" not in self._holders:
            self._holders |= {"menu": box("sliders"), "Rivals": box("sliders")}
            parts = [self._holders["menu"]]
            for title, names in GROUPS.items():
                inputs = self._make(set(names) - self._in_front)
                parts.append(box("group", w.HTML(f"<b>{title}</b>"), *inputs))
                if title in self._holders:  # below the switches, which then stay under the pointer
                    parts.append(self._holders[title])
            self.menu.children = [*parts, Share(self._session)]

    def show(self) -> None:
        """Display the session. A control that would have no effect is disabled."""
        session, settings = self._session, self._session.settings
        phi, acting = settings.phi, active(settings)
        self._show_sliders(acting)
        if self._picker:
            self._picker.show(settings)
        enabled = {
            "estimate": "estimate" in acting,
            "first_step": "first_step" in acting,
            "bound": "estimate" in acting and settings.metric in BOUNDED_METRICS,
            "t_end": settings.clock == "t" or (phi.dim == 1 and settings.keeps_time),
            "plane": phi.dim > 2,
        }
        for name, part in self._inputs.items():
            if isinstance(part, Menu | Switches) and (options := self._options(name)) is not None:
                part.offer(options)
            if name in ("rule", "cost"):
                value: Any = name in session.overlays
            elif name == "rivals":
                value = settings.methods
            elif name == "view":
                value = landscape_limits(settings)
            else:
                value = getattr(session.look if name == "mode" else settings, name)
            part.show(value, enabled.get(name, True))

    def restore(self) -> None:
        """Drop any text that could not be read, and show again what the lab opened with."""
        for name in self._overlays - self._session.overlays:
            self._session.overlay(name, True)
        boxes = [*self._inputs.values(), *(slider.box for slider in self.sliders.values())]
        for part in [*boxes, *(self._picker.boxes if self._picker else ())]:
            if isinstance(part, TextBox):
                part.restore()

    def _options(self, name: str) -> dict[str, Any] | None:
        """For the controls whose choices depend on the settings."""
        settings = self._session.settings
        if name == "plane":
            return {", ".join(p.labels): key for key, p in planes_of(settings.phi).items()}
        if name == "mode":
            return {k: v for k, v in MODE_LABELS.items() if settings.phi.dim > 1 or v != "surface"}
        if name in ("methods", "rivals"):
            return {label_of(settings, method): method for method in self._switched_by(name)}
        return None

    def _switched_by(self, control: str) -> list[str]:
        settings = self._session.settings
        return settings.rivals if control == "rivals" else [*PAPER_METHODS, *settings.rules]

    def _switches(self, control: str) -> Switches:
        def changes(on: set[str]) -> dict[str, Any]:
            others = {*self._session.settings.methods} - {*self._switched_by(control)}
            return {"methods": others | on}

        return Switches(lambda on: self._session.submit(lambda: changes(on)))

    def _show_sliders(self, acting: set[str]) -> None:
        every = sliders_of(self._session.settings)
        wanted = {n: s for n, s in every.items() if self._place(s) in self._holders}
        stale = self.sliders
        self.sliders = {
            name: stale.pop(name)
            if name in stale and stale[name].fits(slider)
            else SliderWithBox(slider, self._session.submit)
            for name, slider in wanted.items()
        }
        for place, holder in self._holders.items():
            names = (name for name in wanted if self._place(wanted[name]) == place)
            holder.children = [self.sliders[name].widget for name in names]
        for old in stale.values():
            close_tree(old.widget)
        for name, slider in wanted.items():
            self.sliders[name].show(slider, slider.moves_phi or name in acting)

    def _place(self, slider: Slider) -> str:
        names = {"parameters", slider.parameter} if slider.moves_phi else {slider.name}
        return "front" if names & self._in_front else "Rivals" if slider.owner else "menu"

    def _make(self, names: set[str]) -> list[w.DOMWidget]:
        widgets = []
        if names & {"phi", "formula"} and not self._picker:
            session = self._session
            self._picker = FunctionPicker(session.settings, session.submit, "formula" in names)
            widgets += [self._picker.menu.widget, *self._picker.widgets]
        for name, make in self._kinds().items():
            if name in names:
                self._inputs[name] = make()
                widgets.append(self._inputs[name].widget.add_class(f"curvlab-set-{name}"))
        return widgets

    def _kinds(self) -> dict[str, Callable[[], Input]]:
        session = self._session

        def setter(name: str) -> Callable[[Any], object]:
            return lambda value: session.submit(lambda: {name: value})

        def text(name: str, read: Callable[[str], Any], hint: str = "") -> TextBox:
            def changes(text: str) -> dict[str, Any]:
                return {name: None if hint and not text.strip() else read(text)}

            return TextBox(LABELS[name], session.submit, changes, hint)

        def menu(name: str, options: dict[str, str]) -> Menu:
            return Menu(LABELS[name], options, setter(name))

        metrics = {title[0].lower() + title[1:]: name for name, title in TITLES.items()}
        return {
            "x0": lambda: text("x0", str),
            "max_iter": lambda: text("max_iter", read_number),
            "methods": lambda: self._switches("methods"),
            "rivals": lambda: self._switches("rivals"),
            "estimate": lambda: menu("estimate", ESTIMATE_LABELS),
            "first_step": lambda: text("first_step", read_number, "exact"),
            "mode": lambda: Menu(LABELS["mode"], MODE_LABELS, session.pick_mode),
            "plane": lambda: menu("plane", {}),
            "view": lambda: text("view", str, "automatic"),
            "metric": lambda: menu("metric", metrics),
            "clock": lambda: menu("clock", CLOCK_LABELS),
            "t_end": lambda: text("t_end", read_number),
            "bound": lambda: switch("The theorem’s ceiling", setter("bound")),
            "rule": lambda: switch("The step rule", lambda on: session.overlay("rule", on)),
            "cost": lambda: switch("The cost", lambda on: session.overlay("cost", on)),
        }
