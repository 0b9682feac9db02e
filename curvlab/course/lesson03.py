"""Lesson 3, Explicit and implicit: its questions and hints, then its figures."""

from functools import cache
from typing import Any

import numpy as np
import sympy as sp

import curvlab as cl
from curvlab._util.lanes import Array
from curvlab.course.backdrops import chart_axes, contours, graph_of
from curvlab.course.verdicts import lab_says
from curvlab.methods.results import Run
from curvlab.objectives.stops import FINE, MEDIUM, log_stops
from curvlab.pictures.model import Line, Panel, Picture, Trace
from curvlab.questions import RIGHT, Challenge, Choice, Code, Formula, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = ["leash", "resolvent", "two_landings"]

_FROM_ONE = dict(a=4, x0=1, max_iter=40, t_end=60)

endless = Choice(
    "With $h$ at a million, the explicit step lands far off the map. Where does the implicit one?",
    options={
        Option("Far off the map too", id="f5282bb5"): r"""
            Then $\lambda$ times the slope there would be vaster still.""",
        Option("On the valley floor, just ahead", id="e626b617"): """
            The floor slopes too, and that slope is multiplied.""",
        Option("Almost on the minimiser", id="a9609856"): RIGHT,
        Option("Back at the start", id="34827016"): """
            A move of zero needs a slope of zero where it lands.""",
    },
    hints=[r"The move is $\lambda$ times the slope at its end. What if $\lambda$ is huge?"],
    solution=r"A modest move divided by a huge $\lambda$ leaves almost no slope where it lands.",
)

stages = TryThis(
    """
    The explicit method [creeps in](creep) from one side at $h = 1$, [lands at once](land) at
    $h = 3$, [overshoots but recovers](over) at $h = 5$, [cycles](stuck) at $h = 6$
    and [diverges](wild) at $h = 7$. The implicit method is happy even at [$h = 20$](huge).
    """,
    creep=dict(h=1, **_FROM_ONE),
    land=dict(h=3, **_FROM_ONE),
    over=dict(h=5, **_FROM_ONE),
    stuck=dict(h=6, **_FROM_ONE),
    wild=dict(h=7, **_FROM_ONE),
    huge=dict(h=20, **_FROM_ONE),
)

closer = Choice(
    "With $h = 7$ the explicit method diverges from $x_0 = 1$. What if it starts from $0.01$?",
    options={
        Option("It converges, since the slope there is tiny", id="ca8a5be6"): r"""
            That would save a fixed step. Here the curvature is tiny too, so $\lambda_n$ is huge.
            """,
        Option(r"It cycles between $\pm 0.01$", id="9091d816"): """
            That needs a factor of exactly $-1$ at each step.""",
        Option("It diverges all the same", id="ff99944f"): RIGHT,
    },
    hints=[r"Write out $x_1 = x_0 - h\,\varphi'(x_0)/\varphi''(x_0)$ for $x^4$."],
    solution="Every step multiplies $x$ by $1 - 7/3 = -4/3$, wherever it is.",
    reveal=dict(a=4, h=7, x0=0.01, max_iter=60, t_end=150),
)


def _not_alternating(lab: Any) -> str | None:
    if lab.phi.recipe != ("power", {"a": 5}) or "explicit" not in lab.runs or not any(lab.x0):
        return "Use $|x|^5$, from a start other than 0. **Set up the lab** does that."
    run = lab.runs["explicit"]
    if run.status == "cycling":
        return None
    growth = abs(run.x[-1, 0] / run.x[0, 0]) - 1
    if growth < -1e-12 and run.status in ("converged", "max_iter"):
        return r"The iterates still shrink, so $\theta$ is below 2."
    if growth > 1e-12 and run.status != "converged":
        return r"Now they grow, so $\theta$ is above 2."
    return lab_says(run)


alternate = Challenge(
    "Set up the lab on $|x|^5$, and make the explicit method cycle. Work out $h$ before you drag.",
    start=dict(
        phi=cl.power(5),
        x0=1,
        h=1,
        p=2,
        tol=1e-8,
        max_iter=40,
        t_end=60,
        estimate="exact",
        methods=["explicit", "implicit"],
    ),
    diagnose=_not_alternating,
    answer=dict(h=8),
    mistakes={"still shrink": dict(h=6), "they grow": dict(h=10), "other than 0": dict(x0=0)},
    hints=[r"You need $1 - \theta = -1$."],
    solution=r"""
    $\theta = h/4 = 2$, so $h = 8$. The flatter the floor, the more the parabola underestimates
    the distance to go, and the more room there is for $h$.
    """,
)

