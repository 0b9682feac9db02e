"""Lesson 6, Curvature without a Hessian: its questions and hints, then its figures."""

from functools import cache
from typing import Any

import numpy as np

import curvlab as cl
from curvlab._util.lanes import Array, Scalar
from curvlab.course.backdrops import chart_axes, contours
from curvlab.course.verdicts import lab_says
from curvlab.objectives.stops import COARSE, MEDIUM, log_stops
from curvlab.pictures.model import Line, Panel, Picture, Trace
from curvlab.pictures.relief import Contours
from curvlab.questions import RIGHT, Challenge, Choice, Code, Formula, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = ["estimate_errors", "microscope", "probes", "second_look", "step_bounds"]

_SHIFTED = cl.quadratic([[1, 0], [0, 10]], [1, 10])

smaller = Choice(
    r"""With $\varepsilon = 10^{-6}$ Explicit needs 17 steps, as the exact curvature does.
    What will
    $\varepsilon = 10^{-14}$ do?""",
    options={
        Option("The same 17 steps, with an even better estimate", id="4f0bd1fc"): """
            That is what calculus says. But the computer keeps only 16 digits, and the probe changes
            only the last few of them.""",
        Option("It reaches the goal in fewer steps", id="3b7529b6"): """
            A perfect estimate is the exact curvature, and that needs 17 steps too. There is nothing
            left to gain.""",
        Option("It stops early, far short of the goal", id="f05493e8"): RIGHT,
    },
    hints=[r"The estimate subtracts two gradients. How many digits do they share?"],
    solution=r"""The run stalls after about 7 steps. By then the probe is too short to be told from
    the rounding of $x$, and there is no curvature left to read.""",
    reveal=dict(eps=1e-14, x0=1),
)

three_probes = TryThis(
    r"""Compare [a long probe](long), which needs 28 steps, [a modest one](modest) and
    [a tiny one](tiny).""",
    long=dict(eps=1, x0=1),
    modest=dict(eps=1e-6, x0=1),
    tiny=dict(eps=1e-14, x0=1),
)

values = Formula(
    r"""What does the value difference come to, on $x^4$ at $x = 1$? Give a polynomial in $d$.""",
    answer="12 + 2d^2",
    symbols={"d": (0.1, 1)},
    mistakes={
        "12 + d^2": "Each of the two probes brings a $d^4$.",
        "12": "That is the limit as $d$ tends to 0. Keep the term that depends on $d$.",
        "6 + d^2": "Both probes bring their even powers, so each of those counts twice.",
        "12d^2 + 2d^4": "That is the numerator. Divide by $d^2$.",
        "12 + 12d + 4d^2": "That is the gradient difference. Here the odd powers cancel.",
    },
    hints=[
        r"The probes end at $1 \pm d$, so it is $\big((1+d)^4 + (1-d)^4 - 2\big)/d^2$.",
        r"$(1 \pm d)^4 = 1 \pm 4d + 6d^2 \pm 4d^3 + d^4$.",
    ],
    solution="The odd powers cancel, which leaves $(12d^2 + 2d^4)/d^2 = 12 + 2d^2$.",
)

best = Number(
    r"""Take the relative error of the gradient difference to be $d + \delta/d$, with
    $\delta = 10^{-16}$. Which distance $d$ makes it least? Type a number like 1e-3.""",
    answer=1e-8,
    mistakes={
        1e-16: r"There $\delta/d = 1$: the estimate is all noise.",
        2e-8: "That is the least error. Which $d$ gives it?",
        1e-4: r"That balances $d^2$ against $\delta/d^2$, as suits the value difference.",
    },
    hints=["Differentiate with respect to $d$.", r"Solve $1 - \delta/d^2 = 0$."],
    solution=r"""$d = \sqrt\delta = 10^{-8}$, where the two errors are equal. At best, half of the
    16 digits survive.""",
)

quadratic = Choice(
    r"""On this quadratic, $\varepsilon = 10^{-3}$ takes 71 steps. With $\varepsilon = 1$, the first
    probe lands right outside the picture. What happens to the run?""",
    options={
        Option(r"It takes more steps, as it did on $x^4$", id="eea2ad73"): """
            On $x^4$ the curvature grew along the probe. Does it here?""",
        Option("Nothing: it takes the same 71 steps", id="d19c435f"): RIGHT,
        Option("It blows up", id="bf3a3428"): """
            The method only looks at the probe's end. It does not go there, and what it sees is a
            curvature.""",
    },
    hints=[r"The gradient is $Ax - b$. Work out $\nabla\varphi(x + \varepsilon g) - g$."],
    solution=r"""The difference is $\varepsilon Ag$ exactly, and $\varepsilon$ cancels. A secant of
    a straight line is that line.""",
    reveal=dict(eps=1, estimate="gradient", x0=(-2, 1.6)),
)

