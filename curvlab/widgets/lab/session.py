"""The state of one lab. Everything else about a lab reads it, or asks it to change."""

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from curvlab._util import checks
from curvlab._util.tasks import complete
from curvlab.experiments.outcome import Outcome, conducting
from curvlab.experiments.settings import Settings
from curvlab.widgets.background_task import BackgroundTask
from curvlab.widgets.callback_guard import guarded
from curvlab.widgets.inputs import Banner
from curvlab.widgets.live.live import Live

MODES = ("live", "zoom", "surface")


def check_mode(mode: Any, settings: Settings) -> str:
    """`mode`, if these settings can be shown that way."""
    if checks.choice("mode", mode, MODES) == "surface" and settings.phi.dim == 1:
        raise ValueError("mode 'surface' needs a function of two or more variables.")
    return mode


class Session:
    """The settings, the outcome that follows from them, and how it is being looked at."""

    def __init__(self, settings: Settings) -> None:
        self.initial = self.settings = settings
        self.mode = "live"
        self.overlays: set[str] = set()  # "rule" and "cost", if they are on show
        self.step: float | None = None  # how far play has got; None shows everything
        self.dragged_in: Live | None = None  # while the listeners hear of a drag
        self.problem = Banner("curvlab-problem")  # the student's slip
        self.error = Banner("curvlab-error")  # ours
        self.listeners: list[Callable[[str | None], object]] = []
        self.pictures: list[Live] = []  # the lab's own, then those of its maps
        self.on_step: Callable[[], object] = lambda: None
        self.latest: Outcome | None = None  # perhaps of earlier settings
        self.work = BackgroundTask(self.show_error)  # on the lab's next picture
        self._unfinished: dict[Settings, Generator[None, None, Outcome]] = {}

    @property
    def outcome(self) -> Outcome:
        """Computed when it is first wanted, so that a drag which the browser draws costs little."""
        return complete(self.computing())

    def computing(self) -> Generator[None, None, Outcome]:
        """The outcome, with pauses. All who wait share the work, and newer settings replace it."""
        while self.latest is None or self.latest.settings is not self.settings:
            work = self._unfinished.get(self.settings) or conducting(self.settings, self.latest)
            self._unfinished = {}
            try:
                next(work)
            except StopIteration as finished:
                self.latest = finished.value
            else:
                self._unfinished = {self.settings: work}
                yield
        return self.latest

    def show_busy(self, busy: bool) -> None:
        """The browser shows a sign once this has lasted half a second."""
        for live in self.pictures[:1]:
            live.configure(busy=busy)

    @contextmanager
    def busy(self) -> Iterator[None]:
        """For work that cannot pause, such as reading a formula."""
        self.show_busy(True)
        try:
            yield
        finally:
            self.show_busy(self.work.busy)

    def stop(self) -> None:
        """Give up settings that take too long, for the last that were finished."""
        self.adopt(self.latest.settings if self.latest else self.initial)

    def adopt(self, settings: Settings, slider: str | None = None) -> None:
        """Switch to `settings`. Name the slider if only that has moved."""
        self.problem.say()
        self.error.say()
        if settings.phi.dim == 1 and self.mode == "surface":
            self.mode = "live"
        self.settings = settings
        for listener in self.listeners:
            listener(slider)

    def pick_mode(self, mode: str) -> None:
        """The student has chosen a kind of picture."""
        with guarded(self.show_error):
            self.mode = check_mode(mode, self.settings)
            self.adopt(self.settings)

    def overlay(self, name: str, on: bool) -> None:
        """The student has asked for the step rule or the cost, or put it away."""
        with guarded(self.show_error):
            self.overlays = self.overlays | {name} if on else self.overlays - {name}
            self.adopt(self.settings)

    def submit(self, make: Callable[[], dict[str, Any]], slider: str | None = None) -> bool:
        """Apply what the student asked for, or say what is wrong with it and change nothing."""
        with guarded(self.show_error), nullcontext() if slider or self.dragged_in else self.busy():
            try:
                settings = self.settings.changed(**make())
            except (ValueError, TypeError) as problem:
                self.problem.say(str(problem))
                return False
            on_landscape = self.dragged_in in self.pictures[:1]  # which must hold still
            self.adopt(settings.in_frame_of(self.settings) if on_landscape else settings, slider)
            return True
        return False

    def drag(self, picture: Live, changes: dict[str, Any]) -> None:
        """The hand has moved in `picture`. Only that need follow at once."""
        self.dragged_in = picture
        self.submit(lambda: changes)
        self.dragged_in = None

    def note_step(self, step: float | None) -> None:
        """Play has moved in the browser."""
        self.step = step
        self.on_step()

    def show_error(self, text: str) -> None:
        """Show a failure of the lab itself."""
        self.error.say(text)
        self.show_busy(False)
