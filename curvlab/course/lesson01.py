"""Lesson 1, A step that knows the curvature: its questions and hints, then its figures."""

from typing import Any

import numpy as np

import curvlab as cl
from curvlab.course.backdrops import chart_axes, contours, graph_of
from curvlab.course.verdicts import not_converged
from curvlab.objectives.stops import linear_stops
from curvlab.pictures.model import Line, Panel, Picture, Trace
from curvlab.questions import RIGHT, Challenge, Choice, Code, Formula, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = ["model_along_the_gradient", "newton_parabola"]

_FORTY = dict(max_iter=40, t_end=40, metric="gradient")

luck = TryThis(
    r"""
    A [longer step](longer) helps a little, and then crawls too. At [$\lambda = 0.5$](bounce) the
    iterates bounce between the walls, and at [$0.7$](wild) they fly off. In between,
    [$\lambda = 0.25$](lucky) lands on the minimiser at once. That is luck:
    [start from 1.1](moved) and the crawl is back.
    """,
    longer=dict(lam=0.15, x0=1, **_FORTY),
    bounce=dict(lam=0.5, x0=1, **_FORTY),
    wild=dict(lam=0.7, x0=1, **_FORTY),
    lucky=dict(lam=0.25, x0=1, **_FORTY),
    moved=dict(lam=0.25, x0=1.1, **_FORTY),
)

crawl = Choice(
    r"""
    With $\lambda = 0.05$ it takes about 250 steps to get from $x = 1$ to $x = 0.1$. About how many
    does it take to get from 1 to $0.01$?
    """,
    options={
        Option("500", id="0604cd31"): """
            That would be so if every step took off the same share of $x$. Does it?""",
        Option("2,500", id="2b4e34ed"): """
            The moves shrink faster than that: they are proportional to $x^3$.""",
        Option("25,000", id="c7e66735"): RIGHT,
        Option("It never gets there", id="c89f0d5c"): """
            The slope vanishes only at 0, so it cannot settle anywhere else.""",
    },
    hints=[r"A step takes off the share $4\lambda x^2$ of $x$. Compare $x = 0.1$ with $x = 0.01$."],
    solution="""
    Ten times closer, a step removes a hundredth as large a fraction of $x$, so the next digit
    costs a hundred times as many steps. Even 2,500 only reach $x = 0.032$.
    """,
    reveal=dict(lam=0.05, x0=1, max_iter=2500, t_end=2500, metric="distance"),
)

ratio = Number(
    r"By what factor does each Newton step multiply the *slope* $\varphi'(x) = 4x^3$?",
    answer=8 / 27,
    mistakes={
        2 / 3: "That is the factor for $x$. The slope goes with $x^3$.",
        1 / 27: "A third is taken off $x$, so two thirds remain.",
        16 / 81: r"That is the factor for the height $\varphi = x^4$.",
        32 / 27: "The 4 is there before and after the step, so it cancels.",
    },
    hints=[r"Put $x_{n+1} = \frac23 x_n$ into $4x_{n+1}^3$, and divide by $4x_n^3$."],
    solution=r"$(2/3)^3 = 8/27 \approx 0.296$, at every step and from every start.",
)

shape = Choice(
    "On the logarithmic plot of the gradient, what will Newton's steps draw?",
    options={
        Option("A curve that flattens out", id="32dc45d4"): """
            Then each digit would cost more steps than the last.""",
        Option("A straight line", id="a6092e84"): RIGHT,
        Option("A curve that dives ever faster", id="86d8c865"): """
            Then the factor would have to shrink from step to step.""",
    },
    hints=["Multiplying by a constant adds a constant to the logarithm."],
    solution="The same factor at every step is the same drop at every step.",
)

compare = TryThis(
    r"""
    The explicit method's [step lengths](lengths) grow 2.25-fold each time, just as fast as the
    floor flattens. Go [back to the gradient](gradient), then try the flatter floor of
    [$x^8$](flat). On [$x^2$](parabola) the parabola fits perfectly, and one step is enough.
    """,
    lengths=dict(a=4, x0=1, metric="step"),
    gradient=dict(a=4, x0=1, metric="gradient"),
    flat=dict(a=8, x0=1, metric="gradient"),
    parabola=dict(a=2, x0=1, metric="gradient"),
)

