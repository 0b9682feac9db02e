"""The quadratic model behind step length (2), on a line and in the plane."""

import numpy as np

from curvlab.experiments.planes import default_plane, planes_of
from curvlab.methods.rules import Curvature
from curvlab.methods.run import descend
from curvlab.objectives.base import Objective, View
from curvlab.objectives.gallery import log_sum_exp
from curvlab.objectives.power import power
from curvlab.objectives.stops import linear_stops
from curvlab.plots.landscape import Contours
from curvlab.plots.panel import Backdrop, Line, Panel, Picture, Trace
from curvlab.widgets.sketch import Sketch

__all__ = ["model_along_the_gradient", "newton_parabola"]

_RADIUS = 0.7


def newton_parabola() -> Sketch:
    """The parabola that fits x⁴ at a point, and the step to its bottom."""
    return Sketch("x", linear_stops(0.2, 1.2, 0.02), 1, parabola_picture)


def model_along_the_gradient() -> Sketch:
    """φ along the downhill line and its parabola, from points on a circle round the minimiser."""
    return Sketch("angle", linear_stops(0, 360, 5), 40, line_picture)


def parabola_picture(x: float) -> Picture:
    """Newton's step from x."""
    phi, y = power(4), np.linspace(-0.5, 1.4, 191)
    run = descend(phi, x, Curvature(), max_iter=1)
    kappa, landing = 1 / run.steps[0], run.x[1, 0]
    model = run.value[0] + run.grad_norm[0] * (y - x) + kappa * (y - x) ** 2 / 2
    traces = [
        Trace("curve", np.c_[y, phi(y[:, None])]),
        Trace("threshold", np.c_[y, model]),
        Trace("guide", np.array([[landing, model.min()], [landing, run.value[1]]])),
        Trace("explicit", np.c_[run.x, run.value]),
        Trace("point", np.array([[x, run.value[0]]])),
    ]
    step = f"λ = {run.steps[0]:.3g}, from x = {x:g} to {landing:.3g}."
    lines = [
        Line("model", "Parabola", "threshold", True, message=f"Its curvature is {kappa:.3g}."),
        Line("explicit", "Step to its bottom", "explicit", True, message=step),
    ]
    backdrop = Backdrop(
        name="graph",
        limits=((-0.5, 1.4), (-0.1, 2.2)),
        labels=("x", "φ"),
        title="x⁴ and the parabola that fits it at x",
    )
    return Picture([Panel(backdrop, traces, "A parabola touches the graph of x⁴.")], lines)


def line_picture(angle: float) -> Picture:
    """The step (2) from the point at `angle` degrees on the circle."""
    phi, turn = log_sum_exp(), np.radians(angle)
    x = phi.minimisers[0] + _RADIUS * np.array([np.cos(turn), np.sin(turn)])
    run, lam = descend(phi, x, Curvature(), max_iter=1), np.linspace(0, 3.5, 351)
    ray, step = x - lam[:, None] * phi.gradient(x), run.steps[0]
    heights = phi(ray)
    model = run.value[0] - run.grad_norm[0] ** 2 * (lam - lam**2 / (2 * step))
    above = [
        Trace("curve", ray[[0, -1]]),
        Trace("explicit", run.x),
        Trace("minimiser", phi.minimisers),
        Trace("point", run.x[:1]),
    ]
    along = [
        Trace("curve", np.c_[lam, heights]),
        Trace("threshold", np.c_[lam, model]),
        Trace("explicit", np.c_[[0, step], run.value]),
        Trace("point", np.array([[0, run.value[0]]])),
    ]
    section = Backdrop(
        name="section",
        limits=((-0.1, 3.5), (0.5, 2)),
        labels=("λ", "q(λ)"),
        title="φ along the downhill line",
    )
    best = f"Lowest at λ = {lam[heights.argmin()]:.2f}."
    fate = f"λ = {step:.2f}, and φ goes from {run.value[0]:.2f} to {run.value[1]:.2f}."
    lines = [
        Line("line", "φ along the line", "curve", True, message=best),
        Line("model", "Parabola", "threshold", True, message=f"κ = {1 / step:.3g}"),
        Line("explicit", "Step to its bottom", "explicit", True, message=fate),
    ]
    panels = [
        Panel(contours(phi, ((-1.6, 1), (-1.1, 1.1))), above, "The downhill line from a point."),
        Panel(section, along, "The height along that line, and the parabola that fits it."),
    ]
    return Picture(panels, lines)


def contours(phi: Objective, limits: View) -> Contours:
    """The level curves of a function of two variables."""
    return Contours(
        name="landscape",
        limits=limits,
        labels=("x₁", "x₂"),
        title="Level curves of φ",
        square=True,
        phi=phi,
        plane=planes_of(phi)[str(default_plane(phi))],
    )
