"""Lesson 5, Quadratics: its questions and hints, then its figures."""

from typing import Any

import numpy as np

import curvlab as cl
from curvlab.course.backdrops import chart_axes, contours
from curvlab.course.verdicts import not_converged
from curvlab.objectives.stops import linear_stops
from curvlab.pictures.model import Line, Panel, Picture, Trace
from curvlab.questions import RIGHT, Challenge, Choice, Code, Formula, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = ["steps_against_h", "two_factors"]

shapes = TryThis(
    """
    In a [round bowl](round) the gradient points straight at the minimiser, and one step is enough.
    With [$K = 3$](oval) a zigzag appears. With [$K = 30$](narrow) most of the effort goes into
    crossing the valley, and little into moving along it. The start matters too. With
    [$K = 1000$](lucky) this one is lucky: its steps go almost straight across the valley, and then
    along it. From [nearer the middle](unlucky), 1,000 are not enough.
    """,
    round=dict(phi=cl.gallery.bowl(1)),
    oval=dict(phi=cl.gallery.bowl(3)),
    narrow=dict(phi=cl.gallery.bowl(30), max_iter=150),
    lucky=dict(phi=cl.gallery.bowl(1000)),
    unlucky=dict(phi=cl.gallery.bowl(1000), x0=(-2.7, -1.56), max_iter=1000),
)

compromise = Formula(
    r"For any $K$, which $\lambda$ makes the larger of the two factors, in size, the smallest?",
    answer="2/(K+1)",
    symbols={"K": (1.5, 50)},
    mistakes={
        "1/K": "That wipes out $x_2$, but a longer step would do more for $x_1$.",
        "(1+1/K)/2": "That is half way between the two wishes, but the steep factor grows faster.",
        "2/K": r"There $1 - \lambda K = -1$, so $x_2$ does not shrink at all.",
        "2/5": "That is right for $K = 4$. Now find it in terms of $K$.",
    },
    hints=[r"The two curves cross where $1 - \lambda = \lambda K - 1$."],
    solution=r"""
    $\lambda = 2/(K+1)$. Any shorter step is worse for $x_1$, and any longer one for $x_2$.
    """,
)

shrink = Formula(
    r"Take that step from $(K, 1)$. You land on $(rK, -r)$ for some number $r$. What is $r$?",
    answer="(K-1)/(K+1)",
    symbols={"K": (1.5, 50)},
    mistakes={
        "2/(K+1)": "That is the step length. Now take the step.",
        "1-1/K": r"That comes from $\lambda = 1/K$. Use $\lambda = 2/(K+1)$.",
        "((K-1)/(K+1))^2": r"That is the factor for $\varphi$, which is quadratic in $x$.",
    },
    hints=[r"The first coordinate becomes $K - \lambda K$."],
    solution=r"""
    $r = 1 - \lambda = (K-1)/(K+1)$, and the second coordinate is $1 - \lambda K = -r$. The new
    point is the old one, mirrored and shrunk. So the next step does the same, and so on for ever.
    """,
)

count = Number(
    """
    Every further step shrinks the distance by the same $r$. With $K = 100$, how many steps bring
    you a million times closer to the minimiser?
    """,
    answer=691,
    tolerance=0.02,
    mistakes={
        345: r"That shrinks $\varphi$ a millionfold. The distance goes with $r$, not $r^2$.",
        1375: "That uses $r = 0.99$. Here $r = 99/101$.",
        300: "Use the same base for both logarithms.",
    },
    hints=[r"Solve $r^n = 10^{-6}$ by taking logarithms."],
    solution=r"""
    $n = \ln 10^6/\ln(101/99) \approx 691$. For large $K$, $\ln(1/r) \approx 2/K$, so every digit
    costs about $1.15K$ steps.
    """,
)


def _not_direct(lab: Any) -> str | None:
    if lab.phi.recipe != _VALLEY.recipe or "explicit" not in lab.runs or lab.h != 1:
        return "Keep $K = 100$ and $h = 1$. **Set up the lab** restores them."
    if np.hypot(*lab.x0) < 1:
        return "Start at least 1 away from the minimiser."
    run = lab.runs["explicit"]
    if len(run.steps) > 1 and all(lab.x0):  # on an axis it does, and something else is off
        return "That takes more than one step: the first does not point straight at the minimiser."
    return not_converged(run, within=1)


_VALLEY, _FLOOR = cl.gallery.bowl(100, 0), ((-0.2, 2.2), (-0.12, 0.12))