floor = Choice(
    r"With $\varepsilon = 10^{-11}$, about how small does $\lvert g\rvert$ get?",
    options={
        Option("$10^{-1}$", id="3bf845a8"): """
            There the probe is $10^{-12}$ long, which still leaves four digits.""",
        Option("$10^{-5}$", id="df0e0ea0"): RIGHT,
        Option("$10^{-8}$, the goal", id="074ba360"): """
            There the probe would be $10^{-19}$ long, and would not move $x$.""",
    },
    hints=[r"Solve $\varepsilon\lvert g\rvert = \delta$."],
    solution=r"The run stalls at $\lvert g\rvert \approx \delta/\varepsilon = 10^{-5}$.",
    reveal=dict(eps=1e-11, estimate="gradient", x0=(-2, 1.6)),
)

floors = TryThis(
    r"""The run stalls sooner with [$\varepsilon = 10^{-12}$](twelve), and later with
    [$10^{-10}$](ten). With [$10^{-6}$](six) it converges first.""",
    twelve=dict(eps=1e-12, estimate="gradient", x0=(-2, 1.6)),
    ten=dict(eps=1e-10, estimate="gradient", x0=(-2, 1.6)),
    six=dict(eps=1e-6, estimate="gradient", x0=(-2, 1.6)),
)


def gradient_difference(state: Any) -> Any:
    g = state.gradient
    change = state.phi.gradient(state.x + 0.01 * g) - g
    return 0.01 * (g @ g) / (change @ g)


def _probing_downhill(state: Any) -> Any:
    g = state.gradient
    return 0.01 * (g @ g) / ((g - state.phi.gradient(state.x - 0.01 * g)) @ g)


def _without_brackets(state: Any) -> Any:
    g = state.gradient
    return 0.01 * (g @ g) / (state.phi.gradient(state.x + 0.01 * g) - g) @ g


rule = Code(
    r"""Finish `my_rule` so that it returns $1/\kappa$ by the gradient difference, with
    $\varepsilon = 0.01$.""",
    answer=gradient_difference,
    cases={
        "$x^4$ from 1": lambda rule: cl.descend(cl.power(4), 1, rule, max_iter=3).steps,
        "the quadratic": lambda rule: cl.descend(_SHIFTED, (-2, 1.6), rule, max_iter=3).steps,
    },
    mistakes={
        lambda state: 1 / gradient_difference(state): "That is the curvature. Take its reciprocal.",
        _without_brackets: "Python reads `a / b @ c` as `(a / b) @ c`. Bracket the denominator.",
        lambda state: 100 * gradient_difference(state): r"A factor $\varepsilon$ is missing.",
        _probing_downhill: r"That is a fair estimate too, but ours probes at $x + \varepsilon g$.",
    },
    hints=[
        "The gradient at the probe is `state.phi.gradient(state.x + 0.01 * g)`.",
        "Return one number. `a @ b` is one, while `a * b` is a vector of products.",
    ],
    solution="One more gradient, and two inner products.",
)


# Figures


_EXACT = "Exact curvature"
_BY_GRADIENTS, _BY_VALUES = "Gradient difference", "Value difference"


def second_look() -> SliderFigure:
    """A probe up the gradient of x₁⁴ + x₂² from (1, 1), and the slopes that it compares."""
    return SliderFigure("ε", "probe size", log_stops(0.001, 0.2, MEDIUM), 0.15, look_picture)


def probes() -> SliderFigure:
    """The secant behind (20) and the parabola behind (24), on x⁴ at x = 1, as ε moves."""
    return SliderFigure("ε", "probe size", log_stops(0.001, 0.25, MEDIUM), 0.15, probes_picture)


def estimate_errors() -> SliderFigure:
    """The relative error of (20) and (24) against ε, as x moves towards the minimiser of x⁴."""
    return SliderFigure("x", "position", log_stops(0.001, 1, COARSE), 1, errors_picture)


def microscope() -> SliderFigure:
    """The computed slope of x⁴ between x = 1 and the probe, magnified to fill the picture."""
    return SliderFigure("ε", "probe size", log_stops(2e-17, 0.1, COARSE), 2e-16, microscope_picture)


def step_bounds() -> SliderFigure:
    """The step (20) on x⁴ between the bounds (22), each as a multiple of the exact step."""
    return SliderFigure("ε", "probe size", log_stops(0.01, 100, COARSE), 1, bounds_picture)


@cache
def _hillside() -> Contours:
    phi = cl.objective("x1^4 + x2^2")
    return contours(phi, ((-0.6, 2), (-0.5, 1.7)), "A probe up the gradient")


