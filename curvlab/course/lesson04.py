"""Lesson 4, The exponent p: its questions and hints, then its figures."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from IPython.display import Markdown

import curvlab as cl
from curvlab._util.lanes import Array
from curvlab.course.backdrops import chart_axes
from curvlab.course.verdicts import lab_says
from curvlab.objectives.stops import linear_stops
from curvlab.pictures.model import Backdrop, Ground, Line, Panel, Picture, Trace
from curvlab.questions import RIGHT, Challenge, Choice, Formula, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = ["arrivals", "cobweb", "three_rates"]

bend = TryThis(
    """
    With [$p = 2$](two) every digit costs the same: *linear* convergence. With [$p = 3$](three)
    each costs more than the last: *sublinear*. With [$p = 1.5$](less) or [$p = 1$](one) they come
    ever faster: *superlinear*.
    """,
    two=dict(p=2, x0=1),
    three=dict(p=3, x0=1),
    less=dict(p=1.5, x0=1),
    one=dict(p=1, x0=1),
)

arrival = Number(
    "On $x^4$ from 1 we have $|g_0| = 4$. When does the flow arrive if $p = 1.75$?",
    answer=4 * 2**0.5,
    mistakes={
        4: "That is the time for $p = 1$ and for $p = 1.5$, but it does depend on $p$.",
        5.62: "That is the time at which $|g| = 10^{-8}$. Reaching 0 takes a little longer.",
        2**0.5: "That is $|g_0|^{2-p}$, the amount to be used up. At what rate does it go?",
        2**0.5 / 4: "Divide by the rate $2 - p$, rather than multiplying.",
    },
    hints=["Set $|g(t)| = 0$ in the last formula, and solve for $t$."],
    solution=r"""
    $T = |g_0|^{2-p}/(2-p) = 4^{1/4}/0.25 \approx 5.66$. As $p$ rises to 2, the arrival time grows
    without bound.
    """,
)

slow = Choice(
    r"""
    With $p = 3$ the flow reaches $|g| = 10^{-3}$ at about $t = 1000$. When does it reach
    $|g| = 10^{-6}$?
    """,
    options={
        Option("At about 2,000", id="d7c61e3c"): """
            Twice the digits in twice the time is the rule for $p = 2$.""",
        Option("At about a million", id="5291391c"): RIGHT,
        Option("At about a billion", id="10b6d1bd"): """
            The power in the law is $2 - p$, which is $-1$ here, not $-3$.""",
    },
    hints=["For $p = 3$ the law reads $1/|g| = 1/|g_0| + t$."],
    solution=r"""
    $|g| \approx 1/t$, so each digit takes ten times as long as the last. With $p = 2$ the flow is
    there by $t = 16$.
    """,
)

order = Choice(
    "Go by the recurrence: what is the order on $x^2$ with $p = 1$?",
    options={
        Option("1", id="6b86b273"): "Order 1 gains digits at a steady pace, as $p = 2$ does.",
        Option("1.5", id="9f29a130"): """
            That is the order for $p = 1.5$. Which term rules the denominator when $p = 1$?""",
        Option("2", id="d4735e3a"): RIGHT,
        Option("It arrives exactly, as the flow does", id="5fbc102b"): """
            The recurrence never takes $|g|$ right to 0.""",
    },
    hints=["With $p = h = 1$ the recurrence is $|g_{n+1}| = |g_n|^2/(1 + |g_n|)$."],
    solution=r"""
    For small $|g_n|$ the 1 in the denominator is negligible, and
    $|g_{n+1}| \approx |g_n|^{3-p}/h$: the order is $3 - p = 2$.
    """,
)

eager = Choice(
    """
    With $p = 1.5$ the flow arrives, and the implicit method is superlinear. What does the explicit
    method do on $x^2$, with a cautious $h = 0.5$?
    """,
    options={
        Option("It converges superlinearly too", id="9fcc7d13"): """
            It keeps its starting speed all tick. Can it stop dead?""",
        Option("It converges, but only linearly", id="38a462a0"): """
            That needs a steady share off $x$. This share grows.""",
        Option("It comes close, and never settles", id="40c4e14d"): RIGHT,
        Option("It flies off to infinity", id="99cc3191"): """
            Far out the gradient is large, and $p < 2$ shortens the step.""",
    },
    hints=[r"A step takes off the share $h/\sqrt{2|x|}$ of $x$. What if $x$ is tiny?"],
    solution="It hops from side to side for ever.",
)

regions = TryThis(
    r"""
    Cross the border at $p = 3$. The explicit method creeps in at [$h = 1.3$](inside), cycles
    at [$1.5$](border) and diverges at [$1.6$](outside). [Below $p = 2$](below) it is thrown about.
    """,
    inside=dict(h=1.3, p=3, x0=1),
    border=dict(h=1.5, p=3, x0=1),
    outside=dict(h=1.6, p=3, x0=1),
    below=dict(h=1, p=1.5, x0=1),
)

units = Number(
    r"""
    A run with $p = 3$ and $h = 1$ goes well. Now multiply $\varphi$ by 10. Which $h$ gives the same
    iterates as before?
    """,
    answer=0.1,
    mistakes={
        1: r"That holds for $p = 2$. The tens cancel in $g/\kappa$, but not in $|g|^{p-2}$.",
        10: "The factor $|g|^{p-2}$ has grown tenfold, and $h$ must undo that.",
        0.01: r"One factor of ten cancels against $\kappa$.",
    },
    hints=[r"The move is $h\,|g|^{p-2}$ times $g/\kappa$. Which of these notices?"],
    solution=r"Multiplying $\varphi$ by $c$ acts like multiplying $h$ by $c^{p-2}$, so $h = 0.1$.",
)


def _not_thrown_out(lab: Any) -> str | None:
    if lab.phi.recipe != ("power", {"a": 4}) or "explicit" not in lab.runs:
        return "Use the explicit method on $x^4$."
    if (lab.h, lab.p) != (0.1, 3):
        return "**Set up the lab** gives $h = 0.1$ and $p = 3$. Then change only the start."
    run = lab.runs["explicit"]
    if run.status == "diverged":
        return None
    if (theta := lab.h * run.grad_norm[0] / 3) > 2:
        return lab_says(run)
    return rf"From there $\theta = {theta:.3g}$, and the run does not diverge."


far = Challenge(
    """
    A step as cautious as $h = 0.1$ looks safe. Set up the lab with it and $p = 3$, and type a start
    from which the explicit method diverges.
    """,
    start=dict(
        phi=cl.power(4),
        x0=1,
        h=0.1,
        p=3,
        tol=1e-8,
        max_iter=200,
        estimate="exact",
        methods=["explicit", "implicit"],
    ),
    diagnose=_not_thrown_out,
    answer=dict(x0=2.5),
    mistakes={"does not diverge": dict(x0=2), "only the start": dict(h=2)},
    hints=[r"Here $\theta = 0.1 \cdot 4|x_0|^3/3$, and you need $\theta > 2$."],
    solution=r"""
    Any $|x_0| > 15^{1/3} \approx 2.47$ will do, and a smaller $h$ only moves that point further
    out. For $p > 2$, how small $h$ must be depends on the start.
    """,
)

cycle = Formula(
    r"""
    On $x^2$ with $p = 1.5$, the explicit iterates end up hopping between two points $\pm r$. Find
    $r$ in terms of $h$.
    """,
    answer="h^2/8",
    symbols={"h": (0.2, 3)},
    mistakes={
        "h^2/4": "That is the size of the gradient there, which is $2r$.",
        "h^2/2": r"There $\theta_n = 1$, and the step lands on 0. A hop needs $\theta_n = 2$.",
        "h/8": "That fits $h = 1$, but try $h = 2$ in the lab. There is a square root to undo.",
    },
    hints=[r"A step from $r$ to $-r$ has $\theta_n = 2$.", r"Here $\theta_n = h/\sqrt{2r}$."],
    solution=r"""
    $h/\sqrt{2r} = 2$ gives $r = h^2/8$, which is $0.125$ for $h = 1$. Further out the iterates
    shrink, and further in they grow. A smaller $h$ tightens the cycle but does not remove it.
    """,
    reveal=dict(h=2, p=1.5, x0=1),
)

hops = TryThis(
    """
    Test your formula with [$h = 1$](one) and [$h = 0.5$](half). Only a
    [direct hit](hit) escapes: [move its start](miss) a little, and it hops for ever.
    """,
    one=dict(h=1, p=1.5, x0=1),
    half=dict(h=0.5, p=1.5, x0=1),
    hit=dict(h=2, p=1, x0=1),
    miss=dict(h=2, p=1, x0=1.2),
)


# Figures


_END = 8
_STARTS = (2, 1.5, 1, 0.5)


@dataclass(frozen=True, kw_only=True)
class _Trough(Backdrop):
    """Time along a valley whose floor is x = 0, in the colours of the other landscapes."""

    def ground(self) -> Ground:
        x = np.abs(np.linspace(*self.limits[1], 129))
        return Ground(self.limits, height=0.8 * np.c_[x, x] / x.max())


def arrivals() -> SliderFigure:
    """The flow on x² from eight starts, for each exponent."""
    return SliderFigure("p", "exponent", linear_stops(1, 3, 0.1), 2, arrivals_picture)


def cobweb() -> SliderFigure:
    """Whether the explicit method's cycle on x⁴ attracts."""
    return SliderFigure("p", "exponent", linear_stops(1.5, 1.9, 0.01), 1.72, cobweb_picture)


