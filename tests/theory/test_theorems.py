"""Each bound against its closed form, and against seeded runs."""

import itertools
import math

import numpy as np
import pytest
from support.convex import SLACK, convex_problems

import curvlab as cl
from curvlab.theory import bound

QUARTIC = cl.power(4)  # q = 2, m = M = 12, c = 1/6; at x = 1 the gradient is 4
BOWL = cl.quadratic(np.diag([1, 3]))


def between(random, low, high):
    return 10 ** random.uniform(math.log10(low), math.log10(high))


def probe(random):
    return between(random, 1e-3, 10)


# For each case: its theorem, its scheme, and a rule with a given h and otherwise random settings.
CASES = {
    "3.2": ("implicit", lambda h, r: cl.Curvature(h)),
    "3.4(a)": ("implicit", lambda h, r: cl.Curvature(h, r.uniform(-1, 1.95))),
    "3.4(b)": ("implicit", lambda h, r: cl.Curvature(h, r.uniform(2.05, 7))),
    "3.7(i)": ("implicit", lambda h, r: cl.GradientDifference(h, eps=probe(r))),
    "3.7(ii) by eps": ("implicit", lambda h, r: cl.GradientDifference(h, eps="previous")),
    "3.7(ii) by BB": ("implicit", lambda h, r: cl.BarzilaiBorwein(h)),
    "3.7(ii) with a first step": (
        "implicit",
        lambda h, r: cl.BarzilaiBorwein(h, first_step=between(r, 1e-7, 1e4)),
    ),
    "3.9": ("implicit", lambda h, r: cl.ValueDifference(h, eps=probe(r))),
    "4.2": ("explicit", lambda h, r: cl.Curvature(h)),
    "4.3": ("explicit", lambda h, r: cl.Curvature(h, r.uniform(2.05, 10))),
    "4.4": ("explicit", lambda h, r: cl.GradientDifference(h, eps=probe(r) / 100)),
}


@pytest.mark.parametrize("case", CASES)
def test_runs_stay_under_the_bound(case):
    scheme, make_rule = CASES[case]
    steps = 0
    for phi, x0, random in convex_problems(60):
        rule = make_rule(between(random, 0.01, 100), random)
        if scheme == "explicit":
            rule.h = bound(phi, x0, rule, scheme).h0 * random.choice([0.999, random.uniform()])
        promise = bound(phi, x0, rule, scheme)
        assert promise.applies
        assert promise.theorem == case.split()[0]
        run = cl.descend(phi, x0, rule, scheme, max_iter=40, tol=1e-4)
        n = np.arange(len(run.x))
        rounding = 1e-12  # all that is left when a step lands on the minimiser
        assert (run.grad_norm <= SLACK * promise.grad_norm(n) + rounding).all()
        distance = np.linalg.norm(run.x - phi.minimisers[0], axis=1)
        assert (distance <= SLACK * promise.distance(n) + rounding).all()
        if promise.ratio is not None:
            slopes = run.grad_norm[2 if "first step" in case else 0 :]
            assert (slopes[1:] <= SLACK * promise.ratio * slopes[:-1]).all()
        steps += n[-1]
    assert steps > 300


def test_theorem_3_2_and_remark_3_3_on_the_quartic():
    promise = bound(QUARTIC, 1, cl.Curvature(1), "implicit")
    assert promise.ratio == pytest.approx(0.866025, abs=5e-7)
    assert promise.h0 == math.inf
    n = np.array([0, 1, 10, 1000])
    assert promise.grad_norm(n) == pytest.approx(4 * 0.75 ** (n / 2), rel=1e-12, abs=0)
    assert promise.distance(n) == pytest.approx(0.75 ** (n / 6), rel=1e-12, abs=0)
    assert (
        promise.message == "Theorem 3.2 promises that |∇φ| shrinks by at least 13.3% at every step."
    )


@pytest.mark.parametrize(
    ("phi", "rule", "scheme", "squared_ratio"),
    [
        (BOWL, cl.Curvature(2), "implicit", 1 / (1 + 2 / 3)),
        (QUARTIC, cl.GradientDifference(3, eps=0.25), "implicit", 1 / (1 + 1 / 16)),  # C = 4²
        (QUARTIC, cl.ValueDifference(3, eps=0.25), "implicit", 1 / (1 + 1 / 16)),
        (QUARTIC, cl.BarzilaiBorwein(1), "implicit", 1 / (1 + 1 / (3 * 49))),  # C′ = 7²
        (QUARTIC, cl.Curvature(0.1), "explicit", 1 - 0.1 / 6),
        (QUARTIC, cl.GradientDifference(1e-4, eps=0.25), "explicit", 1 - 1e-4 / (6 * 16)),
    ],
)
def test_ratios_worked_by_hand(phi, rule, scheme, squared_ratio):
    assert bound(phi, phi.start, rule, scheme).ratio ** 2 == pytest.approx(squared_ratio, rel=1e-13)


def test_theorem_3_4_iterates_inequality_18():
    superlinear = bound(QUARTIC, 1, cl.Curvature(3, p=1), "implicit")  # 2hc·m/M = 1
    assert superlinear.grad_norm(1) == pytest.approx(4 / math.sqrt(1.25))
    earlier, later = np.log(superlinear.grad_norm([19, 20]))
    assert later / earlier == pytest.approx(1.5, rel=1e-3)
    assert superlinear.grad_norm(5000) == 0
    sublinear = bound(QUARTIC, 1, cl.Curvature(3, p=4), "implicit")  # 1/|g|² grows by 1 a step
    n = np.arange(50)
    assert sublinear.grad_norm(n) == pytest.approx((1 / 16 + n) ** -0.5)
    assert sublinear.distance(n) == pytest.approx(((1 / 16 + n) ** -0.5 / 4) ** (1 / 3))


