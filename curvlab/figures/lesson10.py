"""What the theorems promise, beside what the runs do."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from IPython.display import Markdown

from curvlab import theory
from curvlab.methods.many import descend_many
from curvlab.methods.rules import BarzilaiBorwein, Curvature, GradientDifference, ValueDifference
from curvlab.methods.run import descend
from curvlab.objectives.power import power
from curvlab.objectives.stops import MEDIUM, log_stops
from curvlab.plots.panel import Backdrop, Line, Panel, Picture, Trace
from curvlab.widgets.sketch import Sketch

__all__ = ["promised_ratios", "theorem_table"]

_H = np.array(log_stops(0.01, 20, MEDIUM))
_CASES = (  # the rule, its scheme, its κ in words, and the remark that bounds its distance
    (Curvature(1), "implicit", "exact", "Remark 3.3"),
    (Curvature(1, 1.5), "implicit", "exact", "Remark 3.6"),
    (Curvature(1, 3), "implicit", "exact", "Remark 3.6"),
    (GradientDifference(1, eps=0.01), "implicit", "(20)", None),
    (BarzilaiBorwein(1), "implicit", "BB", None),
    (ValueDifference(1, eps=0.01), "implicit", "(24)", None),
    (Curvature(0.1), "explicit", "exact", None),
    (Curvature(0.02, 3), "explicit", "exact", None),
    (GradientDifference(0.003, eps=0.01), "explicit", "(20)", None),
)


@dataclass(frozen=True)
class Rate:
    """A row of the table. `kind` is "ratio", "order" or "power"."""

    result: str
    run: str
    of: str
    kind: str
    promised: float | None
    observed: float | None


def promised_ratios() -> Sketch:
    """The share of |∇φ| that a step removes on |x|^a, promised and observed, against h."""
    return Sketch("a", (2, 2.5, 3, 4, 5, 6, 8), 4, ratios_picture)


def theorem_table() -> Markdown:
    """Every bound of the paper beside the rate of a run on x⁴ from 1."""
    rows = ["| Result | Run | Rate of | Promised | Observed |", "|:--|:--|:--|:--|:--|"]
    for rate in rates():
        sign, digits = ("≤", 4) if rate.kind == "ratio" else ("≥", 2)
        promised, observed = f"{sign} {rate.promised:.{digits}f}", f"{rate.observed:.{digits}f}"
        rows.append(
            f"| {rate.result} | {rate.run} | {rate.of} | {rate.kind} {promised} | {observed} |"
        )
    return Markdown("\n".join(rows))


def rates() -> Iterator[Rate]:
    """Each theorem, and after it any remark that turns it into a distance."""
    phi = power(4)
    root = 1 / (theory.hypothesis(phi).q + 1)
    for rule, scheme, kappa, remark in _CASES:
        bound, p = theory.bound(phi, 1, rule, scheme), rule.p
        run = descend(phi, 1, rule, scheme, max_iter=1000, tol=1e-60 if p < 2 else 1e-4)
        if p < 2:
            kind, measure, promised = "order", theory.observed_order, ((4 - p) / 2,) * 2
        elif p > 2:
            kind, measure, promised = "power", theory.observed_decay, (1 / (p - 2), root / (p - 2))
        else:
            ratio = bound.ratio or 1.0
            kind, measure, promised = "ratio", theory.observed_ratio, (ratio, ratio**root)
        words = f"{scheme}, {kappa}, h = {rule.h:g}" + f", p = {p:g}" * (p != 2)
        theorem = f"Theorem {bound.theorem}"
        yield Rate(theorem, words, "gradient", kind, promised[0], measure(run).value)
        if remark:
            distances = np.abs(run.x[:, 0])
            yield Rate(remark, "the same", "distance", kind, promised[1], measure(distances).value)


def ratios_picture(a: float) -> Picture:
    """One step from 1 tells all: on |x|^a every step has the same ratio."""
    phi, panels, lines = power(a), [], []
    for scheme, theorem in (("implicit", "3.2"), ("explicit", "4.2")):
        observed = descend_many(phi, 1, Curvature(_H), scheme, max_iter=1).grad_norm / a
        bounds = [theory.bound(phi, 1, Curvature(h), scheme) for h in _H]
        promised = [(h, 1 - b.ratio) for h, b in zip(_H, bounds, strict=True) if b.ratio]
        backdrop = Backdrop(
            name=scheme,
            limits=((0.008, 25), (1e-4, 2)),
            labels=("h", "share of |∇φ| that a step removes"),
            title=f"{scheme.capitalize()}: Theorem {theorem}",
            log=(True, True),
        )
        traces = [
            Trace(f"{scheme} bound", np.array(promised)),
            Trace(scheme, np.c_[_H, 1 - observed][observed < 1]),
        ]
        panels.append(Panel(backdrop, traces, "The observed share lies above the promised one."))
        h0 = bounds[0].h0 or np.inf
        scope = f"For h < {np.floor(1000 * h0) / 1000:g}." if np.isfinite(h0) else "For every h."
        lines += [
            Line(scheme, f"{scheme.capitalize()}, observed", scheme, True),
            Line(theorem, f"Theorem {theorem}", f"{scheme} bound", True, message=scope),
        ]
    return Picture(panels, lines)
