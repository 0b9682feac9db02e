"""The pictures of lesson 10's proof, one for each step. R is the distance to the minimiser."""

from functools import cache

import numpy as np

import curvlab as cl
from curvlab._util.lanes import Array
from curvlab.course.backdrops import chart_axes
from curvlab.experiments.planes import planes_of
from curvlab.objectives.base import Objective, View
from curvlab.objectives.stops import MEDIUM, linear_stops, log_stops
from curvlab.pictures.model import Backdrop, Line, Panel, Picture, Trace
from curvlab.pictures.relief import Contours
from curvlab.theory.constants import Hypothesis
from curvlab.widgets.slider_figure import SliderFigure

BOWL = Hypothesis(q=2, m=5.6, M=27)  # of (x² + 1.5y²)², with m rounded down
_QUARTIC = Hypothesis(q=2, m=12, M=12)
_STEPS = 30
_FLATNESS = linear_stops(0, 4, 0.25)
_SMALL = 0.01
_TURN = np.linspace(0, 2 * np.pi, 181)
_CIRCLE = np.c_[np.cos(_TURN), np.sin(_TURN)]


def under_the_ceiling() -> SliderFigure:
    """Twelve implicit runs on a flat-bottomed bowl, under the bound of Theorem 3.2."""
    return SliderFigure("h", "step size", log_stops(0.5, 20, MEDIUM), 3, ceiling_picture)


def curvature_funnel() -> SliderFigure:
    """Hypothesis (H), and a curvature that obeys it."""
    return SliderFigure("q", "flatness", _FLATNESS, 2, funnel_picture)


def average_curvature() -> SliderFigure:
    """Inequality (8) on x⁴, for a step from 1."""
    return SliderFigure("x", "landing point", linear_stops(-1.2, 0.95, 0.05), 0.3, average_picture)


def implicit_disc() -> SliderFigure:
    """Where (8) lets the gradient be after an implicit step."""
    return SliderFigure("γ", "gain", linear_stops(0, 2, 0.05), 0.3, disc_picture)


def steady_gain() -> SliderFigure:
    """The gain of Lemma 3.1 along two implicit runs on |x|^a."""
    return SliderFigure("a", "power", (2, 2.5, 3, 4, 5, 6), 4, gain_picture)


def slope_to_distance() -> SliderFigure:
    """Inequality (13), with m = 1."""
    return SliderFigure("q", "flatness", _FLATNESS, 2, trap_picture)


def explicit_cap() -> SliderFigure:
    """Where (8) and (9) let the gradient be after an explicit step: Lemma 4.1."""
    return SliderFigure("h", "step size", linear_stops(0.02, 0.3, 0.01), 0.1, cap_picture)


@cache
def bowl() -> Objective:
    """A bowl with no curvature at its minimiser, and no symmetry that keeps runs straight."""
    return cl.objective("(x^2 + 1.5y^2)^2")


def ceiling_picture(h: float) -> Picture:
    """The runs, and each one's gradient as a share of its first."""
    phi, n = bowl(), np.arange(_STEPS + 1)
    ratio = (1 + 2 * h * BOWL.c * BOWL.m / BOWL.M) ** -0.5
    runs = [
        cl.descend(phi, start, cl.Curvature(h), "implicit", max_iter=_STEPS, tol=1e-7)
        for start in _CIRCLE[7::15] * np.linspace(0.75, 1.1, 12)[:, None]
    ]
    (plane,) = planes_of(phi).values()
    ground = Contours(
        name="bowl",
        limits=((-1.15, 1.15), (-1.15, 1.15)),
        labels=plane.labels,
        title="Twelve starts",
        square=True,
        phi=phi,
        plane=plane,
    )
    axes = chart_axes(
        "One ceiling", ("step n", 0, _STEPS), ("|g| as a share of the first", 1e-5, 10), log="y"
    )
    ceiling = np.c_[n, ratio**n]
    paths = [Trace("implicit", run.x) for run in runs]
    falls = [
        Trace("implicit", np.c_[n[: len(run.x)], run.grad_norm / run.grad_norm[0]]) for run in runs
    ]
    above = Trace("marked region", np.r_[ceiling, [(_STEPS, 10), (0, 10)]], label="out of bounds")
    promise = f"Every step removes at least {np.floor(1000 * (1 - ratio)) / 10:g}% of |g|."
    return Picture(
        [
            Panel(axes, [above, Trace("threshold", ceiling), *falls], "All fall below a line."),
            Panel(ground, [*paths, Trace("minimiser", np.zeros((1, 2)))], "All reach the star."),
        ],
        [
            Line("implicit", "Implicit", "implicit"),
            Line("ceiling", "Ceiling", "threshold", message=promise),
        ],
    )