factor = Formula(
    r"By what factor does Newton's step multiply $x$ on $\varphi(x) = x^a$, for $x > 0$?",
    answer="(a-2)/(a-1)",
    symbols={"a": (2.2, 8)},
    mistakes={
        "1/(a-1)": "That is the share that the step takes off. What remains?",
        "1-1/a": r"That comes from $\varphi/\varphi'$. We seek a zero of the *slope*.",
        "((a-2)/(a-1))^(a-1)": "That is the factor for the slope. The one for $x$ is simpler.",
    },
    hints=[
        r"Work out $\varphi'/\varphi''$.",
        "You should get $2/3$ for $a = 4$, and 0 for $a = 2$.",
    ],
    solution=r"""
    $\varphi'/\varphi'' = x/(a-1)$, so the factor is $1 - 1/(a-1)$. It does not depend on $x$,
    which is why the line is straight for every $a > 2$.
    """,
)

plane = Number(
    r"Take $\varphi = x_1^4 + x_2^2$ at the point $(1, 1)$. What is the step length $1/\kappa$?",
    answer=0.1,
    mistakes={
        10: r"That is the curvature $\kappa$. The step length is its reciprocal.",
        1 / 12: "That uses the curvature along $x_1$ alone, but $g$ has two components.",
        1 / 200: "That is one over the denominator. The numerator is $|g|^2$.",
        20**0.5 / 200: "The numerator is $|g|^2$, not $|g|$.",
    },
    hints=[
        "$g = (4, 2)$, and the Hessian is diagonal, with entries 12 and 2.",
        r"The denominator is $12 \cdot 4^2 + 2 \cdot 2^2$.",
    ],
    solution=r"""
    $\lambda = 20/200 = 0.1$. The curvature $\kappa = 10$ is an average of 12 and 2, weighted
    towards the axis along which the gradient mostly points.
    """,
)

uphill = Choice(
    r"""The bowl in the picture curves upwards everywhere. Step to the parabola's bottom. Can
    $\varphi$ be *higher* there than at the start?""",
    options={
        Option("No: it sets off downhill", id="59b4ad4d"): """
            It does set off downhill. But what tells it when to stop?""",
        Option("No: it goes to a lowest point", id="c6420263"): """
            Of the parabola. How far off does that fit the cut?""",
        Option("Yes", id="85a39ab3"): RIGHT,
    },
    hints=["What does the parabola look like where the cut is nearly straight?"],
    solution="""
    Drag the angle to 145. The cut is nearly straight there, so the parabola is far too wide, and
    the step climbs the opposite wall.
    """,
)

_HYPERBOLA = cl.objective("sqrt(1 + x^2)")


def _not_tamed(lab: Any) -> str | None:
    if lab.phi.recipe != _HYPERBOLA.recipe or "explicit" not in lab.runs or abs(lab.x0[0]) < 1.5:
        return "Keep the start at 1.5, or further out. **Set up the lab** puts it back."
    run = lab.runs["explicit"]
    first, last = abs(run.x[[0, -1], 0])
    if run.status != "converged" and last > first:
        return "The steps still overshoot, and land no lower than they began."
    if run.status == "max_iter" and last < first:
        return f"It has come closer, but the run is too short: it ends at step {len(run.steps)}."
    return not_converged(run, within=40)


tame = Challenge(
    "From the start 1.5, find an $h$ with which the run converges within its 40 steps.",
    start=dict(
        phi=_HYPERBOLA,
        x0=1.5,
        h=1,
        p=2,
        tol=1e-8,
        max_iter=40,
        view=(-4, 4),
        estimate="exact",
        methods=["explicit"],
    ),
    diagnose=_not_tamed,
    answer=dict(h=0.5),
    mistakes={"overshoot": dict(h=0.8), "too short": dict(h=0.1), "Keep the start": dict(x0=0.5)},
    hints=["A step multiplies $x$ by $1 - h(1 + x^2)$. At $x = 1.5$ that must stay above $-1$."],
    solution="""
    The first step gains ground if $3.25h < 2$, that is $h < 0.615$. Near 0 each step multiplies
    $x$ by about $1 - h$, so a very small $h$ is slow. With $h = 0.5$ it takes 25 steps.
    """,
)


def curvature_step(state: Any) -> Any:
    g, H = state.gradient, state.phi.hessian(state.x)
    return (g @ g) / (g @ H @ g)


def _first_answer(step: Any) -> Any:
    """What `step` returns on a quadratic, even if it is nothing that a run could use."""
    answers = []

    def listen(state: Any) -> float:
        answers.append(step(state))
        return 1.0

    cl.descend(cl.gallery.bowl(), (2, 1), listen, max_iter=1)
    return answers[0]