def look_picture(eps: float) -> Picture:
    """The probe on the ground, beside the slope along its line."""
    ground, x = _hillside(), np.ones(2)
    g = ground.phi.gradient(x)
    size = float(np.linalg.norm(g))
    u, reach = g / size, eps * size

    def slopes(distances: Array) -> Array:
        return np.c_[distances, ground.phi.gradient(x + distances[:, None] * u) @ u]

    ends, line = slopes(np.array([0, reach])), np.linspace(-0.4, 1, 71)
    estimate, exact = (ends[1, 1] - size) / reach, float(u @ ground.phi.hessian(x) @ u)
    beyond = np.array([-2, 3])
    path = [
        Trace("guide", x + beyond[:, None] * u, label="the gradient’s line"),
        Trace("explicit", np.array([x, x + eps * g]), label="ε|g|"),
        *_probe_ends(x, x + eps * g),
        Trace("minimiser", np.zeros((1, 2))),
    ]
    graph = [
        Trace("curve", slopes(line)),
        Trace("marked line", np.c_[beyond, size + exact * beyond], label="tangent"),
        Trace("explicit", np.c_[beyond, size + estimate * beyond], label="secant"),
        *_probe_ends(*ends),
    ]
    chart = chart_axes("The slope along that line", ("distance from x", -0.4, 1), ("slope", 0, 26))
    panels = [
        Panel(ground, path, "The probe lies a little way uphill from x."),
        Panel(chart, graph, "The secant through both slopes nears the tangent as ε shrinks."),
    ]
    return Picture(panels, _compared(exact, estimate))


def _probe_ends(start: Array, end: Array) -> list[Trace]:
    return [Trace("point", start[None], label="x"), Trace("point", end[None], label="probe")]


def _compared(exact: float, estimate: float) -> list[Line]:
    return [
        Line("exact", _EXACT, "marked line", message=f"κ = {exact:.0f}"),
        Line("20", _BY_GRADIENTS, "explicit", message=f"κ ≈ {estimate:.4f}"),
    ]


def microscope_picture(eps: float) -> Picture:
    """Both axes are in units of the probe's length, so the tangent stays still."""
    reach, along, beyond = 4 * eps, np.linspace(-0.1, 1.1, 601), np.array([-1, 2])
    estimate = float(estimates(1, eps)[0])
    rise = (4 * (1 + along * reach) ** 3 - 4) / reach
    backdrop = chart_axes(
        "The slope of x⁴, magnified",
        ("distance from x, divided by d", -0.1, 1.1),
        ("rise of φ′, divided by d", -2, 19),
    )
    traces = [
        Trace("curve", np.c_[along, rise], label="φ′ as computed"),
        Trace("marked line", np.c_[beyond, 12 * beyond], label="tangent"),
        Trace("explicit", np.c_[beyond, estimate * beyond], label="secant"),
        *_probe_ends(np.zeros(2), np.array([1, estimate])),
    ]
    description = "As ε shrinks the slope straightens, and then breaks into stairs."
    return Picture([Panel(backdrop, traces, description)], _compared(12, estimate))


def bounds_picture(eps: float) -> Picture:
    """On x⁴, (22) has q = 2, m = M = 12 and c = 1/6, and the exact step is 1/(12x²)."""
    x = np.geomspace(1e-3, 1, 25)
    share = 12 * x**2 / np.array([estimates(at, eps)[0] for at in x])
    least, most = np.c_[x, (1 + 12 * eps * x**2) ** -2], np.c_[x, np.full(len(x), 6)]
    backdrop = chart_axes(
        "The step length on x⁴, between its bounds",
        ("distance to the minimiser", 1e-3, 1),
        ("λ divided by the exact λ", 1e-4, 30),
        log="xy",
    )
    traces = [
        Trace("marked region", np.r_[least, most[::-1], least[:1]]),
        Trace("marked line", least, label="lower bound"),
        Trace("marked line", most, label="upper bound"),
        Trace("explicit", np.c_[x, share]),
    ]
    shares = f"gives {share[-1]:.2g} of the exact step at x = 1, and {share[8]:.2g} at x = 0.01"
    description = "The step stays between the bounds, and nears the exact one at the minimiser."
    lines = [Line("20", _BY_GRADIENTS, "explicit", message=shares)]
    return Picture([Panel(backdrop, traces, description)], lines)


def estimates(x: float, eps: Scalar) -> tuple[Scalar, Scalar]:
    """κ by (20) and (24). The rules would refuse an estimate that is noise; this shows it."""
    reach = eps * 4 * x**3
    by_gradients = (4 * (x + reach) ** 3 - 4 * x**3) / reach
    by_values = ((x + reach) ** 4 + (x - reach) ** 4 - 2 * x**4) / reach**2
    return by_gradients, by_values


