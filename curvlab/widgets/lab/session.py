"""The state of one lab. Everything else about a lab reads it, or asks it to change."""

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from curvlab._util.tasks import complete
from curvlab.experiments.looks import Look, take_looks
from curvlab.experiments.outcome import Outcome, conducting
from curvlab.experiments.settings import Settings
from curvlab.widgets.background_task import BackgroundTask
from curvlab.widgets.callback_guard import guarded
from curvlab.widgets.inputs import Banner
from curvlab.widgets.lab.control_labels import with_labels
from curvlab.widgets.live.live import Live


class Session:
    """The settings, the outcome that follows from them, and how it is being looked at."""

    def __init__(self, settings: Settings, look: Look) -> None:
        self.initial = self.settings = settings
        self.first_look = self.look = look
        self.overlays: set[str] = set()  # "rule" and "cost", if they are on show
        self.dragged_in: Live | None = None  # while the listeners hear of a drag
        self.problem = Banner("curvlab-problem")  # the student's slip
        self.error = Banner("curvlab-error")  # ours
        self.listeners: list[Callable[[str | None], object]] = []
        self.pictures: list[Live] = []  # the lab's own, then those of its maps
        self.on_look: Callable[[], object] = lambda: None
        self.on_load: list[Callable[[], object]] = []  # for what else the student may have changed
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
        self.settings, self.look = settings, self.look.changed(settings)
        for listener in self.listeners:
            listener(slider)

    def change(self, settings: Settings, look: Look, /, **changes: Any) -> None:
        """Switch to `settings` and `look` with these changes. If one is bad, nothing changes."""
        looks = take_looks(changes)
        settings = settings.changed(**changes)
        self.look = look.changed(settings, **looks)
        self.adopt(settings)

    def load(self, /, **changes: Any) -> None:
        """Show the lab as it opened, with these changes and none of the student's."""
        self.change(self.initial, self.first_look, **changes)
        for restore in self.on_load:
            restore()

    def pick_mode(self, mode: str) -> None:
        """The student has chosen a kind of picture."""
        with guarded(self.show_error):
            self.change(self.settings, self.look, mode=mode)

    def overlay(self, name: str, on: bool) -> None:
        """The student has asked for the step rule or the cost, or put it away."""
        with guarded(self.show_error):
            self.overlays = self.overlays | {name} if on else self.overlays - {name}
            self.adopt(self.settings)

    def submit(self, make: Callable[[], dict[str, Any]], slider: str | None = None) -> bool:
        """Apply what the student asked for, or say what is wrong with it and change nothing."""
        with guarded(self.show_error), nullcontext() if slider or self.dragged_in else self.busy():
            changes = None
            try:
                settings = self.settings.changed(**(changes := make()))
            except (ValueError, TypeError) as problem:
                # A formula that could not be read may have its own x0.
                self.problem.say(with_labels(problem, self.settings) if changes else str(problem))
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

    def note_look(self, **changes: Any) -> None:
        """The picture has been played, turned or enlarged, and shows that already."""
        self.look = self.look.changed(self.settings, **changes)
        self.on_look()

    def show_error(self, text: str) -> None:
        """Show a failure of the lab itself."""
        self.error.say(text)
        self.show_busy(False)