def arrivals_picture(p: float) -> Picture:
    """One flow serves every start, since it passes through the nearer ones."""
    flow, t = cl.flow(cl.power(2), _STARTS[0], p=p, t_end=2 * _END), np.linspace(0, _END, 321)
    whole, traces = flow.at(t)[:, 0], []
    for start in _STARTS:
        x = flow.at(t + np.interp(-start, -whole, t))[:, 0]
        traces += [Trace("flow", np.c_[t, side * x]) for side in (1, -1)]
        traces += [Trace("curve", np.c_[t, side * x]) for side in (1, -1)]
        traces.append(Trace("point", np.array([[0, start], [0, -start]])))
    message = f"From x = 2 it is still {whole[-1]:.2g} away at t = {_END}."
    if p < 2 and (arrival := (2 * _STARTS[0]) ** (2 - p) / (2 - p)) < _END:
        traces.append(Trace("minimiser", np.array([[arrival, 0]]), label="the last one arrives"))
        message = "It lands exactly on the minimiser, and rests there."
    backdrop = _Trough(
        grid=False,
        name="time",
        limits=((-0.2, _END), (-2.2, 2.2)),
        labels=("t", "x"),
        title="The flow on x², from eight starts",
    )
    history = chart_axes(
        "Size of the gradient, from x = 2", ("t", -0.2, _END), ("|g|", 1e-4, 10), log="y"
    )
    panels = [
        Panel(backdrop, traces, "Eight curves funnel into x = 0."),
        Panel(history, [Trace("flow", np.c_[t, 2 * np.abs(whole)])], "Straight only for p = 2."),
    ]
    return Picture(panels, [Line("flow", "Flow", "flow", message=message)], large=1)


