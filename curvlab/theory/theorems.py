"""Which theorem covers a run, with the constants that its proof gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from curvlab._util import checks
from curvlab._util.lanes import norm
from curvlab.methods.custom import as_rule
from curvlab.methods.rules import (
    BarzilaiBorwein,
    Curvature,
    GradientDifference,
    Rule,
    ValueDifference,
)
from curvlab.methods.run import varied_settings
from curvlab.methods.schemes import SCHEMES
from curvlab.objectives.base import Objective
from curvlab.objectives.given import with_start
from curvlab.theory.bounds import Bound, LogSequence, geometric, log_radius, recurrent
from curvlab.theory.constants import Hypothesis, constants_or_reason


@dataclass(frozen=True)
class _Case:
    """A run, as far as the proofs look at it."""

    H: Hypothesis
    rule: Any
    log_slope: float  # of |∇φ(x₀)|
    log_distance: float  # of |x₀ − x̄|
    eps_max: float | None

    @property
    def log_gain(self) -> float:
        """log(c·m/M), the share of h that every proof turns into progress."""
        return math.log(self.H.c * self.H.m / self.H.M)


def bound(
    phi: Objective | str,
    x0: ArrayLike,
    rule: Rule | Callable[..., Any],
    scheme: str = "explicit",
    *,
    eps_max: float | None = None,
) -> Bound:
    """What the paper proves about `descend(phi, x0, rule, scheme)`, or why it proves nothing.

    If the rule's `eps` is a function of n, `eps_max` is your word that it never exceeds this.
    """
    phi, start = with_start(phi, x0)
    rule, scheme = as_rule(rule), checks.choice("scheme", scheme, SCHEMES)
    if eps_max is not None:
        eps_max = checks.number("eps_max", eps_max, above=0)
    H = constants_or_reason(phi)
    if isinstance(H, str):
        return _no_theorem(H)
    # The exact type, since a subclass may take any step at all.
    theorem = _THEOREMS.get((scheme, type(rule)))
    if theorem is None:
        return _no_theorem(f"the paper proves nothing about this step rule in the {scheme} scheme")
    if varied_settings(rule):
        return _no_theorem("a bound is for one run, and this rule holds settings for many")
    if type(rule) is not Curvature and vars(rule)["p"] != 2:
        return _no_theorem("with an estimated curvature the paper treats only p = 2")
    with np.errstate(all="ignore"):
        sizes = np.log([norm(phi.gradient(start)), norm(start - phi.minimisers[0])])
    if not (sizes < np.inf).all() or math.inf == H.M:
        return _no_theorem("the derivatives at this start are too large for a float")
    log_slope, log_distance = sizes.tolist()
    return theorem(_Case(H, rule, log_slope, log_distance, eps_max))


def _implicit_exact(case: _Case) -> Bound:
    """Theorems 3.2 and 3.4, by (18): |gₙ₊₁|² ≤ |gₙ|² / (1 + k·|gₙ|^(p−2)), k = 2hc·m/M."""
    p = case.rule.p
    if p == 2:
        return _linear("3.2", case, math.inf, _implicit_ratio(case, log_C=0))
    log_k = math.log(2) + math.log(case.rule.h) + case.log_gain
    peak = (math.log(2 / (p - 4)) - log_k) / (p - 2) if p > 4 else math.inf
    sequence = recurrent(case.log_slope, lambda u: u - _log1p_exp(log_k + (p - 2) * u) / 2, peak)
    if p < 2:
        claim = f"|∇φ| tends to 0 with order at least {(4 - p) / 2:.3g}"
        return _promise("3.4(a)", case, math.inf, claim, sequence)
    return _promise("3.4(b)", case, math.inf, _sublinear(p), sequence)


def _implicit_probing(case: _Case) -> Bound:
    """Theorems 3.7(i) and 3.9, where |xₙ − x̄| never grows."""
    by_gradient = type(case.rule) is GradientDifference
    if by_gradient and case.rule.eps == "previous":
        return _implicit_barzilai_borwein(case)
    theorem = "3.7(i)" if by_gradient else "3.9"
    log_C = _log_stretch(case.H, _largest_eps(case), case.log_distance)
    if log_C is None:
        return _unbounded_eps(theorem, case)
    return _linear(theorem, case, math.inf, _implicit_ratio(case, log_C))


def _implicit_barzilai_borwein(case: _Case) -> Bound:
    """Theorem 3.7(ii) with Remark 3.8: C′ = (1 + hM/(mc))^q.

    The default first step obeys (22) like the later ones. A chosen λ₀ need not, so step 0 is
    bounded by Lemma 3.1 itself, and step 1, whose probe is λ₀, as in case (i).
    """
    H, first = case.H, getattr(case.rule, "first_step", None)
    later = _implicit_ratio(case, H.q * _log1p_exp(math.log(case.rule.h) - case.log_gain))
    if first is None:
        return _linear("3.7(ii)", case, math.inf, later)
    log_curvature = math.log(2 * H.m * H.c) + (H.q * case.log_distance if H.q else 0)
    step_0 = -_log1p_exp(log_curvature + math.log(first)) / 2
    step_1 = _implicit_ratio(case, _log_stretch(H, first, case.log_distance) or 0)
    return _linear("3.7(ii)", case, math.inf, step_0, step_1, later)


def _explicit_exact(case: _Case) -> Bound:
    """Theorems 4.2 and 4.3: |gₙ₊₁|² ≤ |gₙ|²·(1 − k·|gₙ|^(p−2)), k = hc·m/M.

    Step n is a step of Theorem 4.2 with h·|gₙ|^(p−2) for h, and |gₙ| falls, so x₀ decides h₀.
    """
    H, h, p = case.H, case.rule.h, case.rule.p
    if p < 2:
        return _no_theorem("for p < 2 the explicit scheme overshoots, and need not converge at all")
    log_h0 = _log_h0(H.q, case.log_gain, math.log(H.M / H.m))
    if p == 2:
        return _explicit_linear("4.2", case, math.exp(log_h0), case.log_gain)
    h0 = math.exp(min(log_h0 - (p - 2) * case.log_slope, 700))
    if h >= h0:
        return _too_large("4.3", h, h0, " from this start")
    log_k = math.log(h) + case.log_gain
    sequence = recurrent(
        case.log_slope,
        lambda u: u + math.log1p(-math.exp(log_k + (p - 2) * u)) / 2,
        peak=(math.log(2 / p) - log_k) / (p - 2),
    )
    return _promise("4.3", case, h0, _sublinear(p), sequence)


def _explicit_probing(case: _Case) -> Bound:
    """Theorem 4.4, without assuming bounded iterates.

    While |gₙ| ≤ |g₀|, (13) keeps xₙ in a fixed ball; on that ball the proof gives |gₙ₊₁| ≤ |gₙ|.
    """
    log_C = _log_stretch(case.H, _largest_eps(case), log_radius(case.H, case.log_slope))
    if log_C is None:
        return _unbounded_eps("4.4", case)
    log_gain = case.log_gain - log_C
    h0 = math.exp(_log_h0(case.H.q, log_gain, log_spread=-case.log_gain))
    return _explicit_linear("4.4", case, h0, log_gain)


_THEOREMS: dict[tuple[str, type], Callable[[_Case], Bound]] = {
    ("implicit", Curvature): _implicit_exact,
    ("implicit", GradientDifference): _implicit_probing,
    ("implicit", ValueDifference): _implicit_probing,
    ("implicit", BarzilaiBorwein): _implicit_barzilai_borwein,
    ("explicit", Curvature): _explicit_exact,
    ("explicit", GradientDifference): _explicit_probing,
}


def _implicit_ratio(case: _Case, log_C: float) -> float:
    """log r, where r = (1 + 2h·mc/(MC))^(−1/2)."""
    return -_log1p_exp(math.log(2) + math.log(case.rule.h) + case.log_gain - log_C) / 2


def _explicit_linear(theorem: str, case: _Case, h0: float, log_gain: float) -> Bound:
    """r = (1 − h·gain)^(1/2), for h < h₀."""
    if case.rule.h >= h0:
        return _too_large(theorem, case.rule.h, h0)
    return _linear(theorem, case, h0, math.log1p(-case.rule.h * math.exp(log_gain)) / 2)


def _log_h0(q: float, log_gain: float, log_spread: float) -> float:
    """Where the proofs' θ(h) = z²(1 + z)^(2q), z = h·spread, reaches h·gain.

    In w = log z the equation is convex and rising, so Newton's method falls straight to the root.
    """
    w = target = log_gain - log_spread
    correction = math.inf
    while correction > 1e-14 * abs(w):
        z = math.exp(w)
        correction = (w + 2 * q * math.log1p(z) - target) / (1 + 2 * q * z / (1 + z))
        w -= correction
    return w - log_spread


def _largest_eps(case: _Case) -> float | None:
    eps = case.rule.eps
    return eps if isinstance(eps, float) else case.eps_max if callable(eps) else None


def _log_stretch(H: Hypothesis, eps: float | None, log_reach: float) -> float | None:
    """log C, where C = (1 + ε·M·reach^q)^q bounds the bracket of (22). For q = 0, ε drops out."""
    if H.q == 0:
        return 0.0
    if eps is None:
        return None
    return H.q * _log1p_exp(math.log(eps) + math.log(H.M) + H.q * log_reach)


def _log1p_exp(u: float) -> float:
    return max(u, 0) + math.log1p(math.exp(-abs(u)))


def _linear(theorem: str, case: _Case, h0: float, *log_ratios: float) -> Bound:
    shown = _rounded(-math.expm1(log_ratios[-1]) * 100)
    when = "every step" if len(log_ratios) == 1 else "every step after the first two"
    claim = f"|∇φ| shrinks by at least {shown}% at {when}"
    sequence = geometric(case.log_slope, *log_ratios)
    return _promise(theorem, case, h0, claim, sequence, math.exp(log_ratios[-1]))


def _sublinear(p: float) -> str:
    power = "" if p == 3 else f"^{1 / (p - 2):.3g}"
    return f"in the long run |∇φ| falls at least as fast as 1/n{power}"


def _promise(
    theorem: str,
    case: _Case,
    h0: float,
    claim: str,
    sequence: LogSequence,
    ratio: float | None = None,
) -> Bound:
    reason = "" if h0 == math.inf else f", as h is below h₀ ≈ {_rounded(h0)}"
    message = f"Theorem {theorem} promises that {claim}{reason}."
    return Bound(message, theorem, h0, ratio, _constants=case.H, _log_grad_norm=sequence)


def _too_large(theorem: str, h: float, h0: float, where: str = "") -> Bound:
    limit = f"h < {_rounded(h0)}" if h0 else "an h too small for a float"
    message = f"Theorem {theorem} is silent at h = {h:g}: its proof needs {limit}{where}."
    return Bound(message, theorem, h0)


def _unbounded_eps(theorem: str, case: _Case) -> Bound:
    why = "give one as eps_max" if callable(case.rule.eps) else "εₙ = λₙ₋₁ grows without limit here"
    return Bound(f"Theorem {theorem} needs an upper bound on εₙ: {why}.", theorem)


def _no_theorem(reason: str) -> Bound:
    return Bound(f"No theorem applies: {reason}.")


def _rounded(value: float) -> str:
    """Three digits, rounded down so that the sentence stays true."""
    digits = Context(prec=3, rounding=ROUND_FLOOR).create_decimal(f"{value:.12g}")
    return f"{float(digits):.3g}"
