"""Getting a lab's outcome on to the screen, and the hand's movements back."""

from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING, Any

import ipywidgets as w

from curvlab.experiments.outcome import Outcome, draft
from curvlab.experiments.sliders import sliders_of
from curvlab.objectives.base import View
from curvlab.pictures.lab import picture_of
from curvlab.pictures.model import Picture
from curvlab.plots import require_matplotlib
from curvlab.widgets.background_task import BackgroundTask
from curvlab.widgets.closing import close_tree
from curvlab.widgets.inputs import box
from curvlab.widgets.lab.click_coordinates import picked_start
from curvlab.widgets.lab.precompute import Precomputer
from curvlab.widgets.lab.session import Session
from curvlab.widgets.live.live import Live

if TYPE_CHECKING:
    from curvlab.widgets.lab.ipympl_view import IpymplView

REST = 0.15  # seconds without input after which the hand counts as at rest


class Display:
    """The live layer, and the ipympl view that can take the place of its panels."""

    def __init__(self, session: Session, refresh: Callable[[], object], **options: Any) -> None:
        handlers = {
            "open": self._on_open,
            "screen": lambda _: self._explore(),
            "stop": lambda _: session.stop(),
            "hand": self._on_hand,
            "pick": self._on_pick,
            "step": self._on_step,
            "enlarge": self._on_enlarge,
        }
        self._session, self._refresh = session, refresh
        self.live: Live = Live(handlers, session.show_error, **options)
        session.pictures.append(self.live)
        self.ahead = Precomputer(self.live, session.show_error)
        self.rest = BackgroundTask(session.show_error)
        self.slot = box("slot")
        self._explorer: IpymplView | None = None
        self._shown: Picture | None = None
        self._behind = False
        self._step_in_browser: float | None = None
        self._zooms: dict[str, tuple[Any, Any]] = {}  # "view" and "zoom", before and after zooming

    def update(self, slider: str | None = None) -> None:
        """The settings have changed; by moving `slider` alone, if one is named."""
        session = self._session
        self.ahead.outdate(but=slider)
        in_browser = slider and self.ahead.holds(sliders_of(session.settings)[slider])
        if session.look.mode == "live" and self.live.is_open and (in_browser or session.dragged_in):
            self._behind = True  # catch up at rest
            session.work.cancel()
            if session.dragged_in is self.live:
                self._begin(draft(session.settings))
        else:
            self.publish()
        if self.live.is_open:
            self.rest.start(self._come_to_rest(), delay=REST)

    def publish(self) -> None:
        """Make the controls and the picture show the present settings."""
        session = self._session
        self._behind = False
        if session.look.mode != "live":
            try:
                require_matplotlib("Zoom and 3-D")
            except ImportError as missing:
                session.look = session.look.changed(session.settings, mode="live")
                session.problem.say(str(missing))
        self._refresh()
        self.live.configure(
            mode=session.look.mode, lead=session.look.large, overlays=sorted(session.overlays)
        )
        if self.live.is_open or session.look.mode != "live":
            self._begin(session.computing())
        else:
            self._explore()

    def close(self) -> None:
        """Stop all work."""
        for work in (self.rest, self.ahead.work, self._session.work):
            work.cancel()
        self._session.pictures.remove(self.live)

    def _begin(self, computing: Generator[None, None, Outcome]) -> None:
        self._session.work.run(self._show(computing))
        self._session.show_busy(self._session.work.busy)

    def _show(self, computing: Generator[None, None, Outcome]) -> Iterator[None]:
        session = self._session
        self._shown = picture_of((yield from computing))
        if self.live.is_open:
            stops = {name: slider.index for name, slider in sliders_of(session.settings).items()}
            self.live.show(self._shown, stops=stops, epochs=self.ahead.epochs_of(stops))
            if session.look.step != self._step_in_browser:
                self._step_in_browser = session.look.step
                self.live.send({"kind": "step", "step": session.look.step})
        self._explore()
        session.show_busy(False)

    def _come_to_rest(self) -> Iterator[None]:
        if self._behind:
            self.publish()
        if self._session.look.mode == "live":
            self.ahead.resume((yield from self._session.computing()))

    def _explore(self) -> None:
        mode, picture, old = self._session.look.mode, self._shown, self._explorer
        if mode == "live" or picture is None:
            self._explorer = None
        else:
            from curvlab.plots.still import still_screen
            from curvlab.widgets.lab.ipympl_view import IpymplView, layout_key  # loads slowly

            screen = self.live.screen
            if not screen or len(screen.rooms) != len(picture.panels):  # it will tell us again
                screen = still_screen(picture, self._session.look.large)
            layout = picture, screen, mode == "surface"
            if old is None or old.layout_key != layout_key(*layout):
                self._explorer = IpymplView(*layout, self._session, self._on_zoom, self._on_home)
            if self._explorer:
                self._explorer.present(picture, self._session.look)
        if self._explorer is not old:
            # In a box of its own, because ipympl's view does not take itself off the page.
            stale = self.slot.children
            self.slot.children = [w.Box([self._explorer])] if self._explorer else []
            for holder in stale:
                close_tree(holder)

    def _on_open(self, _: object) -> None:
        self._step_in_browser = None  # a page that has just loaded shows the runs whole
        with self._session.busy():
            self.update()

    def _on_hand(self, message: dict[str, Any]) -> None:
        self.ahead.in_hand = str(message["slider"])
        if self.live.is_open and not self.rest.busy:  # or the first picture would wait for it
            self.rest.start(self._come_to_rest())

    def _on_pick(self, message: dict[str, Any]) -> None:
        backdrops = {p.backdrop.name: p.backdrop for p in self._shown.panels} if self._shown else {}
        if backdrop := backdrops.get(message["panel"]):  # the function may have changed since
            start = picked_start(self._session.settings, backdrop, message["at"])
            self._session.drag(self.live, {"x0": start})

    def _on_step(self, message: dict[str, Any]) -> None:
        self._session.note_look(step=message["step"])
        self._step_in_browser = self._session.look.step
        self._explore()

    def _on_enlarge(self, message: dict[str, Any]) -> None:
        self._session.note_look(large=message["panel"])
        self.live.configure(lead=self._session.look.large)

    def _on_zoom(self, zoomed: dict[str, View]) -> None:
        changes: dict[str, Any] = {"view": zoomed.pop("landscape")} if "landscape" in zoomed else {}
        settings = self._session.settings
        if "time" in zoomed and not settings.keeps_time:
            (first, last), heights = zoomed["time"]
            zoomed["time"] = (first * settings.h, last * settings.h), heights
        changes["zoom"] = {**settings.zoom, **zoomed}
        before = {name: getattr(settings, name) for name in changes} | self._unzoomed()
        self._session.submit(lambda: changes)
        self._zooms = {
            name: (old, getattr(self._session.settings, name)) for name, old in before.items()
        }

    def _on_home(self) -> None:
        session = self._session
        session.change(
            session.settings, session.look, camera=session.first_look.camera, **self._unzoomed()
        )

    def _unzoomed(self) -> dict[str, Any]:
        """The changes that undo the zooms, except where something else has set a view since."""
        settings = self._session.settings
        return {
            name: old for name, (old, new) in self._zooms.items() if getattr(settings, name) == new
        }
