"""What a lab calls its settings. Python callers know them by their keywords."""

import re

from curvlab.experiments.registry import TUNINGS
from curvlab.experiments.settings import Settings
from curvlab.experiments.sliders import slider_for, sliders_of

LABELS = {
    "x0": "Start",
    "max_iter": "Steps",
    "estimate": "Curvature",
    "first_step": "BB’s first step",
    "mode": "Picture",
    "plane": "Plane",
    "view": "View",
    "metric": "Plot",
    "clock": "Against",
    "t_end": "Until t",
}


def with_labels(problem: Exception, settings: Settings) -> str:
    """The message of a refused setting or link, with the control's label for the keyword."""
    sliders = [*sliders_of(settings).values(), *(slider_for(settings, name) for name in TUNINGS)]
    labels = LABELS | {"tol": "the tolerance"} | {s.parameter: s.title for s in sliders}
    # Only the subject is replaced: the rest may quote what the student typed.
    subject = r"(^|(?<=^The link could not be used: ))\w+(?= must|:)"
    return re.sub(subject, lambda word: labels.get(word[0], word[0]), str(problem))
