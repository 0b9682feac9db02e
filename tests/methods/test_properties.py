"""Seeded properties of the two schemes."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

import curvlab as cl

SCHEMES = ("explicit", "implicit")


def random_quadratic(random, dim):
    factor = random.normal(size=(dim, dim))
    return cl.quadratic(factor @ factor.T / dim + np.eye(dim), random.normal(size=dim))


def random_start(random, phi):
    return random.uniform(*np.transpose(phi.view))


@pytest.mark.parametrize("seed", range(20))
def test_implicit_steps_solve_their_equation_and_descend(seed):
    random = np.random.default_rng(seed)
    power = cl.power(random.uniform(1.3, 8), 2)
    for phi in (power, random_quadratic(random, 5), cl.beale(), cl.shekel()):
        rule = cl.Curvature(10 ** random.uniform(-1.5, 1.5), random.uniform(1.5, 2.5))
        run = cl.descend(phi, random_start(random, phi), rule, "implicit", max_iter=15, tol=1e-6)
        assert run.status in ("converged", "max_iter")
        moves, lam = np.diff(run.x, axis=0), run.steps[:, None]
        residual = np.linalg.norm(moves + lam * phi.gradient(run.x[1:]), axis=1)
        stiffness = 1 + run.steps * np.abs(phi.hessian(run.x[1:])).max(axis=(1, 2))
        rounding = 1e-14 * stiffness * np.linalg.norm(run.x[1:], axis=1)
        assert (residual <= 1e-9 * np.linalg.norm(moves, axis=1) + rounding).all()
        proximal_value = run.value[1:] + (moves**2).sum(axis=1) / (2 * run.steps)
        assert (proximal_value <= run.value[:-1] + 1e-14 * np.abs(run.value[:-1])).all()


@pytest.mark.parametrize("phi", [cl.beale(), cl.shekel()])
def test_the_implicit_step_stays_in_the_valley_that_descent_reaches(phi):
    random = np.random.default_rng(1)
    agreed = 0
    for _ in range(25):
        x, lam = random_start(random, phi), 10 ** random.uniform(-2, 2.5)
        slide = solve_ivp(
            lambda _, y, x=x, lam=lam: -phi.gradient(y) - (y - x) / lam,
            (0, 1e3 * lam),
            x,
            "LSODA",
            rtol=1e-7,
            atol=1e-9,
        )
        step = cl.descend(phi, x, cl.Fixed(lam), "implicit", max_iter=1).x[1]
        assert np.linalg.eigvalsh(phi.hessian(step) + np.eye(phi.dim) / lam)[0] > 0
        agreed += np.allclose(step, slide.y[:, -1], atol=1e-4)
    assert agreed >= 23  # two descents may part where a start lies near a watershed


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("seed", range(3))
def test_scaling_phi_changes_no_iterate(scheme, seed):
    random = np.random.default_rng(seed)
    x, y = sp.symbols("x y")
    expression = x**4 + sp.cosh(x - y) + y**2
    start, rule = random.uniform(-2, 2, 2), cl.Curvature(random.uniform(0.2, 1))
    plain, scaled = (
        cl.descend(cl.objective(c * expression), start, rule, scheme, max_iter=10, tol=0)
        for c in (1, 10 ** random.uniform(-8, 8))
    )
    np.testing.assert_allclose(scaled.x, plain.x, rtol=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_implicit_previous_eps_is_barzilai_borwein(seed):
    random = np.random.default_rng(seed)
    for phi in (cl.power(3, 2), random_quadratic(random, 4), cl.beale(), cl.shekel()):
        h, p, start = random.uniform(0.1, 1), random.uniform(1.8, 2.2), random_start(random, phi)
        probing, secant = (
            cl.descend(phi, start, rule, "implicit", max_iter=8)
            for rule in (cl.GradientDifference(h, p, "previous"), cl.BarzilaiBorwein(h, p))
        )
        np.testing.assert_allclose(probing.x, secant.x, rtol=1e-7)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("seed", range(3))
def test_iterates_approach_the_flow_at_first_order(scheme, seed):
    random = np.random.default_rng(seed)
    for phi, p in ((cl.power(4, 2), 2.5), (random_quadratic(random, 3), 1.8), (cl.beale(), 2)):
        start = phi.start + random.uniform(0, 0.3, phi.dim)
        exact = cl.flow(phi, start, 1, p).at(1)
        errors = [
            np.linalg.norm(cl.descend(phi, start, cl.Curvature(1 / n, p), scheme, n).x[-1] - exact)
            for n in (100, 200)
        ]
        assert errors[0] / errors[1] == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_quadratic_in_a_thousand_dimensions(scheme):
    diagonal = np.linspace(1, 50, 1000)
    phi = cl.quadratic(np.diag(diagonal), np.ones(1000))
    run = cl.descend(phi, np.zeros(1000), cl.BarzilaiBorwein(), scheme)
    np.testing.assert_allclose(run.x[-1], 1 / diagonal, atol=1e-8)


def test_the_implicit_step_in_many_dimensions_without_a_closed_form():
    phi = cl.objective(lambda x: np.cosh(x).sum(), np.sinh, lambda x: np.diag(np.cosh(x)), dim=14)
    starts = np.random.default_rng(0).normal(size=(12, 14))
    ends = cl.descend_many(phi, starts, cl.Fixed(2), "implicit", max_iter=1).x
    np.testing.assert_allclose(ends + 2 * np.sinh(ends), starts, atol=1e-12)


def test_eps_may_depend_on_n():
    rule = cl.GradientDifference(eps=lambda n: 0.1 / (n + 1))
    run = cl.descend(cl.power(3), 1, rule, max_iter=5)
    x, eps = run.x[:-1, 0], 0.1 / np.arange(1, 6)
    assert run.steps == pytest.approx(1 / (6 * x + 9 * eps * x**2))


def test_evaluations_are_counted():
    costs = {"Curvature": (0, 6, 5), "GradientDifference": (0, 11, 0)}
    costs |= {"ValueDifference": (15, 6, 0), "BarzilaiBorwein": (0, 6, 1)}
    for name, cost in costs.items():
        assert cl.descend(cl.power(), 1, getattr(cl, name)(), max_iter=5).evaluations == cost
