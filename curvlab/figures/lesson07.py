"""Why a step that comes late does well: Barzilai–Borwein on a quadratic in four variables."""

import numpy as np

from curvlab.methods.results import Run
from curvlab.methods.rules import BarzilaiBorwein
from curvlab.methods.run import descend
from curvlab.objectives.quadratic import quadratic
from curvlab.plots.panel import Backdrop, Line, Panel, Picture, Trace
from curvlab.widgets.sketch import Sketch

__all__ = ["one_step_late"]

EIGENVALUES = np.array([20.0, 10.0, 2.0, 1.0])


def one_step_late() -> Sketch:
    """BB's steps beside Cauchy's at the same points, and the four parts of its gradient."""
    run = four_variable_run()
    return Sketch("n", range(len(run.steps)), 5, lambda n: late_picture(run, round(n)))


def four_variable_run() -> Run:
    """BB from 0 on ½xᵀAx − bᵀx, with A = diag(20, 10, 2, 1), b = (1, 1, 1, 1) and λ₀ = 1."""
    phi = quadratic(np.diag(EIGENVALUES), np.ones(4))
    return descend(phi, np.zeros(4), BarzilaiBorwein(first_step=1))


def late_picture(run: Run, last: int) -> Picture:
    """The run up to and including step `last`."""
    gradients = EIGENVALUES * run.x - 1
    squares, n = gradients[: last + 1] ** 2, np.arange(last + 2)
    cauchy, span = squares.sum(axis=1) / (squares @ EIGENVALUES), (-0.5, len(run.steps) + 0.5)
    steps = Backdrop(
        name="steps",
        limits=(span, (0.04, 1.3)),
        labels=("step n", "λₙ"),
        title="Step length (dashes at 1/20, 1/10, 1/2 and 1)",
        log=(False, True),
    )
    parts = Backdrop(
        name="parts",
        limits=(span, (1e-10, 1e2)),
        labels=("step n", "size of the component"),
        title="The four components of BB’s gradient",
        log=(False, True),
    )
    lengths = [Trace("guide", np.c_[span, [1 / a, 1 / a]]) for a in EIGENVALUES]
    lengths += [
        Trace("explicit", np.c_[n[:-1], cauchy]),
        Trace("bb", np.c_[n[:-1], run.steps[: last + 1]]),
    ]
    sizes = [Trace(f"rule{i}", np.c_[n, np.abs(gradients[: last + 2, i])]) for i in range(4)]
    lines = [
        Line("cauchy", "Cauchy’s step at xₙ", "explicit", True, message=f"{cauchy[-1]:.4f}"),
        Line("bb", "BB’s step λₙ", "bb", True, message=f"{run.steps[last]:.4f}"),
    ]
    for a, trace in zip(EIGENVALUES, sizes, strict=True):
        effect = f"Step {last} multiplies this component by {1 - run.steps[last] * a:.3g}."
        lines.append(Line(trace.style, f"Eigenvalue {a:g}", trace.style, True, message=effect))
    panels = [
        Panel(steps, lengths, "BB's step lengths repeat Cauchy's, one step later."),
        Panel(parts, sizes, "The components of the gradient plunge in turn."),
    ]
    return Picture(panels, lines)
