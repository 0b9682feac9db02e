"""Hypothesis (H) against the Hessian itself, and the lemmas that follow from it."""

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.integrate import quad
from support.convex import SLACK, convex_problems

import curvlab as cl
from curvlab import theory


@pytest.mark.parametrize(
    ("phi", "constants"),
    [
        (cl.power(4), (2, 12, 12, 1 / 6)),
        (cl.power(2), (0, 2, 2, 1 / 2)),
        (cl.power(4, dim=3), (2, 4, 12, 1 / 6)),
        (cl.power(2.5, dim=2), (0.5, 2.5, 3.75, 1 / 3)),
        (cl.quadratic([[2, 1], [1, 2]], [1, 0]), (0, 1, 3, 1 / 2)),
    ],
)
def test_known_constants(phi, constants):
    H = theory.hypothesis(phi)
    assert (H.q, H.m, H.M, H.c) == pytest.approx(constants)


def test_the_constants_are_the_extreme_eigenvalues_of_the_hessian():
    for phi, x, _ in convex_problems(60):
        H = theory.hypothesis(phi)
        shifts = 1e-6 * np.eye(phi.dim)
        hessian = (phi.gradient(x + shifts) - phi.gradient(x - shifts)) / 2e-6
        eigenvalues = np.linalg.eigvalsh(hessian) / norm(x - phi.minimisers[0]) ** H.q
        assert eigenvalues[[0, -1]] == pytest.approx([H.m, H.M], rel=1e-6)


@pytest.mark.parametrize(
    ("phi", "reason"),
    [
        (cl.beale(), "not convex"),
        (cl.shekel(), "not convex"),
        (cl.power(1.5), "a < 2"),
        (cl.quadratic([[2, -1], [-1, -2]]), "not positive definite"),
        (cl.quadratic([[1, 1], [1, 1]]), "not positive definite"),
        (cl.objective("x^4 + y^2"), "known only"),
    ],
)
def test_without_constants_the_reason_is_given(phi, reason):
    with pytest.raises(ValueError, match=reason):
        theory.hypothesis(phi)
    assert reason in theory.bound(phi, phi.start, cl.Curvature()).message


def test_lemma_2_2_and_remark_2_4():
    for phi, x, random in convex_problems(200):
        H, centre = theory.hypothesis(phi), phi.minimisers[0]
        distance = norm(x - centre)
        # A move straight through the minimiser meets the least curvature.
        for xi in (random.normal(size=phi.dim), random.uniform(0.5, 3) * (centre - x)):
            change = phi.gradient(x + xi) - phi.gradient(x)
            assert SLACK * (change @ xi) >= H.m * H.c * (xi @ xi) * distance**H.q
            assert norm(change) <= SLACK * H.M * norm(xi) * (distance + norm(xi)) ** H.q
        assert SLACK * norm(phi.gradient(x)) >= H.m / (H.q + 1) * distance ** (H.q + 1)


def test_claim_2_3():
    for phi, u, random in convex_problems(40):
        H, v = theory.hypothesis(phi), -random.uniform(0, 2) * u
        mean = quad(lambda t, u, v, q: norm(t * u + (1 - t) * v) ** q, 0, 1, (u, v, H.q))[0]
        assert mean >= H.c * max(norm(u), norm(v)) ** H.q


def random_steps(scheme, longest):
    """For each step of runs with arbitrary step lengths: H, λₙ·|xₙ − x̄|^q, |gₙ| and |gₙ₊₁|."""
    for phi, x0, random in convex_problems(100):
        H = theory.hypothesis(phi)
        scale = H.M * norm(x0 - phi.minimisers[0]) ** H.q
        lengths = 10 ** random.uniform(-2, longest, size=6) / scale
        run = cl.descend(phi, x0, lambda state, of=lengths: of[state.n], scheme, 6, tol=1e-5)
        weight = run.steps * norm(run.x[:-1] - phi.minimisers[0], axis=1) ** H.q
        assert len(weight)
        yield H, weight, run.grad_norm[:-1], run.grad_norm[1:]


def test_lemma_3_1():
    for H, weight, before, after in random_steps("implicit", longest=3):
        assert (after**2 * (1 + 2 * H.m * H.c * weight) <= SLACK * before**2).all()


def test_lemma_4_1():
    for H, weight, before, after in random_steps("explicit", longest=0.3):
        overshoot = (H.M * weight) ** 2 * (1 + H.M * weight) ** (2 * H.q)
        assert (after**2 <= SLACK * before**2 * (1 - 2 * H.m * H.c * weight + overshoot)).all()
