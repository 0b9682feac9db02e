"""Maps that follow a lab: of every start, and of every setting. A click loads that run."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import traitlets

from curvlab._util import checks
from curvlab.experiments.grids import Work, basin_runs, phase_axes, phase_runs
from curvlab.experiments.outcome import Outcome
from curvlab.experiments.settings import Settings
from curvlab.experiments.step_rules import heeded
from curvlab.methods.results import ManyRuns
from curvlab.pictures.framing import whole_view
from curvlab.pictures.history import history_panel
from curvlab.pictures.lab import picture_of
from curvlab.pictures.landscape import landmarks, marked
from curvlab.pictures.maps import Map, basin_map, key_of, phase_map, shades_of, threshold_traces
from curvlab.pictures.model import Panel, Picture, Trace
from curvlab.pictures.paths import label_of, paths_of, traces_of
from curvlab.widgets.callback_guard import LOCK
from curvlab.widgets.inputs import Menu
from curvlab.widgets.lab.lab import Lab
from curvlab.widgets.maps.map_base import MapBase, mappable


class BasinMap(MapBase):
    """Where each start in the lab's plane ends, and how fast, for one of its methods."""

    method = traitlets.Any()

    def __init__(self, lab: Lab, method: str = "explicit") -> None:
        with LOCK:
            menu = Menu("Map of", {}, lambda name: setattr(self, "method", name))
            super().__init__(lab, menu)
            self.method = self._first = method

    @traitlets.validate("method")
    def _check_method(self, proposal: Any) -> str:
        return checks.choice("method", proposal.value, mappable(self._session.settings))

    @traitlets.observe("method")
    def _on_method(self, _: object) -> None:
        self._follow()

    def _obstacle(self, settings: Settings) -> str:
        if settings.phi.dim == 1:
            return "A basin map needs a function of two or more variables."
        return super()._obstacle(settings)

    def _names(self) -> Sequence[str]:
        return [self.method]

    def _restore(self) -> None:
        if self._first in mappable(self._session.settings):
            self.method = self._first

    def _show_menu(self, settings: Settings) -> None:
        names = mappable(settings)
        self._menu.offer({label_of(settings, name): name for name in names})
        self._menu.show(self.method if self.method in names else None)

    def _depends_on(self, settings: Settings) -> object:
        view = settings.plane, whole_view(settings)
        return _inputs(settings, self.method, free={"x0"}), view

    def _runs(self, settings: Settings, name: str, size: int) -> Work:
        return basin_runs(settings, name, whole_view(settings), size)

    def _draw(self, settings: Settings, name: str, runs: ManyRuns) -> Map:
        return basin_map(settings, name, whole_view(settings), runs)

    def _picture(self, settings: Settings, maps: list[Map], outcome: Outcome) -> Picture:
        """The map with the present run on it, and that run's history beside it."""
        (path,), project, (chart,) = paths_of(outcome), settings.slice.project, maps
        run = traces_of(
            chart, [replace(path, style="on map")], lambda path: chart.until_gone(project(path.x))
        )
        traces = [*marked(settings), *run, *landmarks(settings, project)]
        panels = [Panel(chart, traces, _described(chart)), history_panel(settings, [path], {})]
        return _with_key(picture_of(outcome), panels, maps)

    def _changes(self, settings: Settings, backdrop: Map, point: list[float]) -> dict[str, Any]:
        return {"x0": settings.slice.lift(point)}


class PhaseMap(MapBase):
    """How the run from the lab's start ends for each h and each `against`, "p" or "eps".

    `methods` names the two that stand side by side. A rival is mapped over its own two settings.
    """

    against = traitlets.Any()

    def __init__(
        self, lab: Lab, against: str = "p", methods: Sequence[str] = ("explicit", "implicit")
    ) -> None:
        with LOCK:
            options = {"h and p": "p", "h and ε": "eps"}
            menu = Menu("Map over", options, lambda axis: setattr(self, "against", axis))
            if not isinstance(methods, list | tuple) or len(methods) != 2:
                raise ValueError("methods must name two methods of the lab.")
            self._methods = tuple(methods)
            super().__init__(lab, menu)
            settings = self._session.settings
            for name in methods:
                checks.choice("methods", name, mappable(settings))
            if problem := self._obstacle(settings):
                raise ValueError(problem)
            self.against = self._first = against

    @traitlets.validate("against")
    def _check_against(self, proposal: Any) -> str:
        return checks.choice("against", proposal.value, ("p", "eps"))

    @traitlets.observe("against")
    def _on_against(self, _: object) -> None:
        self._follow()

    def _names(self) -> Sequence[str]:
        return self._methods

    def _restore(self) -> None:
        self.against = self._first

    def _show_menu(self, settings: Settings) -> None:
        self._menu.show(self.against)
        over_h = any("h" in self._axes(settings, name) for name in self._methods)
        self._menu.widget.layout.display = None if over_h else "none"

    def _axes(self, settings: Settings, name: str) -> list[str]:
        return [slider.name for slider in phase_axes(settings, name, self.against or "p")]

    def _obstacle(self, settings: Settings) -> str:
        for name in self._methods:
            if len(self._axes(settings, name)) < 2:
                return f"{label_of(settings, name)} has no two settings to map. Try a BasinMap."
        return super()._obstacle(settings)

    def _depends_on(self, settings: Settings) -> object:
        probing = self._probing(settings)
        inputs = [_inputs(probing, name, {*self._axes(settings, name)}) for name in self._methods]
        return inputs, self.against

    def _runs(self, settings: Settings, name: str, size: int) -> Work:
        return phase_runs(self._probing(settings), name, self.against, size)

    def _draw(self, settings: Settings, name: str, runs: ManyRuns) -> Map:
        return phase_map(settings, name, self.against, runs)

    def _picture(self, settings: Settings, maps: list[Map], outcome: Outcome) -> Picture:
        def here(name: str) -> Trace:
            values = [getattr(settings, key) for key in self._axes(settings, name)]
            return Trace("start", np.array([values]))

        theta = {"explicit": threshold_traces(settings, self.against)}
        panels = [
            Panel(chart, [*theta.get(name, []), here(name)], _described(chart))
            for name, chart in zip(self._methods, maps, strict=True)
        ]
        picture = picture_of(outcome)
        return _with_key(picture, panels + [_inert(panel) for panel in picture.panels[-2:]], maps)

    def _changes(self, settings: Settings, backdrop: Map, point: list[float]) -> dict[str, Any]:
        name = self._methods[self._maps.index(backdrop)]
        values = dict(zip(self._axes(settings, name), point, strict=True))
        return values | {"estimate": self._probing(settings).estimate}

    def _probing(self, settings: Settings) -> Settings:
        """A map over ε needs an estimate that has one."""
        deaf = self.against == "eps" and "eps" not in heeded(settings, "explicit")
        return settings.changed(estimate="gradient") if deaf else settings


def _inputs(settings: Settings, name: str, free: set[str]) -> object:
    return name, {key: getattr(settings, key) for key in heeded(settings, name) - free}


def _with_key(picture: Picture, panels: list[Panel], maps: list[Map]) -> Picture:
    return replace(
        picture, panels=panels, large=len(maps), key=key_of(maps), notes=[shades_of(maps)]
    )


def _inert(panel: Panel) -> Panel:
    """A panel of the lab, in which nothing can be dragged."""
    traces = [trace for trace in panel.traces if trace.style != "start"]
    return replace(panel, backdrop=replace(panel.backdrop, picks=""), traces=traces)


def _described(chart: Map) -> str:
    return f"{chart.title}. " + "; ".join(meaning for _, meaning in key_of([chart])) + "."
