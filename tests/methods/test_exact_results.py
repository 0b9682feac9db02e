"""Closed forms, and the figures of the paper."""

import numpy as np
import pytest
from scipy.optimize import brentq

import curvlab as cl

A = cl.GradientDifference
B = cl.BarzilaiBorwein


def ratios(run):
    return run.grad_norm[1:] / run.grad_norm[:-1]


def first_within(run, point, distance):
    return np.flatnonzero(np.linalg.norm(run.x - point, axis=1) <= distance)[0]


@pytest.mark.parametrize(("a", "h"), [(4, 1), (2.5, 0.3), (6, 7), (1.5, 0.2)])
def test_explicit_ratio_on_a_power(a, h):
    run = cl.descend(cl.power(a), 1, cl.Curvature(h), max_iter=12)
    assert ratios(run) == pytest.approx(abs(1 - h / (a - 1)) ** (a - 1), rel=1e-12)


@pytest.mark.parametrize(("a", "h"), [(4, 1), (2.5, 0.3), (6, 70), (1.5, 0.2), (1.05, 1)])
@pytest.mark.parametrize("dim", [1, 3])
def test_implicit_ratio_on_a_power(a, h, dim):
    v = brentq(lambda v: v + h * v ** (a - 1) / (a - 1) - 1, 0, 1, xtol=1e-300, maxiter=2000)
    run = cl.descend(cl.power(a, dim), np.ones(dim), cl.Curvature(h), "implicit", max_iter=6)
    assert ratios(run) == pytest.approx(v ** (a - 1), rel=1e-11)


def test_the_ratios_on_the_quartic():
    explicit, implicit = (
        cl.descend(cl.power(4), 1, cl.Curvature(), scheme) for scheme in ("explicit", "implicit")
    )
    assert ratios(explicit) == pytest.approx(8 / 27)
    assert ratios(implicit) == pytest.approx(0.546805, abs=5e-7)


@pytest.mark.parametrize(("a", "p", "x0"), [(4, 2, 1), (2, 3, 1), (3, 2, 0.5), (2, 4, 0.5)])
@pytest.mark.parametrize(("theta", "status"), [(1.9, "in"), (2, "cycling"), (2.1, "diverged")])
def test_the_threshold_theta(a, p, x0, theta, status):
    h = theta * (a - 1) / (a ** (p - 2) * x0 ** ((a - 1) * (p - 2)))
    run = cl.descend(cl.power(a), x0, cl.Curvature(h, p))
    if theta < 2:
        assert (np.diff(np.abs(run.x[:, 0])) <= 0).all()
        assert run.grad_norm[-1] < 0.1 * run.grad_norm[0]
    else:
        assert run.status == status
    if theta == 2:
        assert run.x[:, 0] == pytest.approx(x0 * (-1) ** np.arange(1001))


@pytest.mark.parametrize("scheme", ["explicit", "implicit"])
@pytest.mark.parametrize("p", [2.5, 3, 4])
def test_sublinear_rate(scheme, p):
    run = cl.descend(cl.power(4), 1, cl.Curvature(0.1, p), scheme, max_iter=4000, tol=0)
    assert run.grad_norm[-1] == pytest.approx(((p - 2) * 0.1 * 4000) ** (-1 / (p - 2)), rel=0.02)


@pytest.mark.parametrize("p", [1, 1.5])
def test_superlinear_order_is_three_minus_p(p):
    run = cl.descend(cl.power(4), 1, cl.Curvature(1, p), "implicit", tol=1e-170)
    logs = np.log(run.grad_norm[(run.grad_norm > 1e-300)])
    assert (logs[-1] - logs[-2]) / (logs[-2] - logs[-3]) == pytest.approx(3 - p, rel=1e-3)
    assert run.status == "converged"


def test_explicit_below_two_settles_on_a_cycle_or_hits_zero():
    run = cl.descend(cl.power(2), 1, cl.Curvature(1, 1.5))
    assert run.status == "cycling"
    assert sorted(run.x[-2:, 0]) == pytest.approx([-0.125, 0.125])
    assert cl.descend(cl.power(2), 1, cl.Curvature(2, 1)).x.tolist() == [[1], [0]]


def test_cauchy_against_barzilai_borwein():
    phi = cl.quadratic(np.diag([20, 10, 2, 1]), np.ones(4))
    assert len(cl.descend(phi, np.zeros(4), cl.Curvature()).steps) == 182
    assert len(cl.descend(phi, np.zeros(4), B(first_step=1)).steps) == 24


@pytest.mark.parametrize(
    ("rule", "n"), [(A(1, eps=1e-6), 91), (B(first_step=1e-5), 61), (B(first_step=1e-6), 78)]
)
def test_figure_4_1(rule, n):
    assert first_within(cl.descend(cl.beale(), (-4, -5), rule), (3, 0.5), 1e-3) == n


@pytest.mark.parametrize(("rule", "n"), [(A(0.1, eps=1e-5), 107), (B(0.1, first_step=0.1), 109)])
def test_figure_4_2(rule, n):
    run = cl.descend(cl.shekel(), (5, 0, 5, 0), rule)
    assert first_within(run, 4, 1e-3) == n
    assert np.linalg.norm(run.x[-1] - 4) == pytest.approx(1.96e-4, abs=5e-7)
    np.testing.assert_allclose(run.x[:, :2], run.x[:, 2:], atol=1e-12)


def share_found(ends):
    return np.mean(np.linalg.norm(ends - (3, 0.5), axis=1) < 1e-4)


def test_not_every_start_finds_beales_minimum():
    phi = cl.beale()
    grid = np.stack(np.meshgrid(*[np.linspace(-5, 5, 41)] * 2), -1).reshape(-1, 2)
    x = grid.copy()
    with np.errstate(all="ignore"):
        for _ in range(1000):  # (A) exactly as the paper prints it
            g = phi.gradient(x)
            squared = (g * g).sum(1)
            lam = 1e-6 * squared / abs(((phi.gradient(x + 1e-6 * g) - g) * g).sum(1))
            x -= np.where((np.isfinite(lam) & (squared > 1e-16))[:, None], lam[:, None] * g, 0)
    found_by_a = share_found(cl.descend_many(phi, grid, A()).x)
    found_by_b = share_found(cl.descend_many(phi, grid, B(first_step=1e-5)).x)
    assert found_by_a == pytest.approx(share_found(x), abs=0.005)
    assert 0.45 < found_by_a < 0.55
    assert found_by_b == pytest.approx(0.60, abs=0.03)
