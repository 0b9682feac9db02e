"""From an outcome to the picture of it."""

from dataclasses import replace

import numpy as np

from curvlab._util.lanes import Array
from curvlab.derivatives.compiled import Compiled
from curvlab.experiments.outcome import Outcome
from curvlab.experiments.settings import Settings
from curvlab.experiments.sliders import sliders_of
from curvlab.experiments.step_rules import active
from curvlab.experiments.verdicts import in_course_terms, verdicts_on
from curvlab.methods.results import Run
from curvlab.methods.rules import pace
from curvlab.notation.typeset import plain
from curvlab.objectives.base import Objective
from curvlab.pictures.history import bounds_of, history_panel
from curvlab.pictures.landscape import landscape_panels
from curvlab.pictures.model import Line, Picture
from curvlab.pictures.paths import LABELS, label_of, paths_of, style_of

SHOWN_COORDINATES = 5


@np.errstate(all="ignore")
def picture_of(outcome: Outcome, rough_contours: bool = False) -> Picture:
    """The panels, a line for each method, and the numbers behind each iterate."""
    settings = outcome.settings
    paths, bounds = paths_of(outcome), bounds_of(settings)
    panels = landscape_panels(settings, paths, rough_contours)
    panels.append(history_panel(settings, paths, bounds))
    notes = [f"{LABELS[name]}: {in_course_terms(each.message)}" for name, each in bounds.items()]
    if settings.metric == "distance" and any(bound.applies for bound in bounds.values()):
        notes.append("This ceiling on the distance follows from the one on the gradient.")
    if settings.phi.minimisers_are_numerical and (found := len(settings.phi.minimisers)) != 1:
        notes.append(
            "★ marks the minimisers that a search found. There may be more."
            if found
            else "A numerical search found no minimiser."
        )
    notes += _on_derivatives(settings.phi)
    longest = max((len(run.steps) for run in outcome.runs.values()), default=settings.max_iter)
    return Picture(
        panels,
        [
            Line(name, label_of(settings, name), style_of(settings, name), **verdict)
            for name, verdict in verdicts_on(outcome).items()
        ],
        notes,
        {name: _iterates(settings, run) for name, run in outcome.runs.items()},
        last_step=max(longest, 1),
        h=settings.h,
        p=settings.p,
        large=1,
    )


def captioned(picture: Picture, settings: Settings) -> Picture:
    """With the function in full, and the settings that shape the runs."""
    phi, acting = settings.phi, active(settings)
    cut_short = phi.name.endswith("…") and isinstance(phi.calculus, Compiled)
    facts = [f"φ = {plain(phi.calculus.expression)}" if cut_short else phi.name]  # type: ignore[attr-defined]
    facts += [f"{parameter.label} = {parameter.value:g}" for parameter in phi.parameters.values()]
    for name, symbol in (("h", "h"), ("p", "p"), ("eps", "ε"), ("lam", "λ"), ("first_step", "λ₀")):
        if name in acting and (value := getattr(settings, name)) is not None:
            facts.append(f"{symbol} = {value:g}")
    tuned = (slider for slider in sliders_of(settings).values() if slider.owner)
    facts += [f"{slider.title} = {slider.value:g}" for slider in tuned]
    start = ", ".join([*(f"{x:g}" for x in settings.x0[:10]), *["…"] * (phi.dim > 10)])
    facts.append(f"start ({start})" if phi.dim > 1 else f"start {start}")
    return replace(picture, caption=";  ".join(facts))


def _on_derivatives(phi: Objective) -> list[str]:
    """What a reader should know before trusting runs on a function written in Python."""
    names = " and the ".join(role.replace("hessian", "Hessian") for role in phi.differenced)
    verb = "comes" if len(phi.differenced) == 1 else "come"
    notes = [names and f"The {names} {verb} from central differences.", phi.mismatch]
    return [note for note in notes if note]


def _iterates(settings: Settings, run: Run) -> Array:
    """|κ| is what the curvature rules divided by: (3), solved for it."""
    steps = np.append(run.steps, np.nan)
    curvature = settings.h * pace(run.grad_norm, settings.p) / steps
    return np.column_stack([steps, run.grad_norm, curvature, run.x[:, :SHOWN_COORDINATES]])
