"""The lab: controls, picture and results for one objective."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import traitlets
from traitlets.utils.bunch import Bunch

from curvlab.experiments.links import read_link
from curvlab.experiments.looks import LOOKS, Look, take_looks
from curvlab.experiments.outcome import sweep
from curvlab.experiments.registry import TUNINGS
from curvlab.experiments.settings import NAMES, Settings
from curvlab.experiments.sliders import sliders_of
from curvlab.methods.results import Flow, Run
from curvlab.objectives.base import Objective
from curvlab.objectives.power import power
from curvlab.pictures.lab import captioned, picture_of
from curvlab.pictures.model import Picture
from curvlab.widgets.callback_guard import LOCK
from curvlab.widgets.figure_base import FigureBase
from curvlab.widgets.inputs import box
from curvlab.widgets.lab.controls import Controls, check_controls
from curvlab.widgets.lab.display import Display
from curvlab.widgets.lab.precompute import is_worth_sweeping
from curvlab.widgets.lab.session import Session
from curvlab.widgets.lab.share import open_link
from curvlab.widgets.lab.toolbar import Toolbar
from curvlab.widgets.work.figure_state import SavedState, keep_settings

_TRAITS = (*NAMES, "parameters", *LOOKS)


class _Setting(traitlets.Any):
    """A trait that reads and writes the lab's one `Settings`."""

    def get(self, lab: Any, cls: Any = None) -> Any:
        session = lab.__dict__.get("_session")
        if session is None:  # traitlets looks at its traits before __init__ has run
            return None
        return getattr(session.look if self.name in LOOKS else session.settings, str(self.name))

    def set(self, lab: Any, value: Any) -> None:
        lab.set(**{str(self.name): value})


