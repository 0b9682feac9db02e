"""Figure 4.1 of the paper, and the layout that it shares with Figure 4.2."""

from collections.abc import Sequence

import numpy as np

from curvlab.methods.results import Run
from curvlab.methods.rules import BarzilaiBorwein, Fixed, GradientDifference
from curvlab.methods.run import descend
from curvlab.objectives.base import View
from curvlab.objectives.catalogue import beale
from curvlab.plots.panel import Backdrop, Line, Panel, Picture, Trace
from curvlab.widgets.sketch import Sketch

__all__ = ["figure_4_1"]

_LABELS = {"explicit": "(A) Explicit", "bb": "(B) Barzilai–Borwein", "fixed": "(C) Fixed step"}
_NEAR = 1e-3


def figure_4_1() -> Sketch:
    """Figure 4.1, with a slider for the first step of (B), which the paper leaves open."""
    return Sketch("λ₀ of (B)", (1e-6, 2e-6, 5e-6, 1e-5, 2e-5, 5e-5, 1e-4), 1e-5, beale_picture)


def beale_picture(first_step: float) -> Picture:
    """The three algorithms with the settings in the caption of Figure 4.1."""
    rules = {
        "explicit": GradientDifference(h=1, eps=1e-6),
        "bb": BarzilaiBorwein(h=1, first_step=first_step),
        "fixed": Fixed(1e-5),
    }
    runs = {name: descend(beale(), (-4, -5), rule, max_iter=150) for name, rule in rules.items()}
    return comparison(runs, (3, 0.5), ((0, 150), (1e-9, 1e3)))


def comparison(runs: dict[str, Run], target: Sequence[float], limits: View) -> Picture:
    """The distance to `target`: (A) against (C) on the left, and against (B) on the right."""
    point = f"({', '.join(f'{x:g}' for x in target)})"
    traces, lines = {}, []
    for name, run in runs.items():
        distance = np.hypot.reduce(run.x - target, axis=1)
        n, near = np.arange(len(distance)), np.flatnonzero(distance <= _NEAR)
        traces[name] = Trace(name, np.c_[n, distance], clock=n.astype(float))
        fate = (
            f"First within {_NEAR:g} at step {near[0]}."
            if near.size
            else f"Still {distance[-1]:.3g} away at step {n[-1]}."
        )
        lines.append(Line(name, _LABELS[name], name, True, message=fate))
    panels = [
        Panel(
            Backdrop(
                name=rival,
                limits=limits,
                labels=("step n", f"distance to {point}"),
                title=title,
                log=(False, True),
            ),
            [traces[rival], traces["explicit"]],
            f"{title}: the distance to {point} at each step, on a log axis.",
        )
        for rival, title in (("fixed", "(A) against (C)"), ("bb", "(A) against (B)"))
    ]
    return Picture(panels, lines)
