"""Lesson 2, The flow: its questions and hints, then its figures."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from IPython.display import Markdown

import curvlab as cl
from curvlab._util.lanes import Array
from curvlab.course.backdrops import chart_axes, contours
from curvlab.methods.results import Flow
from curvlab.objectives.stops import MEDIUM, linear_stops, log_stops
from curvlab.pictures.model import Backdrop, Line, Panel, Picture, Trace
from curvlab.pictures.relief import Graph
from curvlab.questions import RIGHT, Challenge, Choice, Code, Formula, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = ["dead_heat", "decay_law", "euler_gap", "melting_steps", "two_clocks"]

first = Choice(
    """
    Release the flow in three bowls: the parabola $x^2$, the flat floor of $x^8$, and a long narrow
    valley. In which does $|g|$ first fall to a thousandth of its starting size?
    """,
    options={
        Option("The parabola", id="114e1a1a"): """
            One *step* with $h = 1$ solves it. But the flow takes no whole steps.""",
        Option("The flat floor", id="542eed9d"): """
            Its slope does fade quickly with $x$. But how fast does $x$ move?""",
        Option("The narrow valley", id="d0bf0da0"): r"""
            Its walls are steep, but there $\kappa$ holds the flow back.""",
        Option("It is a dead heat", id="aa9c68e1"): RIGHT,
    },
    hints=[r"In one variable, the slope changes at the rate $\varphi''\dot x$."],
    solution="All three get there at $t = 6.9$, and they are level all the way.",
)

path = Choice(
    r"""
    Plain *steepest descent* is $\dot x = -g$, with no $\kappa$. Release one point under that law
    and one with the flow, from the same start. How do their journeys compare?
    """,
    options={
        Option("The flow takes a short cut to the minimiser", id="577b3a41"): r"""
            A short cut needs a new direction. Can dividing by the positive number $\kappa$ turn
            a vector?
            """,
        Option("They follow one curve, and either may be the faster", id="f5ca6242"): RIGHT,
        Option("They follow one curve, and the flow is always faster", id="39e8e135"): r"""
            What does dividing by $\kappa$ do where $\kappa > 1$?
            """,
    },
    hints=["At any one point, compare the directions of the two velocities, then their lengths."],
    solution=r"""
    Both velocities point along $-g$, so they trace one curve. The flow is slower where
    $\kappa > 1$ and faster where $\kappa < 1$.
    """,
)

solve = Formula(
    r"Release the flow on $\varphi(x) = x^a$ from $x(0) = 1$. What is $x(t)$?",
    answer="exp(-t/(a-1))",
    symbols={"t": (0.1, 5), "a": (2, 6)},
    mistakes={
        "exp(-t)": "That is how the slope falls. The position depends on $a$.",
        "exp(-t/a)": r"Differentiate twice: $\varphi'' = a(a-1)x^{a-2}$.",
        "exp(-t)/(a-1)": "That does not start at 1. Put the whole exponent in brackets.",
        "exp(t/(a-1))": r"That runs uphill. The velocity is *minus* $g/\kappa$.",
        "exp(-(a-1)*t)": r"The speed is $\varphi'/\varphi''$, not the other way up.",
    },
    hints=[r"$\dot x = -\varphi'/\varphi'' = -x/(a-1)$."],
    solution=r"""
    $x(t) = e^{-t/(a-1)}$. The slope is $ax^{a-1} = a\,e^{-t}$: the power $a$ has dropped out of
    the rate.
    """,
)

million = Number(
    r"""
    You are handed a bowl in 1,000 variables, and told nothing else. At what time $t$ has the flow
    made $|g|$ a million times smaller?
    """,
    answer=float(np.log(1e6)),
    mistakes={
        6: "That counts factors of ten. One unit of time brings a factor of $e$.",
        float(np.log(1e3)): "It is $|g|^2$ that falls like $e^{-2t}$.",
    },
    hints=["Solve $e^{-t} = 10^{-6}$."],
    solution=r"""
    $t = 6\ln 10 \approx 13.8$. Each digit costs 2.3 units of time, on any such function.
    """,
)

scale = Choice(
    r"Multiply $\varphi$ by 10. What happens to the flow's point $x(t)$?",
    options={
        Option("It moves 10 times as fast", id="f0cb0dce"): r"""
            So it would under $\dot x = -g$. But $\kappa$ changes too.""",
        Option("It moves 10 times as slowly", id="8dea464c"): r"""
            $\kappa$ does grow tenfold. What does $g$ do?""",
        Option("Nothing", id="67e1bca0"): RIGHT,
    },
    hints=[r"Both $g$ and $\kappa$ are derivatives of $\varphi$."],
    solution=r"""
    The tens cancel in $g/\kappa$, for the flow and for the explicit method alike. The fixed step
    has nothing to cancel with: it acts as if $\lambda$ were ten times longer, and now bounces
    between the walls.
    """,
    reveal=dict(c=10, x0=1),
)

units = TryThis(
    r"""
    Compare [$c = 0.1$](small), [$c = 1$](one) and [$c = 10$](large).
    The fixed step goes from barely moving to bouncing. The other two do not change. Only the
    point at which the lab stops them moves, since its test $|g| \le 10^{-8}$ does depend on $c$.
    """,
    small=dict(c=0.1, x0=1),
    one=dict(c=1, x0=1),
    large=dict(c=10, x0=1),
)


def _not_shadowing(lab: Any) -> str | None:
    if lab.phi.recipe != ("power", {"a": 4}) or "explicit" not in lab.runs or lab.x0 != (1,):
        return "Start from 1. **Set up the lab** puts the start back."
    if lab.p != 2:
        return "Keep $p = 2$. **Set up the lab** puts it back."
    x, n = lab.runs["explicit"].x[:, 0], max(1, round(3 / lab.h))
    if n > 100:
        return f"That takes {n} steps to reach $t = 3$, which is too many."
    if n >= len(x):
        return f"The run ends at step {len(x) - 1}, before $t = 3$."
    gap = abs(x[n] / np.exp(-n * lab.h / 3) - 1)
    return None if gap <= 0.01 else f"At step {n} the iterate is still {gap:.2%} off the flow."


shadow = Challenge(
    r"""
    Reach $t = 3$ in at most 100 steps, with the iterate there within 1% of the flow's $x(3)$.
    Try one $h$ and check it. Then predict the $h$ that you need: half $h$, half the gap.
    """,
    start=dict(
        phi=cl.power(4),
        x0=1,
        h=1,
        p=2,
        tol=1e-8,
        max_iter=600,
        t_end=6,
        view=(-0.1, 1.1),
        estimate="exact",
        methods=["explicit", "flow"],
    ),
    diagnose=_not_shadowing,
    answer=dict(h=0.05),
    mistakes={"off the flow": dict(h=0.1), "too many": dict(h=0.01), "Start from 1": dict(x0=0)},
    hints=["With $h = 0.3$ the gap is about 5%. It is roughly proportional to $h$."],
    solution="""
    The relative gap at $t = 3$ is close to $h/6$, so $h$ must be under 0.06. With $h = 0.05$ it
    takes 60 steps, and the gap is 0.84%.
    """,
)


def sdc_velocity(g: Any, H: Any) -> Any:
    return -(g @ g) / (g @ H @ g) * g


velocity = Code(
    r"""
    Finish `my_velocity` so that it returns the flow's $\dot x$, given the gradient and the
    Hessian.
    """,
    answer=sdc_velocity,
    cases={
        "$x^4$ at 1": lambda v: v(np.array([4.0]), np.array([[12.0]])),
        "a point in the plane": lambda v: v(np.array([4.0, 2]), np.array([[12.0, 1], [1, 2]])),
    },
    mistakes={
        lambda g, H: -np.linalg.solve(H, g): "That is Newton's direction. The flow keeps to $-g$.",
        lambda g, H: -g / (g @ H @ g): r"$\kappa$ is measured along the *unit* vector $g/|g|$.",
        lambda g, H: -(g @ g) / (g @ H @ g): "That is only the factor. Multiply it by $g$.",
        lambda g, H: -g * (g @ H @ g) / (g @ g): r"That multiplies by $\kappa$. Divide by it.",
        lambda g, H: -sdc_velocity(g, H): "That goes uphill.",
    },
    hints=[r"$1/\kappa$ is `(g @ g) / (g @ H @ g)`."],
    solution=r"The direction is $-g$, and the factor is $1/\kappa$.",
)


# Figures


_START = (1.5, 1.5)
_END = 12
_RIM = np.array([(2.6, 1.2), (1.2, 1.7), (-1.6, 1.7), (-2.7, 0.5)])
_STARTS = np.vstack([_RIM, -_RIM])
_HEAT_END = 8


def melting_steps() -> SliderFigure:
    """Explicit runs from all round x₁⁴/4 + x₂²/2, over the curves that they approach."""
    return SliderFigure("h", "step size", log_stops(0.05, 1.5, MEDIUM), 1.2, melting_picture)


def dead_heat() -> SliderFigure:
    """The flow in three unlike bowls, up to the time on the slider."""
    return SliderFigure("t", "time", linear_stops(0, _HEAT_END, 0.1), 6.9, heat_picture)


def two_clocks() -> SliderFigure:
    """Steepest descent and the flow on x₁⁴/4 + x₂²/2, up to the time on the slider."""
    return SliderFigure("t", "time", linear_stops(0, _END, 0.2), 2, clocks_picture)


def euler_gap() -> SliderFigure:
    """Explicit steps on x⁴ beside the flow, and the gap between them at t = 3."""
    return SliderFigure("h", "step size", [2.0**-k for k in range(5, -1, -1)], 1, gap_picture)


def steepest_descent(t: Array, start: Array | tuple[float, float] = _START) -> Array:
    """The solution of ẋ = −∇φ, whose two equations separate."""
    return np.c_[start[0] / np.sqrt(1 + 2 * start[0] ** 2 * t), start[1] * np.exp(-t)]


def melting_picture(h: float) -> Picture:
    """The steps up to time 8. The flow keeps to the curve of steepest descent."""
    phi, count = _bowl(), round(8 / h)
    t = np.r_[0, np.geomspace(1e-2, 1e4, 100)]
    traces = [Trace("flow", steepest_descent(t, start)) for start in _STARTS]
    for start in _STARTS:
        traces.append(Trace("explicit", cl.descend(phi, start, cl.Curvature(h), max_iter=count).x))
    traces += [Trace("point", _STARTS), Trace("minimiser", np.zeros((1, 2)))]
    lines = [
        Line("explicit", "Explicit", "explicit", message=f"{count} steps from each start."),
        Line("flow", "Flow", "flow", message="The same for every h."),
    ]
    ground = contours(phi, ((-2.9, 2.9), (-1.9, 1.9)))
    return Picture([Panel(ground, traces, "Eight runs close in on eight smooth curves.")], lines)


def heat_picture(now: float) -> Picture:
    """Where each flow is at the time `now`, and the share of its gradient that is left."""
    t = now * np.linspace(0, 1, 121) ** 2
    falls = [Trace("guide", np.array([[0, 1e-3], [_HEAT_END, 1e-3]]), label="a thousandth")]
    bowls, lines = [], []
    for lane, (phi, flow, ground) in enumerate(_heats()):
        # The three lines coincide, so their markers take turns.
        ticks = np.r_[0, np.arange(0.3 * (lane + 1), now, 0.9), now]
        left = np.linalg.norm(phi.gradient(flow.at(ticks)), axis=1) / flow.grad_norm[0]
        style, x = f"rule{lane}", flow.at(t)
        falls.append(Trace(style, np.c_[ticks, left]))
        path = x if phi.dim == 2 else np.c_[x, phi(x)]
        traces = [Trace("flow", path), Trace("flow tip", path[-1:]), Trace(style, path[-1:])]
        bowls.append(Panel(ground, traces, f"{ground.title}: the flow's path so far."))
        lines.append(Line(style, ground.title, style, message=f"{left[-1]:.3g} of |g| is left."))
    history = chart_axes(
        "What is left of the gradient",
        ("t", -0.2, _HEAT_END + 0.2),
        ("|g| ÷ its starting size", 2e-4, 2),
        log="y",
    )
    return Picture([Panel(history, falls, "Three lines coincide."), *bowls], lines, large=1)


def clocks_picture(now: float) -> Picture:
    """Both journeys up to the time `now`."""
    (phi, sdc), t = _journey(), now * np.linspace(0, 1, 121) ** 2
    paths = {"flow": ("Flow", sdc.at(t))}
    paths["curve"] = "Steepest descent", steepest_descent(t)
    above, falls, lines = [Trace("minimiser", np.zeros((1, 2)))], [], []
    for (style, (label, x)), tip in zip(paths.items(), ("flow tip", "point"), strict=True):
        sizes = np.c_[t, np.linalg.norm(phi.gradient(x), axis=1)]
        above += [Trace(style, x), Trace(tip, x[-1:])]
        falls += [Trace(style, sizes), Trace(tip, sizes[-1:])]
        where = f"At ({x[-1, 0]:.3f}, {x[-1, 1]:.3f}), with |g| = {sizes[-1, 1]:.3g}."
        lines.append(Line(style, label, style, message=where))
    history = chart_axes(
        "Size of the gradient", ("t", -0.3, _END + 0.3), ("|g|", 1e-5, 10), log="y"
    )
    panels = [
        Panel(contours(phi, ((-0.4, 1.8), (-0.3, 1.7))), above, "Two points follow one curve."),
        Panel(history, falls, "On a log axis the flow's gradient falls along a straight line."),
    ]
    return Picture(panels, lines)


def gap_picture(h: float) -> Picture:
    """For an h that divides 3."""
    phi, t = cl.power(4), np.linspace(0, 4.5, 91)
    x = cl.descend(phi, 1, cl.Curvature(h), max_iter=round(5 / h)).x[:, 0]
    flow = cl.flow(phi, 1, t_end=t[-1])
    ends = np.array([(3, x[round(3 / h)]), (3, flow.at(3).item())])
    traces = [
        Trace("flow", np.c_[t, flow.at(t)]),
        Trace("explicit", np.c_[h * np.arange(len(x)), x]),
        Trace("curve", ends, label="the gap"),
        Trace("marked point", ends),
    ]
    gap = f"The gap at t = 3 is {ends[1, 1] - ends[0, 1]:.2g}."
    lines = [Line("explicit", "Explicit", "explicit", message=gap), Line("flow", "Flow", "flow")]
    axes = chart_axes("x against time", ("t = nh", -0.1, 4.5), ("x", 0.15, 1.03))
    return Picture([Panel(axes, traces, "The iterates run a little below the flow.")], lines)


@cache
def _bowl() -> cl.Objective:
    x1, x2 = sp.symbols("x1:3")
    return cl.objective(x1**4 / 4 + x2**2 / 2)


@cache
def _journey() -> tuple[cl.Objective, Flow]:
    return _bowl(), cl.flow(_bowl(), _START, t_end=_END)


@cache
def _heats() -> list[tuple[cl.Objective, Flow, Backdrop]]:
    heats: list[tuple[cl.Objective, Flow, Backdrop]] = []
    for title, phi in ("Parabola", cl.power(2)), ("Flat floor", cl.power(8)):
        view = (-1.1, 1.1), (-0.15, 1.2)
        graph = Graph(phi=phi, name=title, title=title, limits=view, labels=("x", "φ"))
        heats.append((phi, cl.flow(phi, 1, t_end=_HEAT_END), graph))
    valley = cl.gallery.bowl(30)
    ground = replace(contours(valley, ((-3, 3), (-2.2, 2.2))), title="Narrow valley")
    return [*heats, (valley, cl.flow(valley, (-2.5, 1.5), t_end=_HEAT_END), ground)]


# Only copies of the lesson's first edition use what follows.


shrink = TryThis(
    """
    With [$h = 1$](whole) the iterates zigzag across the valley. With [$h = 0.3$](third) they keep
    close to the wide band, but their gradient still lags behind. With
    [$h = 0.03$](tiny) you can hardly tell the two apart in any plot. The band itself never
    moves.
    """,
    whole=dict(h=1),
    third=dict(h=0.3),
    tiny=dict(h=0.03),
)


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