class Lab(FigureBase):
    """Explicit, implicit and Barzilai–Borwein runs on `phi`, against the flow.

    Every setting is a keyword here and a trait afterwards, as in `lab.h = 0.5`. `controls` names
    those that stand under the picture, and `large` the panel that opens large. With `follow_links`,
    a settings link that opens the page sets this lab.
    """

    _role, _tab = "lab", "Lab"

    phi, parameters, x0 = _Setting(), _Setting(), _Setting()
    h, p, eps, lam, first_step = _Setting(), _Setting(), _Setting(), _Setting(), _Setting()
    estimate, max_iter, tol = _Setting(), _Setting(), _Setting()
    methods, rules = _Setting(), _Setting()
    metric, clock, t_end, target, bound = _Setting(), _Setting(), _Setting(), _Setting(), _Setting()
    marks = _Setting()
    locals().update({name: _Setting() for name in TUNINGS})
    plane, view, zoom = _Setting(), _Setting(), _Setting()
    mode, large, camera, step = _Setting(), _Setting(), _Setting(), _Setting()

    def __init__(
        self,
        phi: Objective | str | None = None,
        *,
        controls: Iterable[str] | str | None = None,
        follow_links: bool = False,
        large: str = "landscape",
        **settings: Any,
    ) -> None:
        with LOCK:
            looks = take_looks(settings)
            first = Settings.of(power() if phi is None else phi, **settings)
            look = Look().changed(first, large=large, **looks)
            in_front = check_controls(controls, first.parameters)
            super().__init__()
            self._session = session = Session(first, look)
            self._controls = Controls(session, in_front)
            self._tall = bool(in_front & {"phi", "formula"})
            self._display = Display(session, self._show_controls, role="lab")
            actions: dict[str, Callable[..., object]] = {
                "reset": self.reset,
                "menu": self._open_menu,
                "mode": session.pick_mode,
                "link": partial(open_link, session),
            }
            self._toolbar = Toolbar(actions, session.show_error, bool(follow_links))
            view = box(
                "view", self._display.live, self._display.slot, session.problem, session.error
            )
            self.children = [self._toolbar, self._controls.menu, view, self._controls.front]
            self._announced = self._values()
            session.listeners.append(self._on_change)
            session.on_look = self._announce
            session.on_load.append(self._restore_controls)
            self.set()

    @classmethod
    def from_link(cls, link: str, **options: Any) -> "Lab":
        """The lab that "Copy link" was pressed in. A damaged link raises a ValueError."""
        return cls(**read_link(link) | options)

    @property
    def runs(self) -> dict[str, Run]:
        """The run of each method that is switched on."""
        with LOCK:
            return dict(self._session.outcome.runs)

    @property
    def flow(self) -> Flow:
        """The flow from the same start, for at least as long as the runs last."""
        with LOCK:
            return self._session.outcome.flow

    def set(self, /, **settings: Any) -> None:
        """Change several settings, or parameters of φ, at once. If one is bad, none changes."""
        with LOCK:
            self._session.change(self._session.settings, self._session.look, **settings)

    def load(self, /, **settings: Any) -> None:
        """Show the lab as it opened, but for these settings. A suggestion's button does this."""
        with LOCK:
            self._session.load(**settings)

    def reset(self) -> None:
        """Go back to the settings that the lab opened with, in the same kind of picture."""
        with LOCK:
            session = self._session
            session.change(
                session.initial, session.look, step=None, camera=session.first_look.camera
            )
            self._restore_controls()

    def reveal(self) -> None:
        """Bring the lab into view, or its map if only that is there."""
        if on_page := [live for live in self._session.pictures if live.is_open]:
            on_page[0].send({"kind": "reveal"})

    def close(self) -> None:
        """Let go of the widgets, for IPython keeps every lab that a cell has shown.

        The settings and the runs still work.
        """
        if "_display" in self.__dict__:
            self._display.close()
            self._session.latest = None
            del self._display, self._controls, self._toolbar
        super().close()

    def __getattr__(self, name: str) -> Any:
        if name in self._parameters():
            return self._parameters()[name]
        raise AttributeError(f"A lab has no setting or attribute {name!r}.")

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self._parameters() and not hasattr(type(self), name):
            self.set(**{name: value})
        else:
            super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<Lab: {self.phi.name}>" if self.phi else "<Lab>"

    def _parameters(self) -> dict[str, float]:
        return self._session.settings.parameters if "_session" in self.__dict__ else {}

    def _whole_picture(self, finest: bool = False) -> Picture:
        return captioned(picture_of(self._session.outcome), self._session.settings)

    def _look(self) -> Look:
        return self._session.look

    def _first_slider(self) -> tuple[str, dict[int, Picture]] | None:
        settings = self._session.settings
        in_front = (s for name, s in sliders_of(settings).items() if name in self._controls.sliders)
        if slider := next((s for s in in_front if is_worth_sweeping(settings, s)), None):
            outcomes = filter(None, sweep(self._session.outcome, slider))
            return slider.name, {i: picture_of(each, slider.moves_phi) for i, each in outcomes}
        return None

    def _keep(self) -> SavedState:
        return keep_settings(self._session)

    def _restore_controls(self) -> None:
        if self.comm is not None:
            self._controls.restore()

    def _open_menu(self) -> None:
        self._controls.fill_menu()
        self._display.update()

    def _show_controls(self) -> None:
        self._controls.show()
        self._toolbar.exploring = self._session.look.mode != "live"
        sliders = self._controls.sliders
        self._display.live.sliders = {name: sliders[name].description() for name in sliders}

    def _on_change(self, slider: str | None) -> None:
        if self.comm is not None:
            self._display.update(slider)
        self._announce()

    def _values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _TRAITS}

    def _announce(self) -> None:
        """Tell the observers of each trait that has changed."""
        old, self._announced = self._announced, self._values()
        for name, value in self._announced.items():
            if value != old[name]:
                change = Bunch(name=name, old=old[name], new=value, owner=self, type="change")
                self.notify_change(change)