direct = Challenge(
    """
    Now find a best start: one at least 1 away from the minimiser, from which a single step is
    enough.
    """,
    start=dict(
        phi=_VALLEY,
        x0=(2, 0.02),
        h=1,
        p=2,
        tol=1e-8,
        max_iter=1000,
        view=_FLOOR,
        estimate="exact",
        methods=["explicit"],
    ),
    diagnose=_not_direct,
    answer=dict(x0=(2, 0)),
    mistakes={
        "more than one step": dict(x0=(2, 2)),
        "at least 1 away": dict(x0=(0, 0)),
        "restores them": dict(condition=1),
    },
    hints=["The gradient $Ax$ must be parallel to $x$. What are such vectors called?"],
    solution="""
    Any eigenvector of $A$, such as $(2, 0)$ or $(0, 2)$. Notice how close the best start $(2, 0)$
    lies to the worst, $(2, 0.02)$: nobody could count on such luck.
    """,
)

shorter = Choice(
    """
    From the worst start with $K = 100$, Explicit needs 973 steps. With $h = 0.9$ every step
    stops 10% short of the lowest point on its line. How many steps will it need?
    """,
    options={
        Option("About 1,080: 10% more", id="8ab578d2"): """
            That assumes the same zigzag with shorter legs. Does it survive?""",
        Option("About 980: 1% more", id="616a6110"): """
            Each step does gain 99% of what it could. But where does it end?""",
        Option("Fewer than 400", id="474a5e83"): RIGHT,
        Option("It no longer converges", id="29b09504"): r"""
            Every step with $0 < h < 2$ lowers $\varphi$.""",
    },
    hints=["The zigzag repeats because each step lands on a mirror image of its start. Will this?"],
    solution="""
    Typically between 100 and 300. A step that stops short misses the mirror image of its start.
    The next ones miss by more, and the method escapes from its two directions.
    """,
    reveal=dict(h=0.9, x0=(2, 0.02), metric="gradient", max_iter=1000),
)

_FIRST_STEPS = dict(metric="step", max_iter=1000, zoom={"history": ((-5, 200), (0.005, 1.5))})

lengths = TryThis(
    r"""
    [With $h = 1$](locked) the step lengths are stuck at $2/101$.
    [With $h = 0.9$](loose) they wander, and some are over ten times as long. Each of those cuts
    the [distance to the minimiser](distance).
    """,
    locked=dict(h=1, x0=(2, 0.02), **_FIRST_STEPS),
    loose=dict(h=0.9, x0=(2, 0.02), **_FIRST_STEPS),
    distance=dict(h=0.9, x0=(2, 0.02), metric="distance", max_iter=400),
)


def cauchy_step(A: Any, b: Any, x: Any) -> Any:
    g = A @ x - b
    return x - (g @ g) / (g @ A @ g) * g


def _length_only(A: Any, b: Any, x: Any) -> Any:
    g = A @ x - b
    return (g @ g) / (g @ A @ g)


_A, _X = np.array([[2.0, 1], [1, 5]]), np.array([3.0, -1])

step = Code(
    r"""
    Finish `my_step` so that it returns the next iterate of Explicit, with $h = 1$, on
    $\frac12 x^\top Ax - b^\top x$.
    """,
    answer=cauchy_step,
    cases={
        "a case with $b = 0$": lambda step: step(_A, np.zeros(2), _X),
        "a case with $b = (1, 2)$": lambda step: step(_A, np.array([1.0, 2]), _X),
    },
    mistakes={
        lambda A, b, x: cauchy_step(A, 0 * b, x): "The gradient is $Ax - b$.",
        lambda A, b, x: cauchy_step(A, -b, x): "Look at the sign of $b$: the gradient is $Ax - b$.",
        lambda A, b, x: 2 * x - cauchy_step(A, b, x): "That goes uphill.",
        _length_only: "That is the step length. Now take the step.",
        lambda A, b, x: np.linalg.solve(A, b): "That is the minimiser. Take just one step.",
    },
    hints=["Compute `g = A @ x - b`, then the step length, then the new point."],
    solution="It needs only products of $A$ with vectors, and never solves a system.",
)


# Figures


_BOWL = cl.gallery.bowl(4, 0)


def two_factors() -> SliderFigure:
    """One step on ½(x₁² + 4x₂²) from (4, 1), and what it does to each coordinate."""
    return SliderFigure("λ", "step length", linear_stops(0, 1, 0.01), 0.15, factors_picture)


