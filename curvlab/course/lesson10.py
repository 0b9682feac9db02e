"""Lesson 10, What the theorems promise: its questions, then its rates.

The pictures of its proof are in `proof.py`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from IPython.display import Markdown

import curvlab as cl
from curvlab import theory
from curvlab.course.backdrops import chart_axes
from curvlab.course.proof import (
    average_curvature,
    curvature_funnel,
    explicit_cap,
    implicit_disc,
    slope_to_distance,
    steady_gain,
    under_the_ceiling,
)
from curvlab.course.verdicts import not_converged
from curvlab.objectives.stops import MEDIUM, log_stops
from curvlab.pictures.model import Line, Panel, Picture, Trace
from curvlab.questions import RIGHT, Challenge, Choice, Code, Formula, Number, Option, TryThis
from curvlab.widgets.slider_figure import SliderFigure

__all__ = [
    "average_curvature",
    "curvature_funnel",
    "explicit_cap",
    "implicit_disc",
    "promised_ratios",
    "slope_to_distance",
    "steady_gain",
    "theorem_table",
    "under_the_ceiling",
]

hypothesis = Choice(
    "All three are convex, with their minimum at the origin. Which fits in one funnel everywhere?",
    options={
        Option("$x_1^4 + x_2^4$", id="28ceb8f1"): """
            At $(1, 0)$ its Hessian has the eigenvalues 12 and 0. No positive $m$ fits under 0.""",
        Option("$(x_1^2 + x_2^2)^2$", id="e37cbf1c"): RIGHT,
        Option("$x^2 + x^4$, in one variable", id="3aa87692"): """
            Its curvature is $2 + 12x^2$. That needs $q = 0$ near the origin and $q = 2$ far away,
            and a funnel has only one $q$.""",
    },
    hints=["The bounds must hold at every point and in every direction, with one $q$."],
    solution=r"""The Hessian of $\lvert x\rvert^4$ has the eigenvalue $12\lvert x\rvert^2$ along the
    radius and $4\lvert x\rvert^2$ across it. So $q = 2$, $m = 4$ and $M = 12$.""",
)

ratio = Number(
    "What ratio $r$ does this promise on $x^4$ with $h = 1$?",
    answer=math.sqrt(3) / 2,
    mistakes={
        0.75: "That is $r^2$, the ratio of the *squared* gradients.",
        2**-0.5: "That has $c = 1/2$, which belongs to $q = 0$. Here $q = 2$.",
        (5 / 6) ** 0.5: "That is the formula for Explicit. Use the one of move 3.",
        (7 / 6) ** -0.5: "The factor 2 in $2hc$ is missing.",
    },
    hints=["$q = 2$ and $m = M = 12$.", "So $c = 1/6$."],
    solution=r"""$r = (1 + 1/3)^{-1/2} = 0.866$. The run’s own ratio is 0.547, so the promise is
    kept with room to spare.""",
)

distance = Formula(
    r"""Suppose that $\lvert g_n\rvert \le \lvert g_0\rvert\,r^n$. Then the distance $R$ is at most
    a constant times $\rho^n$. What is $\rho$?""",
    answer="r^(1/(q+1))",
    symbols={"r": (0.2, 0.9), "q": (1, 4)},
    mistakes={
        "r": "That is so only for $q = 0$. In a flat valley a small gradient says less.",
        "r^(q+1)": "That would be faster than the gradient. Take the root, not the power.",
        "r/(q+1)": "You need a root of $r$. Put the whole exponent in brackets, as in `r^(1/2)`.",
        "r^(1/q)": "The curvature has the power $q$, but the gradient has $q + 1$.",
    },
    hints=[r"$R^{q+1}$ is at most a constant times $r^n$."],
    solution=r"""$\rho = r^{1/(q+1)}$. On $x^4$, three digits gained in the
    gradient are one digit gained in $x$.""",
)

silence = Choice(
    "At $h = 3$, far above $h_0$, the theorem is silent. What does Explicit do there?",
    options={
        Option("It diverges, as $h$ is far above $h_0$", id="5f53c96c"): """
            The theorem says “if $h$ is small, then it converges”. It does not say “only if”.""",
        Option("It converges, but more slowly than with $h = 0.1$", id="b9f8f36a"): """
            Work out one step, and see.""",
        Option("It reaches the minimiser in one step", id="571819a3"): RIGHT,
    },
    hints=[r"The step is $x - h\,\varphi'/\varphi'' = x - hx/3$."],
    solution="Each step multiplies $x$ by $1 - h/3$, which is 0. Silence is not a verdict.",
    reveal=dict(h=3, x0=1),
)


def _not_at_the_edge(lab: Any) -> str | None:
    same = lab.phi.recipe == ("power", {"a": 4}) and (lab.p, lab.estimate) == (2, "exact")
    if not same or "explicit" not in lab.runs or lab.x0 != (1,):
        return "Use Explicit on $x^4$, from 1. Set up the challenge again."
    if (multiple := round(lab.h / 0.109, 1)) < 40:  # h₀ as the lab shows it
        return f"This $h$ is only {multiple} times $h_0$."
    run = lab.runs["explicit"]
    if lab.h >= 6 and run.status != "converged":
        return "Now the steps overshoot so far that $x$ no longer shrinks."
    if run.status == "max_iter":
        return f"It is still shrinking, but too slowly to converge by step {len(run.steps)}."
    return not_converged(run, within=40)


edge = Challenge(
    "How much does the proof give away? Make $h$ at least 40 times its $h_0$, and still converge "
    "within 40 steps.",
    start=dict(
        phi=cl.power(4),
        x0=1,
        h=1,
        p=2,
        estimate="exact",
        tol=1e-8,
        max_iter=40,
        methods=["explicit"],
    ),
    diagnose=_not_at_the_edge,
    answer=dict(h=5),
    mistakes={"is only": dict(h=3), "no longer": dict(h=7), "too slowly": dict(h=5.9)},
    hints=[r"You need $\lvert 1 - h/3\rvert$ to stay well below 1."],
    solution="""$h = 5$ takes 17 steps. Given time, every $h < 6$ converges, a range over 50 times
    as wide as the proof’s.""",
)

slack = Choice(
    "On $x^4$ with a small $h$, Implicit removes six times the share that was promised. Why?",
    options={
        Option("Some other function in the same funnel is that slow", id="a010579d"): """
            With $m = M$ the funnel has no room: in one variable it holds only $x^4$, shifted. No
            function is to blame.""",
        Option("Move 1 gave the factor away", id="2ca75391"): RIGHT,
        Option("Move 2 gave it away, with its square root", id="3efb3da6"): r"""
            For a small gain, $\sqrt{1 + 2\gamma}$ and $1 + \gamma$ are almost the same.""",
    },
    hints=["Which constant is 1/6 here?"],
    solution="""A short step meets almost the whole curvature at its start, and move 1 counts only
    the share $c = 1/6$. That constant has to serve for steps of any length, and is crude even for
    those: in move 1’s picture the average never falls below 3, a quarter of the 12.""",
)

_QUARTIC = dict(phi=cl.power(4), x0=1, h=1, p=2, estimate="exact", metric="gradient")

cases = TryThis(
    r"""With [$p = 1.5$](fast) the ceiling bends down, and with [$p = 3$](slow) it flattens out. See
    it for [the distance](distance), for [Implicit with BB’s curvature](previous), and on
    [a quadratic](bowl). [Beale](beale) has no ceiling.""",
    fast=_QUARTIC | dict(p=1.5),
    slow=_QUARTIC | dict(p=3),
    distance=_QUARTIC | dict(metric="distance"),
    previous=_QUARTIC | dict(estimate="previous"),
    bowl=dict(phi=cl.gallery.bowl(), h=1, p=2, estimate="exact", metric="gradient"),
    beale=dict(phi=cl.beale(), h=1, p=2, estimate="exact", metric="gradient"),
)


def promised_steps(h: float, q: float, m: float, M: float) -> int:
    c = 1 / (2 * (q + 1))
    r = (1 + 2 * h * c * m / M) ** -0.5
    return math.ceil(math.log(1e-6) / math.log(r))


def _unrounded(h: float, q: float, m: float, M: float) -> float:
    return 2 * math.log(1e6) / math.log(1 + h * m / (M * (q + 1)))


steps = Code(
    r"""Finish `my_steps` so that it returns the least whole $n$ for which move 3 promises
    $\lvert g_n\rvert \le 10^{-6}\lvert g_0\rvert$.""",
    answer=promised_steps,
    cases={
        "$x^4$ with $h = 1$": lambda steps: steps(1, 2, 12, 12),
        "a quadratic with eigenvalues 1 and 10, and $h = 2$": lambda steps: steps(2, 0, 1, 10),
    },
    mistakes={
        _unrounded: "That solves $r^n = 10^{-6}$. Now round it up to a whole number of steps.",
        lambda *given: promised_steps(*given) - 1: "Round up: one step fewer is not yet enough.",
        lambda *given: math.ceil(promised_steps(*given) / 2): "That uses $r^2$ in place of $r$.",
    },
    hints=[r"Solve $r^n \le 10^{-6}$ with logarithms.", "`math.ceil` rounds up."],
    solution="On $x^4$ with $h = 1$ the promise is 97 steps, and the run needs 23.",
)


# Figures


_H = np.array(log_stops(0.01, 20, MEDIUM))
_CASES = (  # the rule, its scheme, its κ in words, and the remark that bounds its distance
    (cl.Curvature(1), "implicit", "", "Remark 3.3"),
    (cl.Curvature(1, 1.5), "implicit", "", "Remark 3.6"),
    (cl.Curvature(1, 3), "implicit", "", "Remark 3.6"),
    (cl.GradientDifference(1, eps=0.01), "implicit", "κ from gradients", None),
    (cl.BarzilaiBorwein(1), "implicit", "κ as in BB", None),
    (cl.ValueDifference(1, eps=0.01), "implicit", "κ from values", None),
    (cl.Curvature(0.1), "explicit", "", None),
    (cl.Curvature(0.02, 3), "explicit", "", None),
    (cl.GradientDifference(0.003, eps=0.01), "explicit", "κ from gradients", None),
)


@dataclass(frozen=True)
class Rate:
    """A row of the table. `kind` is "ratio", "order" or "decay"."""

    result: str
    run: str
    kind: str
    promised: float | None
    observed: float | None


def promised_ratios() -> SliderFigure:
    """The share of |∇φ| that a step removes on |x|^a, promised and observed, against h."""
    return SliderFigure("a", "power", (2, 2.5, 3, 4, 5, 6, 8), 4, ratios_picture)


def theorem_table() -> Markdown:
    """Every bound of the paper beside the rate of a run on x⁴ from 1."""
    rows = ["| Run | Promised | Seen |", "|:--|:--|:--|"]
    for rate in rates():
        sign, digits = ("≤", 4) if rate.kind == "ratio" else ("≥", 2)
        promised, observed = (
            f"{sign}\N{NO-BREAK SPACE}{rate.promised:.{digits}f}",
            f"{rate.observed:.{digits}f}",
        )
        rows.append(f"| {rate.run} *({rate.result})* | {rate.kind} {promised} | {observed} |")
    return Markdown("\n".join(rows))


def rates() -> Iterator[Rate]:
    """Each theorem, and after it any remark that turns it into a distance."""
    phi = cl.power(4)
    root = 1 / (theory.hypothesis(phi).q + 1)
    for rule, scheme, kappa, remark in _CASES:
        bound, p = theory.bound(phi, 1, rule, scheme), rule.p
        run = cl.descend(phi, 1, rule, scheme, max_iter=1000, tol=1e-60 if p < 2 else 1e-4)
        if p < 2:
            kind, measure, promised = "order", theory.observed_order, ((4 - p) / 2,) * 2
        elif p > 2:
            kind, measure, promised = "decay", theory.observed_decay, (1 / (p - 2), root / (p - 2))
        else:
            ratio = bound.ratio or 1.0
            kind, measure, promised = "ratio", theory.observed_ratio, (ratio, ratio**root)
        words = f"{scheme.capitalize()}, h = {rule.h:g}" + f", p = {p:g}" * (p != 2)
        words += f", {kappa}" if kappa else ""
        theorem = f"Theorem {bound.theorem}"
        yield Rate(theorem, words, kind, promised[0], measure(run).value)
        if remark:
            distances = np.abs(run.x[:, 0])
            yield Rate(remark, "Its distance", kind, promised[1], measure(distances).value)


def ratios_picture(a: float) -> Picture:
    """One step from 1 tells all: on |x|^a every step has the same ratio."""
    phi, panels, lines = cl.power(a), [], []
    for scheme in ("implicit", "explicit"):
        observed = cl.descend_many(phi, 1, cl.Curvature(_H), scheme, max_iter=1).grad_norm / a
        bounds = [theory.bound(phi, 1, cl.Curvature(h), scheme) for h in _H]
        promised = [(h, 1 - b.ratio) for h, b in zip(_H, bounds, strict=True) if b.ratio]
        backdrop = chart_axes(
            scheme.capitalize(),
            ("h", 0.008, 25),
            ("share of |g| that a step removes", 1e-4, 2),
            log="xy",
        )
        traces = [
            Trace(f"{scheme} bound", np.array(promised)),
            Trace(scheme, np.c_[_H, 1 - observed][observed < 1]),
        ]
        panels.append(Panel(backdrop, traces, "The observed share lies above the promised one."))
        h0 = bounds[0].h0 or np.inf
        scope = f"For h < {np.floor(1000 * h0) / 1000:g}." if np.isfinite(h0) else "For every h."
        lines += [
            Line(scheme, scheme.capitalize(), scheme),
            Line(f"{scheme} bound", "Its ceiling", f"{scheme} bound", message=scope),
        ]
    return Picture(panels, lines)


# Saved copies of the lesson still ask for these.

attempts = TryThis(
    """Try [a tiny $h$](tiny), [a huge one](huge), or [a much flatter function](flat). The run stays
    under the band every time. By the end of this lesson you will know why, and you will have
    computed [the first band](first) yourself.""",
    tiny=dict(h=0.05, a=4, x0=1),
    huge=dict(h=20, a=4, x0=1),
    flat=dict(h=1, a=8, x0=1),
    first=dict(h=1, a=4, x0=1),
)

cautious = TryThis(
    """At [$h = 1$](one) there is no band, for on $x^4$ the proof needs $h < 0.109$. At
    [$h = 0.1$](tenth) it appears, and promises that each step removes 0.8% of the gradient. The run
    removes 9.7%.""",
    one=dict(h=1, x0=1),
    tenth=dict(h=0.1, x0=1),
)