def test_for_large_p_the_bound_allows_for_every_smaller_gradient():
    # (18) takes 4 to 0.25, but takes 1 to 0.71, and a run may be anywhere under its bound.
    promise = bound(QUARTIC, 1, cl.Curvature(3, p=6), "implicit")
    g = np.linspace(0, 4, 100_001)
    assert promise.grad_norm(1) == pytest.approx((g / np.sqrt(1 + g**4)).max())


def test_the_admissible_h_solves_the_proofs_equation():
    assert bound(BOWL, (1, 1), cl.Curvature()).h0 == pytest.approx(1 / (2 * 3**3))
    h = bound(QUARTIC, 1, cl.Curvature()).h0
    assert h**2 * (1 + h) ** 4 == pytest.approx(h / 6, rel=1e-12)
    h = bound(QUARTIC, 1, cl.GradientDifference(eps=0.25)).h0
    assert (6 * h) ** 2 * (1 + 6 * h) ** 4 == pytest.approx(h / (6 * 16), rel=1e-12)


def test_theorem_4_4_allows_for_the_whole_ball_of_inequality_13():
    # Radial x⁴ has m = 4, so (13) gives a radius of 3^(1/3) from |x₀| = 1.
    promise = bound(cl.power(4, dim=2), (1, 0), cl.GradientDifference(1e-7, eps=0.25))
    C = (1 + 3 * 3 ** (2 / 3)) ** 2
    assert (1 - promise.ratio**2) / 1e-7 == pytest.approx(1 / (18 * C), rel=1e-4)


def test_theorem_4_3_admits_less_from_farther_out():
    rule = cl.Curvature(0.02, p=3)
    near, far = bound(QUARTIC, 1, rule), bound(QUARTIC, 5, rule)
    assert near.h0 == pytest.approx(bound(QUARTIC, 1, cl.Curvature()).h0 / 4)
    assert far.h0 == pytest.approx(near.h0 / 125)
    assert near.grad_norm(1) == pytest.approx(4 * math.sqrt(1 - 0.02 * 4 / 6))
    assert not far.applies
    assert cl.descend(QUARTIC, 5, rule).status == "diverged"


def test_a_chosen_first_step_has_a_ratio_of_its_own():
    promise = bound(QUARTIC, 1, cl.BarzilaiBorwein(1, first_step=0.25), "implicit")
    squares = promise.grad_norm(np.arange(5)) ** 2
    assert squares[:-1] / squares[1:] == pytest.approx([2, 1 + 1 / 48, 1 + 1 / 147, 1 + 1 / 147])


def test_a_varying_eps_needs_a_bound_unless_q_is_zero():
    rule = cl.GradientDifference(eps=lambda n: 0.25 / (n + 1))
    assert "eps_max" in bound(QUARTIC, 1, rule, "implicit").message
    fixed = bound(QUARTIC, 1, cl.GradientDifference(eps=0.25), "implicit")
    assert bound(QUARTIC, 1, rule, "implicit", eps_max=0.25).ratio == fixed.ratio
    assert bound(BOWL, (1, 1), rule, "implicit").applies


class Doubled(cl.Curvature):
    def __call__(self, state):
        return 2 * super().__call__(state)


@pytest.mark.parametrize(
    ("rule", "scheme", "reason"),
    [
        (cl.Curvature(1), "explicit", "needs h < 0.109."),
        (cl.Curvature(1, p=3), "explicit", "needs h < 0.0274 from this start."),
        (cl.Curvature(1e-3, p=1.5), "explicit", "p < 2"),
        (cl.GradientDifference(p=3), "implicit", "only p = 2"),
        (cl.GradientDifference(1e-9, eps="previous"), "explicit", "upper bound on εₙ"),
        (cl.ValueDifference(eps="previous"), "implicit", "upper bound on εₙ"),
        (cl.ValueDifference(1e-9), "explicit", "this step rule"),
        (cl.BarzilaiBorwein(1e-9), "explicit", "this step rule"),
        (cl.Fixed(0.01), "implicit", "this step rule"),
        (lambda state: 0.01, "implicit", "this step rule"),
        (Doubled(0.1), "explicit", "this step rule"),
        (cl.Curvature([1, 2]), "implicit", "one run"),
    ],
)
def test_it_says_why_no_theorem_applies(rule, scheme, reason):
    promise = bound(QUARTIC, 1, rule, scheme)
    assert not promise.applies
    assert reason in promise.message
    assert promise.grad_norm([0, 3]).tolist() == promise.distance([0, 3]).tolist() == [math.inf] * 2


def test_extreme_settings_give_no_warning_and_no_nan():
    sizes = [1e-300, 1, 1e300]
    for a, x0, h, scheme in itertools.product(
        [2, 4, 500], [0, *sizes], sizes, ["explicit", "implicit"]
    ):
        for rule in (
            *(cl.Curvature(h, p) for p in (-1e6, 1, 2, 2 + 1e-15, 3, 1e6)),
            *(cl.GradientDifference(h, eps=eps) for eps in sizes),
            *(cl.BarzilaiBorwein(h, first_step=step) for step in sizes),
        ):
            promise = bound(cl.power(a), x0, rule, scheme)
            for values in (promise.grad_norm(np.arange(70)), promise.distance(np.arange(70))):
                assert (values[1:] <= values[:-1] * SLACK).all(), (a, x0, rule, scheme)


@pytest.mark.parametrize("n", [-1, 0.5, [1, 10**7], "3"])
def test_a_bad_step_number_is_named(n):
    with pytest.raises((ValueError, TypeError), match=r"^n must"):
        bound(QUARTIC, 1, cl.Curvature(), "implicit").grad_norm(n)