def factors_picture(lam: float) -> Picture:
    """The step with the level curve that it lands on, beside |1 − λ| and |1 − λK|."""
    start, eigenvalues = np.array([4.0, 1.0]), np.array([1, 4])
    factors = 1 - lam * eigenvalues
    landing, turn = factors * start, np.linspace(0, 2 * np.pi, 181)
    height, gradient = float(_BOWL(landing)), _BOWL.gradient(landing)
    downhill = -gradient / np.hypot(*gradient)
    valley = contours(_BOWL, ((-1, 5), (-3.2, 2.4)), "One step, with K = 4")
    level = np.sqrt(2 * height / eigenvalues) * np.c_[np.cos(turn), np.sin(turn)]
    move = [
        Trace("guide", np.array([start, (-1, -4)])),
        Trace("curve", level, label="level curve"),
        Trace("explicit", np.array([start, landing])),
        Trace("marked line", np.array([landing, landing + 1.2 * downhill]), label="next direction"),
        Trace("marked point", start[None], label="(K, 1)"),
        Trace("minimiser", np.zeros((1, 2))),
    ]
    chart = chart_axes("The two factors", ("λ", 0, 1), ("size of the factor", 0, 1.6))
    sizes = [
        Trace("marked region", np.array([(0, 1), (1, 1), (1, 2), (0, 2), (0, 1)]), label="grows"),
        Trace("guide", np.array([(lam, 0), (lam, 2)])),
        Trace("rule0", np.array([(0, 1), (1, 0)]), label="|1 − λ|"),
        Trace("rule1", np.array([(0, 1), (1 / 4, 0), (1, 3)]), label="|1 − λK|"),
        Trace("point", np.c_[[lam, lam], np.abs(factors)]),
    ]
    lines = [
        Line("gentle", "Gentle x₁", "rule0", message=f"is multiplied by {_signed(factors[0])}"),
        Line("steep", "Steep x₂", "rule1", message=f"is multiplied by {_signed(factors[1])}"),
        Line("height", "Height", "curve", message=f"φ goes from 10 to {height:.2f}"),
    ]
    panels = [
        Panel(valley, move, "A step down the gradient, and the level curve on which it lands."),
        Panel(chart, sizes, "One factor vanishes at λ = 1/K, and the other at λ = 1."),
    ]
    return Picture(panels, lines)


def _signed(number: float) -> str:
    return f"{number:.2f}".replace("-", "−")


_H = np.array(linear_stops(0.1, 1.9, 0.02))


def steps_against_h() -> SliderFigure:
    """The steps that the explicit method needs on a quadratic, from Cauchy's worst start."""
    return SliderFigure("K", "condition number", (2, 5, 10, 20, 50, 100), 100, steps_picture)


def steps_picture(condition: float) -> Picture:
    """One run for each h, from (2, 2/K) until |∇φ| ≤ 1e-8."""
    start = (2, 2 / condition)
    steps = cl.descend_many(
        cl.gallery.bowl(condition, 0), start, cl.Curvature(_H), max_iter=2000
    ).iterations
    cauchy, shorter = steps[_H == 1][0], np.median(steps[(_H >= 0.7) & (_H < 1)])
    backdrop = chart_axes(
        "Steps until |g| ≤ 10⁻⁸", ("step size h", 0, 2), ("steps", 10, 2000), log="y"
    )
    traces = [Trace("explicit", np.c_[_H, steps]), Trace("point", np.array([[1.0, cauchy]]))]
    typical = f"The median for 0.7 ≤ h < 1 is {shorter:.0f} steps."
    lines = [
        Line("explicit", "Explicit", "explicit", message=typical),
        Line("cauchy", "h = 1", "point", message=f"{cauchy} steps."),
    ]
    return Picture([Panel(backdrop, traces, "The number of steps for each h.")], lines)


# No longer in the lesson, but students' saved copies ask for these.


angle = Choice(
    "Each step ends at the lowest point of its line. At what angle does the next one set off?",
    options={
        Option("It gets sharper as $K$ grows", id="1cff9ca4"): """
            The steps get shorter, but look at the corners.""",
        Option("Always a right angle", id="09505032"): RIGHT,
        Option("It depends on the start", id="c33ee529"): r"""
            From any start, what is $q'(\lambda)$ at the lowest point?""",
    },
    hints=[r"By the chain rule, $q'(\lambda_n) = -\langle g_{n+1}, g_n\rangle$."],
    solution=r"""
    At the lowest point $q' = 0$, so $\langle g_{n+1}, g_n\rangle = 0$. In the plane that leaves
    just two directions, which the method must take in turn, wherever the minimiser lies.
    """,
)