rule = Code(
    r"Finish `my_step` so that it returns the step length $1/\kappa$.",
    answer=curvature_step,
    cases={
        "$x^4$ from 1": lambda step: cl.descend(cl.power(4), 1, step, max_iter=3).steps,
        "a point in the plane": _first_answer,
        "a quadratic": lambda step: cl.descend(cl.gallery.bowl(), (2, 1), step, max_iter=3).steps,
    },
    mistakes={
        lambda state: state.curvature: "More curvature calls for a *shorter* step.",
        lambda state: 1 / (state.curvature * state.grad_norm): "The numerator is $|g|^2$.",
        lambda state: 1 / (state.curvature * state.grad_norm**2): "The numerator $|g|^2$ is lost.",
        lambda state: 1 / state.phi.hessian(state.x): """
            That is a matrix, and a step length is one number. Use `@`, since `*` and `/` work
            entry by entry.
            """,
    },
    hints=["In NumPy, `g @ g` is an inner product and `H @ g` is a matrix times a vector."],
    solution="The formula, symbol for symbol.",
)


# Figures


_RADIUS = 0.7


def newton_parabola() -> SliderFigure:
    """The parabola that fits x⁴ at a point, and the step to its bottom."""
    return SliderFigure("x", "where it fits", linear_stops(0.2, 1.2, 0.02), 1, parabola_picture)


def model_along_the_gradient() -> SliderFigure:
    """φ along the downhill line and its parabola, from points on a circle round the minimiser."""
    return SliderFigure("α", "angle", linear_stops(0, 360, 5), 40, line_picture)


def parabola_picture(x: float) -> Picture:
    """Newton's step from x."""
    phi, y = cl.power(4), np.linspace(-0.5, 1.4, 191)
    run = cl.descend(phi, x, cl.Curvature(), max_iter=1)
    kappa, landing = 1 / run.steps[0], run.x[1, 0]
    model = run.value[0] + run.grad_norm[0] * (y - x) + kappa * (y - x) ** 2 / 2
    traces = [
        Trace("threshold", np.c_[y, model]),
        Trace("guide", np.array([[landing, model.min()], [landing, run.value[1]]])),
        Trace("explicit", np.c_[run.x, run.value]),
        Trace("minimiser", np.zeros((1, 2))),
        Trace("point", np.array([[x, run.value[0]]]), label="x"),
    ]
    step = f"λ = {run.steps[0]:.3g}, from x = {x:g} to {landing:.3g}."
    lines = [
        Line("model", "Parabola", "threshold", message=f"Its curvature is {kappa:.3g}."),
        Line("explicit", "The step", "explicit", message=step),
    ]
    backdrop = graph_of(
        phi, "x⁴ and the parabola that fits it at x", ("x", -0.5, 1.4), ("φ", -0.25, 2.2)
    )
    return Picture([Panel(backdrop, traces, "A parabola touches the graph of x⁴.")], lines)


def line_picture(angle: float) -> Picture:
    """The step (2) from the point at `angle` degrees on the circle."""
    phi, turn = cl.gallery.log_sum_exp(), np.radians(angle)
    x = phi.minimisers[0] + _RADIUS * np.array([np.cos(turn), np.sin(turn)])
    run, lam = cl.descend(phi, x, cl.Curvature(), max_iter=1), np.linspace(0, 3.5, 351)
    ray, step = x - lam[:, None] * phi.gradient(x), run.steps[0]
    heights = phi(ray)
    model = run.value[0] - run.grad_norm[0] ** 2 * (lam - lam**2 / (2 * step))
    above = [
        Trace("curve", ray[[0, -1]], label="The cut"),
        Trace("explicit", run.x),
        Trace("minimiser", phi.minimisers),
        Trace("point", run.x[:1]),
    ]
    along = [
        Trace("guide", np.c_[[0, lam[-1]], run.value[[0, 0]]], label="starting height"),
        Trace("curve", np.c_[lam, heights]),
        Trace("threshold", np.c_[lam, model]),
        Trace("explicit", np.c_[[0, step], run.value]),
        Trace("point", np.array([[0, run.value[0]]])),
    ]
    section = chart_axes("The cut: φ along the downhill line", ("λ", -0.1, 3.5), ("q(λ)", 0.5, 2))
    best = f"Lowest at λ = {lam[heights.argmin()]:.2f}."
    fate = f"λ = {step:.2f}, and φ goes from {run.value[0]:.2f} to {run.value[1]:.2f}."
    lines = [
        Line("line", "The cut", "curve", message=best),
        Line("model", "Parabola", "threshold", message=f"κ = {1 / step:.3g}"),
        Line("explicit", "The step", "explicit", message=fate),
    ]
    panels = [
        Panel(contours(phi, ((-1.6, 1), (-1.1, 1.1))), above, "The downhill line from a point."),
        Panel(section, along, "The height along that line, and the parabola that fits it."),
    ]
    return Picture(panels, lines)
