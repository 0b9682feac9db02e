"""The flow beside plain steepest descent, and its law derived by sympy."""

from functools import cache

import numpy as np
import sympy as sp
from IPython.display import Markdown

from curvlab.figures.lesson01 import contours
from curvlab.lanes import Array
from curvlab.methods.flow import flow
from curvlab.methods.results import Flow
from curvlab.objectives.base import Objective
from curvlab.objectives.custom import objective
from curvlab.objectives.stops import linear_stops
from curvlab.plots.panel import Backdrop, Line, Panel, Picture, Trace
from curvlab.widgets.sketch import Sketch

__all__ = ["decay_law", "two_clocks"]

_START = (1.5, 1.5)
_END = 12


def two_clocks() -> Sketch:
    """Steepest descent and (SDC) on x₁⁴/4 + x₂²/2, up to the time on the slider."""
    return Sketch("t", linear_stops(0, _END, 0.2), 2, clocks_picture)


def decay_law() -> Markdown:
    """The rate of change of |∇φ|² along (SDC), for an unspecified φ of two variables."""
    speed, rate, relative = map(sp.latex, derive_law())
    return Markdown(
        rf"The factor in (SDC) is $$\frac1\kappa = {speed}.$$"
        "\n\n"
        rf"The chain rule gives $$\frac{{d}}{{dt}}|g|^2 = {rate}.$$"
        "\n\n"
        rf"Put in $\dot x = -g/\kappa$, divide by $|g|^2$ and cancel: "
        rf"$$\frac1{{|g|^2}}\,\frac{{d}}{{dt}}|g|^2 = {relative}.$$"
    )


def derive_law() -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """1/κ, d|g|²/dt for any velocity, and its ratio to |g|² along (SDC)."""
    x, velocity = sp.symbols("x1:3"), sp.symbols("xdot1:3")
    phi = sp.Function("phi")(*x)
    g, hessian = sp.Matrix([phi.diff(xi) for xi in x]), sp.hessian(phi, x)
    speed = g.dot(g) / sp.expand(g.dot(hessian * g))
    rate = sp.Matrix(velocity).dot([g.dot(g).diff(xi) for xi in x])
    short = {g[i]: sp.Symbol(f"g{i + 1}") for i in range(2)}
    short |= {hessian[i, j]: sp.Symbol(f"H{i + 1}{j + 1}") for i, j in ((0, 0), (0, 1), (1, 1))}
    along = rate.subs(dict(zip(velocity, -speed * g, strict=True))) / g.dot(g)
    return speed.xreplace(short), rate.xreplace(short), sp.cancel(along.xreplace(short))


def steepest_descent(t: Array) -> Array:
    """The solution of ẋ = −∇φ, whose two equations separate."""
    return np.c_[_START[0] / np.sqrt(1 + 2 * _START[0] ** 2 * t), _START[1] * np.exp(-t)]


def clocks_picture(now: float) -> Picture:
    """Both journeys up to the time `now`."""
    (phi, sdc), t = _journey(), now * np.linspace(0, 1, 121) ** 2
    paths = {"flow": ("The flow (SDC)", sdc.at(t))}
    paths["curve"] = "Steepest descent", steepest_descent(t)
    above, falls, lines = [Trace("minimiser", np.zeros((1, 2)))], [], []
    for (style, (label, x)), tip in zip(paths.items(), ("flow tip", "point"), strict=True):
        sizes = np.c_[t, np.linalg.norm(phi.gradient(x), axis=1)]
        above += [Trace(style, x), Trace(tip, x[-1:])]
        falls += [Trace(style, sizes), Trace(tip, sizes[-1:])]
        where = f"At ({x[-1, 0]:.3f}, {x[-1, 1]:.3f}), with |∇φ| = {sizes[-1, 1]:.3g}."
        lines.append(Line(style, label, style, True, message=where))
    history = Backdrop(
        name="history",
        limits=((-0.3, _END + 0.3), (1e-5, 10)),
        labels=("t", "|∇φ|"),
        title="Size of the gradient",
        log=(False, True),
    )
    panels = [
        Panel(contours(phi, ((-0.4, 1.8), (-0.3, 1.7))), above, "Two points follow one curve."),
        Panel(history, falls, "On a log axis the flow's gradient falls along a straight line."),
    ]
    return Picture(panels, lines)


@cache
def _journey() -> tuple[Objective, Flow]:
    x1, x2 = sp.symbols("x1:3")
    phi = objective(x1**4 / 4 + x2**2 / 2)
    return phi, flow(phi, _START, t_end=_END)