square = Formula(
    r"""
    On $\varphi(x) = x^2$ the step length is $\lambda_n = h/2$. By what factor
    does an implicit step multiply $x$?
    """,
    answer="1/(1+h)",
    symbols={"h": (0.1, 5)},
    mistakes={
        "1-h": "That is the explicit step. Take the gradient at $x_{n+1}$.",
        "1/(1-h)": "Look at the sign when you bring $x_{n+1}$ to the left.",
        "1/(1+h/2)": "The gradient is $2x_{n+1}$, and its 2 cancels the half.",
        "1+h": "That is $x_n/x_{n+1}$. Turn it over.",
    },
    hints=[r"The equation reads $x_{n+1} = x_n - h\,x_{n+1}$."],
    solution="""
    The factor is $1/(1+h)$. It lies between 0 and 1 for every $h > 0$, whereas the explicit factor
    $1 - h$ drops below $-1$ as soon as $h > 2$.
    """,
)

halve = Number(
    r"""
    On $x^4$ from $x_0 = 1$, which $h$ makes the implicit step land on $\frac12$? Calculate it, then
    check with the slider.
    """,
    answer=12,
    mistakes={
        1.5: r"That is right for the explicit step. Take the slope at $\frac12$, not at 1.",
        1: r"That is $\lambda$. Now use $\lambda = h/\varphi''(1)$.",
        3: "Only the gradient is taken at the landing point. The curvature is taken at the start.",
    },
    hints=[
        r"Solve $\frac12 + \lambda\,\varphi'(\frac12) = 1$ for $\lambda$.",
        r"$\lambda = h/12$.",
    ],
    solution=r"""
    $\varphi'(\frac12) = \frac12$, so $\lambda = 1$ and $h = 12$. The same $h$ would throw the
    explicit method to $-3$.
    """,
)

race = TryThis(
    """
    On $x^4$ with [$h = 1$](one) the explicit method wins, by 17 steps to 33. With
    [$h = 20$](twenty) the implicit method needs only 9, and still more gradients. It earns its keep
    in a [narrow valley](valley), with 8 steps. At this $h$ the explicit method diverges, and
    [with $h = 1$](zigzag) zigzags for over 100.
    """,
    one=dict(phi=cl.power(4), h=1, t_end=60),
    twenty=dict(phi=cl.power(4), h=20, t_end=60),
    valley=dict(phi=cl.gallery.bowl(30), h=20),
    zigzag=dict(phi=cl.gallery.bowl(30), h=1, max_iter=150),
)

catch = Choice(
    "Why not take implicit steps with $h = 10^{12}$, and finish in one or two?",
    options={
        Option("The step would overshoot", id="2d7724e6"): """
            Remember the crossing: it never passes 0.""",
        Option("That one step is as hard as the whole problem", id="4ff870c4"): RIGHT,
        Option("Its guarantee needs a small $h$", id="8e501c57"): """
            That is the explicit method. This one takes any $h$.""",
    },
    hints=[r"What is left of $\varphi(y) + |y - x_n|^2/(2\lambda)$ when $\lambda$ is huge?"],
    solution=r"""
    The penalty fades away, and the step says "minimise $\varphi$". The work has moved inside the
    step. So compare methods by how often they evaluate $\varphi$ and its derivatives.
    """,
)


def implicit_step(A: Any, x: Any, lam: float) -> Any:
    return np.linalg.solve(np.eye(len(x)) + lam * A, x)


step = Code(
    r"""
    On $\varphi(x) = \frac12 x^\top Ax$ the gradient is $Ax$, so an implicit step is a linear
    system. Finish `my_step` so that it returns $x_{n+1}$, for $A$ of any size.
    """,
    answer=implicit_step,
    cases={
        "$x^2$ from 1": lambda step: step(np.array([[2.0]]), np.array([1.0]), 1.5),
        "a 2 by 2 matrix": lambda step: step(np.array([[2.0, 1], [1, 3]]), np.array([1.0, 2]), 4),
    },
    mistakes={
        lambda A, x, lam: x - lam * A @ x: "That is the explicit step.",
        lambda A, x, lam: x / (1 + lam * A): "`/` divides entry by entry. Solve a linear system.",
        lambda A, x, lam: implicit_step(A, x, -lam): r"Look at the sign of $\lambda A$.",
        lambda A, x, lam: np.linalg.solve(1 + lam * A, x): "`1 + A` adds 1 to *every* entry.",
    },
    hints=[r"$(I + \lambda A)\,x_{n+1} = x_n$.", "Use `np.eye` and `np.linalg.solve`."],
    solution=r"The resolvent is the matrix $(I + \lambda A)^{-1}$.",
)


# Figures


_SPAN = (-1.4, 1.4)
_START = np.array([-3, -1.25])
_VIEW = (-4.6, 1.2), (-2.4, 1.6)
_LONG = log_stops(0.2, 1000, MEDIUM)


def two_landings() -> SliderFigure:
    """One explicit and one implicit step across a valley, for modest h only."""
    return SliderFigure("h", "step size", log_stops(0.2, 2.5, FINE), 2, landings_picture)


def leash() -> SliderFigure:
    """The same steps for any h, with the disc in which the implicit one is the lowest point."""
    return SliderFigure("h", "step size", _LONG, 40, leash_picture)


