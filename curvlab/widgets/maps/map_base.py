"""What the maps share: following a lab, sharpening in the background, loading a click."""

from collections.abc import Generator, Iterator, Sequence
from typing import Any

from curvlab._util import checks
from curvlab._util.tasks import complete, part_of
from curvlab.derivatives.callables import Callables
from curvlab.experiments.grids import Work
from curvlab.experiments.outcome import Outcome, conduct, conducting
from curvlab.experiments.settings import Settings
from curvlab.methods.results import ManyRuns
from curvlab.pictures.lab import captioned
from curvlab.pictures.maps import Map
from curvlab.pictures.model import Picture
from curvlab.widgets.background_task import BackgroundTask
from curvlab.widgets.callback_guard import guarded
from curvlab.widgets.figure_base import FigureBase
from curvlab.widgets.inputs import Banner, Menu, box
from curvlab.widgets.lab.click_coordinates import picked
from curvlab.widgets.lab.display import REST
from curvlab.widgets.lab.lab import Lab
from curvlab.widgets.live.live import Live

SIZES = (20, 60, 180)  # cells a side, from the first sketch to the finished map
SIZES_ONE_BY_ONE = (8, 24, 60)  # where a student's Python is called for each run in turn


class MapBase(FigureBase):
    """Works only once it has been seen, coarsely at first, and drops its work on any change."""

    _role, _tab = "map", "Map"

    def __init__(self, lab: Lab, menu: Menu) -> None:
        if not isinstance(lab, Lab):
            raise TypeError(f"lab must be a cl.Lab, not {type(lab).__name__}.")
        super().__init__(lab)
        self._session, self._menu = lab._session, menu
        self._problem, self._error = Banner("curvlab-problem"), Banner("curvlab-error")
        handlers = {"open": self._redraw, "seen": self._on_seen, "pick": self._on_pick}
        self._live = Live(handlers, self._error.say, role="map", progress=0)
        self._work = BackgroundTask(self._error.say, can_wait=True)
        self._rest = BackgroundTask(self._error.say)
        self._maps: list[Map] = []
        self._basis: object = None
        self._outcome: Outcome | None = None
        self._seen = self._is_built = False
        self.children = [
            box("view", self._live, self._problem, self._error),
            box("controls", menu.widget),
        ]
        self._session.listeners.append(self._follow)
        self._session.on_load.append(self._restore)
        self._session.pictures.append(self._live)

    def _whole_picture(self, finest: bool = False) -> Picture:
        settings = self._session.settings
        if problem := self._obstacle(settings):
            raise ValueError(problem)
        _, rough, fine = self._sizes(settings)
        maps = complete(self._compute(settings, fine if finest else 2 * rough))
        outcome = conduct(settings.changed(methods=self._names()), self._session.latest)
        return captioned(self._picture(settings, maps, outcome), settings)

    def close(self) -> None:
        if self.comm is not None and "_work" in vars(self):
            self._work.cancel()
            self._rest.cancel()
            self._session.listeners.remove(self._follow)
            self._session.on_load.remove(self._restore)
            self._session.pictures.remove(self._live)
        super().close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def _follow(self, slider: str | None = None) -> None:
        """The lab's settings, or the map's own, have changed."""
        self._live.configure(changed=self._is_built)  # so its recording no longer holds
        self._is_built = True
        self._update(slider)

    def _update(self, slider: str | None = None) -> None:
        with guarded(self._error.say):
            settings = self._session.settings
            self._show_menu(settings)
            problem = self._obstacle(settings)
            self._problem.say(problem)
            self._live.layout.display = "none" if problem else None
            basis = None if problem else self._depends_on(settings)
            if basis == self._basis:
                self._rest.start(self._show(), delay=REST if slider else 0)
                return
            self._basis, self._maps = basis, []
            self._work.cancel()
            self._rest.cancel()
            self._live.configure(progress=0)
            if self._seen and not problem:
                work = self._with_progress(self._sharpen(settings))
                self._work.start(work, delay=REST if slider else 0)

    def _with_progress(self, work: Iterator[float]) -> Iterator[None]:
        for share in work:
            if self._maps:  # in steps of 2%, or reporting would be the main cost
                self._live.configure(progress=min(max(round(50 * share), 1), 49) / 50)
            yield
        self._live.configure(progress=1)

    def _sharpen(self, settings: Settings) -> Iterator[float]:
        sizes = self._sizes(settings)
        done, total = 0, sum(size**2 for size in sizes)
        for size in sizes:
            work = part_of(self._compute(settings, size), done / total, size**2 / total)
            self._maps = yield from work
            done += size**2
            self._redraw()

    def _compute(self, settings: Settings, size: int) -> Generator[float, None, list[Map]]:
        names, maps = self._names(), []
        for i, name in enumerate(names):
            work = part_of(self._runs(settings, name, size), i / len(names), 1 / len(names))
            maps.append(self._draw(settings, name, (yield from work)))
        return maps

    def _sizes(self, settings: Settings) -> Sequence[int]:
        slow = isinstance(settings.phi.calculus, Callables) or settings.phi.dim > 10
        return SIZES_ONE_BY_ONE if slow or settings.rules.keys() & self._names() else SIZES

    def _show(self) -> Iterator[None]:
        """The maps, with the lab's present run."""
        settings, maps = self._session.settings, self._maps
        if maps and self._live.is_open:
            own = settings.changed(methods=self._names())
            self._outcome = yield from conducting(own, self._outcome or self._session.latest)
            self._live.show(self._picture(settings, maps, self._outcome))

    def _redraw(self, _: object = None) -> None:
        self._rest.run(self._show())

    def _on_seen(self, _: object) -> None:
        if not self._seen:
            self._seen, self._basis = True, None
            self._update()

    def _on_pick(self, message: dict[str, Any]) -> None:
        for backdrop in self._maps:
            if backdrop.name == message["panel"]:
                # The browser may still show a coarser map than this one.
                cells = message.get("cells", len(backdrop.cells.colours))
                cells = checks.count("cells", cells, least=1, most=SIZES[-1])
                self._load(backdrop, picked(backdrop, message["at"], cells))
        self._redraw()  # now, for the browser takes the picture it has as the answer to its pick

    def _load(self, backdrop: Map, point: list[float]) -> None:
        settings = self._session.settings
        changes = self._changes(settings, backdrop, point)
        self._session.drag(self._live, changes | {"methods": {*settings.methods, *self._names()}})

    def _obstacle(self, settings: Settings) -> str:
        gone = [name for name in self._names() if name not in mappable(settings)]
        return f"The lab has no method {gone[0]!r} to map." if gone else ""

    # What a kind of map must say:

    def _names(self) -> Sequence[str]:
        raise NotImplementedError

    def _restore(self) -> None:
        """Go back to the first choice in the menu."""
        raise NotImplementedError

    def _show_menu(self, settings: Settings) -> None:
        raise NotImplementedError

    def _depends_on(self, settings: Settings) -> object:
        raise NotImplementedError

    def _runs(self, settings: Settings, name: str, size: int) -> Work:
        raise NotImplementedError

    def _draw(self, settings: Settings, name: str, runs: ManyRuns) -> Map:
        raise NotImplementedError

    def _picture(self, settings: Settings, maps: list[Map], outcome: Outcome) -> Picture:
        raise NotImplementedError

    def _changes(self, settings: Settings, backdrop: Map, point: list[float]) -> dict[str, Any]:
        raise NotImplementedError


def mappable(settings: Settings) -> list[str]:
    """The methods of a lab that take steps."""
    return [name for name in settings.offered if name != "flow"]