def funnel_picture(q: float) -> Picture:
    """Here m = 1 and M = 3."""
    x = np.linspace(-1.2, 1.2, 401)
    low, high = np.c_[x, np.abs(x) ** q], np.c_[x, 3 * np.abs(x) ** q]
    wavering = np.c_[x, (2 + 0.6 * np.sin(11 * x) + 0.3 * np.cos(23 * x)) * np.abs(x) ** q]
    traces = [
        Trace("water", np.r_[low, high[::-1]]),
        Trace("guide", low, label="lower edge: m = 1"),
        Trace("guide", high, label="upper edge: M = 3"),
        Trace("curve", wavering, label="a curvature that fits"),
        Trace("minimiser", np.zeros((1, 2))),
    ]
    return _alone("The funnel", ((-1.1, 1.1), (-0.15, 3.6)), ("x", "curvature"), traces)


def average_picture(end: float) -> Picture:
    """The mean of 12x² between 1 and `end` is the change in 4x³, over the step's length."""
    x, crossed = np.linspace(-1.3, 1.3, 201), np.linspace(end, 1, 101)
    mean, least = 4 * (1 + end + end**2), _QUARTIC.c * _QUARTIC.m
    traces = [
        Trace("water", np.r_[np.c_[crossed, 12 * crossed**2], [(1, 0), (end, 0)]]),
        Trace("curve", np.c_[x, 12 * x**2], label="12x²"),
        Trace("implicit bound", np.array([(end, mean), (1, mean)])),
        Trace("threshold", np.array([(-1.3, least), (1.3, least)])),
        Trace("marked point", np.array([(1, 0)]), label="start"),
        Trace("marked point", np.array([(end, 0)]), label="landing"),
    ]
    lines = [
        Line("mean", "Average", "implicit bound", message=f"{mean:.2f}, of 12 at the start."),
        Line("least", "Guaranteed", "threshold", message="The share c of 12."),
    ]
    view = ((-1.3, 1.3), (-1, 14))
    return _alone("The curvature along a step on x⁴", view, ("x", "curvature"), traces, lines)


def disc_picture(gain: float) -> Picture:
    """In units of gₙ, which points along the first axis."""
    radius = 0.5 / (1 + gain)
    longest = f"At most {2 * radius:.2f} times as long as gₙ."
    disc = radius * np.add(_CIRCLE, (1, 0))
    far, edge = disc[0], disc[55]
    legs = 0.16 * radius * np.array([leg / np.hypot(*leg) for leg in (-edge, far - edge)])
    marks = [
        Trace("guide", np.array([(0, 0), edge, far])),
        Trace("curve", edge + np.array([legs[0], legs.sum(axis=0), legs[1]])),  # the right angle
        Trace("marked point", edge[None], label="a possible gₙ₊₁"),
        Trace("marked point", far[None], label="gₙ/(1 + γ)"),
    ]
    return _gradients("After an implicit step", ((-1.1, 1.2), (-1.08, 1.08)), disc, marks, longest)