def resolvent() -> SliderFigure:
    """One explicit and one implicit step on x⁴ from 1."""
    return SliderFigure("h", "step size", log_stops(0.2, 100, FINE), 2, resolvent_picture)


def landings_picture(h: float) -> Picture:
    """Each step runs parallel to the downhill arrow at one of its ends."""
    phi, run, traces, lines = _valley(), _implicit_step(h), [], []
    # An explicit run would drop a landing at which φ overflows.
    far, near = _START - run.steps[0] * phi.gradient(_START), run.x[1]
    for scheme, landing, guide in ("explicit", far, _START), ("implicit", near, near):
        traces.append(Trace(scheme, np.array([_START, landing])))
        traces.append(Trace("curve", _arrow(guide, -phi.gradient(guide))))
        height = f"{phi(landing):.3g}" if phi(landing) < 1e6 else "over a million"
        fate = f"φ goes from {run.value[0]:.3g} to {height}."
        lines.append(Line(scheme, scheme.capitalize(), scheme, message=fate))
    traces += [Trace("minimiser", np.zeros((1, 2))), Trace("point", _START[None], label="start")]
    return Picture([Panel(contours(phi, _VIEW), traces, "Two steps leave one point.")], lines)


def leash_picture(h: float) -> Picture:
    """The disc round the start that reaches to the implicit landing."""
    picture, landing = landings_picture(h), _implicit_step(h).x[1]
    (panel,), turn = picture.panels, np.linspace(0, 2 * np.pi, 181)
    rim = _START + np.linalg.norm(landing - _START) * np.c_[np.cos(turn), np.sin(turn)]
    traces = [
        Trace("marked region", rim, label="within reach"),
        Trace("marked line", _trail(), label="all the landings"),
        *panel.traces,
    ]
    description = "The implicit step lands on the lowest point of a disc round the start."
    return Picture([Panel(panel.backdrop, traces, description)], picture.lines)


def resolvent_picture(h: float) -> Picture:
    """Both steps lie on the line of height (1 − y)/λ."""
    phi, y = cl.power(4), np.linspace(*_SPAN, 281)
    explicit, implicit = (
        cl.descend(phi, 1, cl.Curvature(h), scheme, max_iter=1)
        for scheme in ("explicit", "implicit")
    )
    lam, far, near = explicit.steps[0], explicit.x[1, 0], implicit.x[1, 0]
    slope, values = explicit.grad_norm[0], phi(y[:, None])
    crossing = [
        Trace("curve", np.c_[y, phi.gradient(y[:, None])], label="φ′(y)"),
        Trace("threshold", np.c_[y, (1 - y) / lam], label="(1 − y)/λ"),
        Trace("guide", np.array([[1, 0], [1, slope], [far, slope]]), label="starting slope"),
        Trace("explicit", np.array([[far, slope], [far, 0]])),
        Trace("implicit", np.array([[near, implicit.grad_norm[1]], [near, 0]])),
        Trace("point", np.array([[1.0, 0]])),
    ]
    lowest = implicit.value[1] + (near - 1) ** 2 / (2 * lam)
    tethered = [
        Trace("threshold", np.c_[y, values + (y - 1) ** 2 / (2 * lam)], label="φ + penalty"),
        Trace("implicit", np.array([[near, lowest], [near, implicit.value[1]]])),
        Trace("point", np.array([[1.0, 1]])),
    ]
    slopes = chart_axes("The crossing", ("y", *_SPAN), ("slope", -2, 5))
    heights = graph_of(phi, "The same step, as a minimum", ("y", *_SPAN), ("height", -0.1, 2))
    panels = [
        Panel(slopes, crossing, "A falling line crosses the rising graph of the derivative once."),
        Panel(heights, tethered, "The implicit step minimises φ plus a penalty for moving."),
    ]
    lines = [
        Line(name, name.capitalize(), name, message=f"λ = {lam:.3g} takes 1 to {end:.3g}.")
        for name, end in (("explicit", far), ("implicit", near))
    ]
    return Picture(panels, lines)


def _arrow(tail: Array, direction: Array) -> Array:
    """An arrow of a fixed length, as one stroke."""
    along = 0.45 * direction / np.linalg.norm(direction)
    tip, across = tail + along, 0.16 * np.array([-along[1], along[0]])
    return np.array([tail, tip, tip - 0.3 * along + across, tip, tip - 0.3 * along - across])


def _implicit_step(h: float) -> Run:
    return cl.descend(_valley(), _START, cl.Curvature(h), "implicit", max_iter=1)


@cache
def _trail() -> Array:
    return np.array([_START, *(_implicit_step(h).x[1] for h in _LONG)])


@cache
def _valley() -> cl.Objective:
    """Convex and lowest at 0, with one gentle wall and one steep."""
    x1, x2 = sp.symbols("x1:3")
    across = 2 * x2 - x1 / 2
    return cl.objective(x1**2 / 10 + sp.exp(across) - across - 1)
