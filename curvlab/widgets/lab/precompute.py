"""Computing every stop of the slider in hand, so that a drag needs no round trip."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator

from curvlab.experiments.outcome import Outcome, sweep
from curvlab.experiments.settings import Settings
from curvlab.experiments.sliders import Slider, sliders_of
from curvlab.experiments.step_rules import active
from curvlab.pictures.lab import picture_of
from curvlab.pictures.model import Picture
from curvlab.widgets.background_task import BackgroundTask
from curvlab.widgets.live.live import Live

# Beyond these, the runs for one slider would weigh tens of megabytes.
MOST_STEPS = 1000
MOST_VARIABLES = 10
PARCEL = 12  # pictures in one message


def is_worth_sweeping(settings: Settings, slider: Slider) -> bool:
    """Whether the slider changes the picture, and all its pictures fit in memory."""
    fits = settings.max_iter <= MOST_STEPS and settings.phi.dim <= MOST_VARIABLES
    return fits and (slider.moves_phi or slider.name in active(settings))


class Precomputer:
    """Keeps track of what the browser holds.

    A slider's pictures belong to one *epoch*, which ends when any other setting changes.
    """

    def __init__(self, live: Live, show_error: Callable[[str], object]) -> None:
        self.in_hand: str | None = None
        self.epochs: Counter[str] = Counter()
        self.work = BackgroundTask(show_error)
        self._live = live
        self._held: defaultdict[str, set[int]] = defaultdict(set)
        self._working_on = ""

    def holds(self, slider: Slider) -> bool:
        """Whether the browser has the picture for this slider's present stop."""
        return slider.index in self._held[slider.name]

    def outdate(self, but: str | None = None) -> None:
        """End the epoch of every slider, except the one that alone has moved."""
        for name in {*self.epochs, *self._held} - {but}:
            self.epochs[name] += 1
            self._held.pop(name, None)
            self._live.forget(name)
        if self._working_on != but:
            self.work.cancel()

    def epochs_of(self, sliders: Iterable[str]) -> dict[str, int]:
        """The present epoch of each."""
        return {name: self.epochs.setdefault(name, 0) for name in sliders}

    def resume(self, outcome: Outcome) -> None:
        """Start on the slider in hand, unless that is done or under way."""
        slider = sliders_of(outcome.settings).get(self.in_hand or "")
        if slider is None or not is_worth_sweeping(outcome.settings, slider):
            return
        under_way = self.work.busy and self._working_on == slider.name
        if not under_way and len(self._held[slider.name]) < len(slider.stops):
            self._working_on = slider.name
            self.work.start(self._compute(outcome, slider))

    def _compute(self, base: Outcome, slider: Slider) -> Iterator[None]:
        held = self._held[slider.name]
        parcel: dict[int, Picture] = {}
        for result in sweep(base, slider, skip=set(held)):
            if result is not None:
                parcel[result[0]] = picture_of(result[1], rough_contours=slider.moves_phi)
            last = len(held) + len(parcel) == len(slider.stops)
            if parcel and (last or result is None or len(parcel) == PARCEL):
                self._live.store(slider.name, parcel, epoch=self.epochs[slider.name])
                held.update(parcel)
                parcel = {}
            yield
