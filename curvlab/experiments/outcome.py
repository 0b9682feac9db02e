"""Carrying out an experiment: for one setting, or for every stop of a slider."""

import math
from collections.abc import Collection, Generator, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from curvlab import commons, rush
from curvlab.experiments.lineup import heeded, method
from curvlab.experiments.settings import NAMES, Settings
from curvlab.experiments.sliders import H_STOPS, Slider
from curvlab.methods.flow import ACCURACY, flows
from curvlab.methods.results import Flow, Origin, Run
from curvlab.methods.run import descend, descend_together, record
from curvlab.methods.state import State
from curvlab.slices import complete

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
    """Run the experiment, keeping whatever in `earlier` the change of settings left alone."""
    changed = settings.differences(earlier.settings) if earlier else set()
    known = earlier.runs if earlier and "rules" not in changed else {}
    runs = {
        name: known[name]
        if name in known and not changed & heeded(settings, name)
        else _run(settings, name)
        for name in settings.methods
        if name != "flow"
    }
    flow = None
    if "flow" in settings.methods:
        if earlier and _horizon(earlier.settings) == _horizon(settings):
            flow = None if changed & heeded(settings, "flow") else earlier.drawn_flow
        flow = flow or _drawn_flow(settings)
    return Outcome(settings, runs, flow)


def draft(settings: Settings) -> Outcome:
    """What can follow a dragged start: no flow, and a long run only while it is seen to move."""
    phi, start = settings.phi, np.array(settings.x0)
    minimisers = phi.minimisers.tolist()
    pixel, far = PIXEL * np.ptp(settings.view or phi.view, axis=1).min(), out_of_sight(settings)

    def is_unseen(state: State) -> bool:
        if state.n < SHORT_RUN or state.n % 4 or phi.dim == 1:  # on a line, time is drawn too
            return False
        x = state.x.tolist()
        return math.dist(x, settings.x0) > far or any(math.dist(x, m) < pixel for m in minimisers)

    runs = {
        name: record(
            phi, start, *method(settings, name), settings.max_iter, settings.tol, is_unseen
        )
        for name in settings.methods
        if name != "flow"
    }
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
        yield index, conduct(settings.changed(**slider.change(stops[index])), base)
    if others := order[len(singly) :]:
        yield None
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
        runs |= {name: _run(moved, name) for name in moving if name in settings.rules}
        yield index, replace(base, settings=moved, runs=runs, drawn_flow=each_flow[lane])


def _run(settings: Settings, name: str) -> Run:
    rule, scheme = method(settings, name)
    task = settings.phi, settings.x0, rule, scheme, settings.max_iter, settings.tol
    if not rush.is_on():  # a run is quick, and worth sharing only when many open the same lab
        return descend(*task)
    run = commons.shared(("run", task), lambda: descend(*task))
    return replace(run, _origin=Origin(settings.phi, rule, scheme))  # which no file can hold


def _drawn_flow(settings: Settings) -> Flow:
    def follow() -> Flow:
        # Only its nodes are drawn, and the rest cannot leave this kernel.
        return replace(complete(_flows(settings, [settings.p]))[0], _locate=None)

    inputs = {name: getattr(settings, name) for name in heeded(settings, "flow")}
    return commons.shared(("flow", inputs, _horizon(settings)), follow)


def _horizon(settings: Settings) -> float:
    """Long enough for any stop of h, so that moving h never recomputes the flow."""
    return min(max(settings.t_end, settings.max_iter * max(settings.h, H_STOPS[-1])), 1e300)


def _flows(
    settings: Settings, exponents: list[float], accuracy: float | None = None
) -> Generator[None, None, list[Flow]]:
    if accuracy is None:  # the flow rests when |∇φ| is 5e-5 of this, which must be out of sight
        accuracy = float(np.clip(2e3 * settings.tol, ACCURACY, PICTURE_ACCURACY))
    return flows(settings.phi, np.array(settings.x0), _horizon(settings), exponents, accuracy)