def probes_picture(eps: float) -> Picture:
    """Each estimate beside the exact tangent or parabola that it stands for."""
    by_gradients, by_values = estimates(1, eps)
    x, probed = np.linspace(-0.2, 2.2, 121), 1 + 4 * eps * np.array([-1, 0, 1])
    ends = np.array([-1, 3])  # out of sight, so that the line's markers are too
    central_slope = (probed[2] ** 4 - probed[0] ** 4) / (8 * eps)
    slopes = [
        Trace("curve", np.c_[x, 4 * x**3]),
        Trace("guide", np.c_[x, 4 + 12 * (x - 1)]),
        Trace("explicit", np.c_[ends, 4 + by_gradients * (ends - 1)]),
        Trace("point", np.c_[probed[1:], 4 * probed[1:] ** 3]),
    ]
    values = [
        Trace("curve", np.c_[x, x**4]),
        Trace("guide", np.c_[x, 1 + 4 * (x - 1) + 6 * (x - 1) ** 2]),
        Trace("rule1", np.c_[x, 1 + (central_slope + by_values * (x - 1) / 2) * (x - 1)][::5]),
        Trace("point", np.c_[probed, probed**4]),
    ]
    return Picture(
        [
            _probe_panel("φ′", "Two gradients give a secant", (-6, 36), slopes),
            _probe_panel("φ", "Three values give a parabola", (-3, 18), values),
        ],
        [
            Line("exact", _EXACT, "guide", message="κ = 12"),
            Line("20", _BY_GRADIENTS, "explicit", message=f"κ ≈ {by_gradients:.4f}"),
            Line("24", _BY_VALUES, "rule1", message=f"κ ≈ {by_values:.4f}"),
        ],
    )


def _probe_panel(name: str, title: str, heights: tuple[float, float], traces: list[Trace]) -> Panel:
    backdrop = chart_axes(title, ("x", -0.2, 2.2), (name, *heights))
    return Panel(backdrop, traces, f"The graph of {name}. {title}.")


def errors_picture(x: float) -> Picture:
    """Both errors at x, on logarithmic axes."""
    eps: Array = np.geomspace(1e-16, 1, 97)
    errors = [np.abs(kappa / (12 * x**2) - 1) for kappa in estimates(x, eps)]
    backdrop = chart_axes(
        "The error of each estimate",
        ("probe size ε", 1e-16, 1),
        ("relative error in κ", 1e-11, 1e2),
        log="xy",
    )
    traces = [Trace("explicit", np.c_[eps, errors[0]]), Trace("rule1", np.c_[eps, errors[1]])]
    lines = [
        Line(label, label, trace.style, message=f"At ε = 10⁻⁶ its error is {error[60]:.1g}.")
        for label, trace, error in zip((_BY_GRADIENTS, _BY_VALUES), traces, errors, strict=True)
    ]
    scale = 4 * x**2  # ε times this is the probe's length, relative to x
    flanks = [
        Trace("guide", np.c_[eps, 1e-16 / (scale * eps)], label="rounding"),
        Trace("marked line", np.c_[eps, scale * eps], label="truncation"),
    ]
    description = "Each error falls with ε, then rises again."
    return Picture([Panel(backdrop, [*traces, *flanks], description)], lines)


# No longer in the lesson, but students' saved copies ask for these.


def _not_rescued(lab: Any) -> str | None:
    if lab.phi.recipe != _SHIFTED.recipe or "explicit" not in lab.runs or lab.x0 != (-2, 1.6):
        return "Keep the function, the method and the start. Set up the challenge again."
    if lab.estimate != "value":
        return "Stay with the value difference."
    run = lab.runs["explicit"]
    if (reached := run.grad_norm.min()) <= 1e-6:
        return None
    if run.status == "stalled":
        return rf"It gets no lower than $\lvert g\rvert = {reached:.6f}$. The probe is too short."
    return lab_says(run)


rescue = Challenge(
    r"""Use the value difference on the same quadratic. With $\varepsilon = 10^{-6}$ it stalls
    early. Move only $\varepsilon$, and bring $\lvert g\rvert$ below $10^{-6}$.""",
    start=dict(
        phi=_SHIFTED,
        x0=(-2, 1.6),
        h=1,
        p=2,
        eps=1e-6,
        tol=1e-8,
        max_iter=80,
        estimate="value",
        methods=["explicit"],
    ),
    diagnose=_not_rescued,
    answer=dict(eps=1),
    mistakes={
        "too short": dict(eps=1e-8),
        "Stay with": dict(estimate="gradient"),
        "the start": dict(x0=(1, 1)),
    },
    hints=[
        "Which of the two errors is absent on a quadratic?",
        r"The value difference needs $d = \varepsilon\lvert g\rvert$ to stay well above $10^{-8}$.",
    ],
    solution=r"""Any $\varepsilon$ from about 0.05 up will do. With no truncation error to fear, the
    longest probe is the best.""",
)
