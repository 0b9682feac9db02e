"""Carrying out an experiment: for one setting, or for every stop of a slider."""

import math
from collections.abc import Callable, Collection, Generator, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from curvlab._util.tasks import complete, silenced
from curvlab.experiments.settings import NAMES, Settings
from curvlab.experiments.sliders import H_STOPS, Slider
from curvlab.experiments.step_rules import heeded, method
from curvlab.methods.custom import as_rule
from curvlab.methods.flow import ACCURACY, flows
from curvlab.methods.results import Flow, Run
from curvlab.methods.run import descend_together, stepwise
from curvlab.methods.state import State

PICTURE_ACCURACY = 2e-5  # of the flow that is drawn: within a pixel, at a quarter of the cost
PIXEL = 2e-3  # of the view
SHORT_RUN = 32  # steps, which cost too little to cut


@dataclass(frozen=True, eq=False)
class Outcome:
    """The runs of the methods that are switched on, and the flow as it is drawn."""

    settings: Settings
    runs: dict[str, Run]
    drawn_flow: Flow | None

    @cached_property
    def flow(self) -> Flow:
        """The flow at full accuracy."""
        return complete(_flows(self.settings, [self.settings.p], ACCURACY))[0]

    def __getattr__(self, name: str) -> Any:
        """A setting or a parameter of φ, as on a lab: so a challenge can judge either."""
        if name in NAMES or name == "parameters":
            return getattr(self.settings, name)
        if name.startswith("_") or name == "settings" or name not in self.parameters:
            raise AttributeError(f"An outcome has no setting {name!r}.")
        return self.parameters[name]


def conduct(settings: Settings, earlier: Outcome | None = None) -> Outcome:
    """All of `conducting` at once."""
    return complete(conducting(settings, earlier))


def conducting(settings: Settings, earlier: Outcome | None) -> Generator[None, None, Outcome]:
    """Run the experiment, keeping whatever in `earlier` the change of settings left alone."""
    changed = settings.differences(earlier.settings) if earlier else set()
    known = earlier.runs if earlier and "rules" not in changed else {}
    runs, flow = {}, None
    for name in settings.methods:
        if name in known and not changed & heeded(settings, name):
            runs[name] = known[name]
        elif name != "flow":
            runs[name] = yield from _run(settings, name)
    if "flow" in settings.methods:
        if earlier and _horizon(earlier.settings) == _horizon(settings):
            flow = None if changed & heeded(settings, "flow") else earlier.drawn_flow
        # Only its nodes are drawn, so the solver's interpolants can go.
        flow = flow or replace((yield from _flows(settings, [settings.p]))[0], _locate=None)
    return Outcome(settings, runs, flow)


def draft(settings: Settings) -> Generator[None, None, Outcome]:
    """What can follow a dragged start: no flow, and a long run only while it is seen to move."""
    phi = settings.phi
    minimisers = phi.minimisers.tolist()
    pixel, far = PIXEL * np.ptp(settings.view or phi.view, axis=1).min(), out_of_sight(settings)

    def is_unseen(state: State) -> bool:
        if state.n < SHORT_RUN or state.n % 4 or phi.dim == 1:  # on a line, time is drawn too
            return False
        x = state.x.tolist()
        return math.dist(x, settings.x0) > far or any(math.dist(x, m) < pixel for m in minimisers)

    runs = {}
    for name in settings.methods:
        if name != "flow":
            runs[name] = yield from _run(settings, name, is_unseen)
    return Outcome(settings, runs, None)


def out_of_sight(settings: Settings) -> float:
    """A distance from the start that no picture spans."""
    return 3 * float(np.ptp(settings.view or settings.phi.view, axis=1).max())


def sweep(
    base: Outcome, slider: Slider, skip: Collection[int] = ()
) -> Iterator[tuple[int, Outcome] | None]:
    """The outcome at each stop of the slider, nearest first. None is a pause in the work."""
    settings, stops = base.settings, slider.stops
    wanted = (index for index in range(len(stops)) if index not in skip)
    order = sorted(wanted, key=lambda index: abs(index - slider.index))
    # The neighbours need not wait for the batch. With φ, each stop is another function anyway.
    singly = [i for i in order if slider.moves_phi or abs(i - slider.index) <= 1]
    for index in singly:
        moved = settings.changed(**slider.change(stops[index]))
        yield index, (yield from conducting(moved, base))
    if others := order[len(singly) :]:
        yield from _in_one_batch(base, slider, others)


def _in_one_batch(
    base: Outcome, slider: Slider, indices: list[int]
) -> Iterator[tuple[int, Outcome] | None]:
    settings, stops = base.settings, [slider.stops[index] for index in indices]
    moving = [name for name in settings.methods if slider.name in heeded(settings, name)]
    starts = np.repeat(np.array(settings.x0)[:, None], len(stops), axis=1)
    batches: dict[str, list[Run]] = {}
    each_flow = [base.drawn_flow] * len(stops)
    for name in moving:
        if name == "flow":
            each_flow = list((yield from _flows(settings, stops)))
        elif name not in settings.rules:
            rule, scheme = method(settings, name, **{slider.name: np.array(stops)})
            batches[name] = yield from descend_together(
                settings.phi, starts, rule, scheme, settings.max_iter, settings.tol
            )
    for lane, index in enumerate(indices):
        moved = settings.changed(**slider.change(stops[lane]))
        runs = base.runs | {name: batch[lane] for name, batch in batches.items()}
        for name in settings.rules.keys() & moving:
            runs[name] = yield from _run(moved, name)
        yield index, replace(base, settings=moved, runs=runs, drawn_flow=each_flow[lane])


def _run(
    settings: Settings, name: str, is_last: Callable[[State], bool] | None = None
) -> Generator[None, None, Run]:
    rule, scheme = method(settings, name)
    task = settings.phi, np.array(settings.x0), as_rule(rule), scheme
    return silenced(stepwise(*task, settings.max_iter, settings.tol, is_last))


def _horizon(settings: Settings) -> float:
    """Long enough for any stop of h, so that moving h never recomputes the flow."""
    return min(max(settings.t_end, settings.max_iter * max(settings.h, H_STOPS[-1])), 1e300)


def _flows(
    settings: Settings, exponents: list[float], accuracy: float | None = None
) -> Generator[None, None, list[Flow]]:
    if accuracy is None:  # the flow rests when |∇φ| is 5e-5 of this, which must be out of sight
        accuracy = float(np.clip(2e3 * settings.tol, ACCURACY, PICTURE_ACCURACY))
    return flows(settings.phi, np.array(settings.x0), _horizon(settings), exponents, accuracy)