def cap_picture(h: float) -> Picture:
    """With the constants of x⁴, (8) puts the wall at 1 − hc, and (9) gives the reach."""
    gain, reach = h * _QUARTIC.c, h * (1 + h) ** _QUARTIC.q
    corner = np.arccos(-gain / reach)
    angles = np.linspace(corner, 2 * np.pi - corner, 91)
    cap = (1, 0) + reach * np.c_[np.cos(angles), np.sin(angles)]
    edges = [
        Trace("marked line", np.array([(1 - gain, -1), (1 - gain, 1)]), label="wall"),
        Trace("guide", (1, 0) + reach * _CIRCLE, label="limit of the change"),
    ]
    longest = np.hypot(*cap.T).max()
    verdict = "Certainly shorter than gₙ." if longest < 1 else "It might be longer than gₙ."
    view = ((0.45, 1.3), (-0.4, 0.4))
    return _gradients("After an explicit step", view, np.r_[cap, cap[:1]], edges, verdict)


def gain_picture(a: float) -> Picture:
    """Both runs start from 1 with the same step length."""
    phi, steps = cl.power(a), 20
    funnel = cl.theory.hypothesis(phi)
    rules = {
        "implicit": ("λ = 1/κ", cl.Curvature(1)),
        "fixed": ("λ fixed", cl.Fixed(1 / funnel.M)),
    }
    gains, falls, lines = [], [], []
    for style, (label, rule) in rules.items():
        run = cl.descend(phi, 1, rule, "implicit", max_iter=steps, tol=0)
        gain = funnel.c * funnel.m * run.steps * np.abs(run.x[:-1, 0]) ** funnel.q
        gains.append(Trace(style, np.c_[np.arange(steps), gain]))
        falls.append(Trace(style, np.c_[np.arange(steps + 1), run.grad_norm]))
        lines.append(Line(style, label, style))
    panels = [
        Panel(
            chart_axes(title, ("step n", 0, steps), (symbol, *heights), log="y"),
            traces,
            f"{title} at each step, with λ = 1/κ and with a fixed λ.",
        )
        for title, symbol, heights, traces in (
            ("The gain", "γ", (1e-3, 1), gains),
            ("The gradient", "|g|", (1e-6, 10), falls),
        )
    ]
    return Picture(panels, lines)


def trap_picture(q: float) -> Picture:
    """The least slope that the funnel allows, and the x at which it is still small."""
    x, reach = np.linspace(-0.8, 0.8, 641), ((q + 1) * _SMALL) ** (1 / (q + 1))
    traces = [
        Trace("water", np.array([(-reach, -1), (reach, -1), (reach, 1), (-reach, 1)])),
        Trace("curve", np.c_[x, np.abs(x) ** (q + 1) / (q + 1)], label="least possible |g|"),
        Trace("marked line", np.array([(-1, _SMALL), (1, _SMALL)]), label=f"|g| = {_SMALL}"),
        Trace("minimiser", np.zeros((1, 2))),
    ]
    trap = f"If |g| ≤ {_SMALL}, then x is within {reach:.2g} of the minimiser."
    lines = [Line("trap", "Trap", "water", message=trap)]
    view = ((-0.8, 0.8), (-0.003, 0.05))
    return _alone("How far off can a small gradient be?", view, ("x", "|g|"), traces, lines)


def _gradients(title: str, view: View, room: Array, edges: list[Trace], verdict: str) -> Picture:
    """The plane of gₙ and gₙ₊₁, with the `room` that is left for gₙ₊₁."""
    traces = [
        Trace("water", room),
        Trace("curve", _CIRCLE, label="as long as gₙ"),
        Trace("curve", np.array([(0, 0), (1, 0)])),
        Trace("point", np.array([(1, 0)]), label="gₙ"),
        Trace("marked point", np.array([(0, 0)]), label="0"),
        *edges,
    ]
    lines = [Line("room", "Room for gₙ₊₁", "water", message=verdict)]
    return _alone(title, view, ("along gₙ", "across gₙ"), traces, lines, square=True)


def _alone(
    title: str,
    view: View,
    labels: tuple[str, str],
    traces: list[Trace],
    lines: list[Line] | None = None,
    square: bool = False,
) -> Picture:
    """One panel, described by the names of what it shows."""
    backdrop = Backdrop(
        name=title, limits=view, labels=labels, title=title, square=square, grid=False
    )
    names = [trace.label for trace in traces if trace.label] + [line.label for line in lines or []]
    return Picture([Panel(backdrop, traces, f"{title}. Shown: {'; '.join(names)}.")], lines or [])