def cobweb_picture(p: float) -> Picture:
    """Each distance against the one before, with the h that puts the cycle at ±1."""
    h, now = 6 * 4 ** (2 - p), np.linspace(0.02, 2.5, 497)
    following = now * np.abs(1 - 2 * now ** (3 * (p - 2)))
    sizes = np.abs(cl.descend(cl.power(4), 1.3, cl.Curvature(h, p), max_iter=24).x[:, 0])
    twice = np.repeat(sizes, 2)
    traces = [
        Trace("guide", np.array([[0, 0], [2.5, 2.5]]), label="no change"),
        Trace("curve", np.c_[now, following], label="one step"),
        Trace("explicit", np.c_[twice[:-1], twice[1:]]),
        Trace("point", np.ones((1, 2)), label="the cycle"),
    ]
    backdrop = chart_axes(
        "On x⁴: each distance from 0, against the one before",
        ("|xₙ| ÷ r", 0.2, 2),
        ("|xₙ₊₁| ÷ r", 0.3, 1.6),
    )
    slope = f"At the cycle, the curve's slope is {1 - 6 * (2 - p):.2f}."
    panel = Panel(backdrop, traces, "A path winds round the point where curve and diagonal cross.")
    return Picture([panel], [Line("explicit", "Explicit", "explicit", message=slope)])


# Only copies of the lesson's first edition use what follows.


_EXPONENTS = (1, 2, 3)


def three_rates() -> Markdown:
    """|∇φ| over the first implicit steps on x² from 1, with h = 1 and p = 1, 2 and 3."""
    rows = [["step n", *(f"p = {p}" for p in _EXPONENTS)], ["--:"] * (1 + len(_EXPONENTS))]
    for n, sizes in enumerate(zip(*map(gradient_sizes, _EXPONENTS), strict=True)):
        rows.append([str(n), *(f"{size:.10f}" for size in sizes)])
    return Markdown("\n".join(f"| {' | '.join(row)} |" for row in rows))


def gradient_sizes(p: float) -> Array:
    """One column of the table."""
    return cl.descend(cl.power(2), 1, cl.Curvature(1, p), "implicit", max_iter=7, tol=0).grad_norm
