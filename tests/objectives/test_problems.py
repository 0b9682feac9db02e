"""The problems of Moré, Garbow and Hillstrom, against their residuals in plain loops."""

from math import atan, cos, exp, pi, sin, sqrt

import numpy as np
import pytest
from scipy.optimize import least_squares

import curvlab as cl
from curvlab.experiments.links import as_link, read_link
from curvlab.experiments.settings import Settings

BARD = [14, 18, 22, 25, 29, 32, 35, 39, 37, 58, 73, 96, 134, 210, 439]
ENZYME = {4: 1957, 2: 1947, 1: 1735, 0.5: 1600, 0.25: 844, 0.167: 627, 0.125: 456}
ENZYME |= {0.1: 342, 0.0833: 323, 0.0714: 235, 0.0625: 246}


def helical_valley(a, b, c):
    theta = atan(b / a) / (2 * pi) + 0.5 * (a < 0)
    return [10 * (c - 10 * theta), 10 * (sqrt(a * a + b * b) - 1), c]


def extended_powell(*x):
    for a, b, c, d in np.reshape(x, (-1, 4)):
        yield from (a + 10 * b, sqrt(5) * (c - d), (b - 2 * c) ** 2, sqrt(10) * (a - d) ** 2)


def variably_dimensioned(*x):
    total = sum(j * (entry - 1) for j, entry in enumerate(x, 1))
    return [*(entry - 1 for entry in x), total, total**2]


def boundary_value(*x):
    h, y = 1 / (len(x) + 1), [0, *x, 0]
    for i in range(1, len(x) + 1):
        yield 2 * y[i] - y[i - 1] - y[i + 1] + h * h * (y[i] + i * h + 1) ** 3 / 2


def broyden_tridiagonal(*x):
    y = [0, *x, 0]
    return [(3 - 2 * y[i]) * y[i] - y[i - 1] - 2 * y[i + 1] + 1 for i in range(1, len(x) + 1)]


# name: residuals, start, the published minimum
PROBLEMS = {
    "freudenstein_roth": (
        lambda a, b: [a - 13 + 5 * b * b - b**3 - 2 * b, a - 29 + b**3 + b * b - 14 * b],
        (0.5, -2),
        0,
    ),
    "powell_badly_scaled": (lambda a, b: [1e4 * a * b - 1, exp(-a) + exp(-b) - 1.0001], (0, 1), 0),
    "brown_badly_scaled": (lambda a, b: [a - 1e6, b - 2e-6, a * b - 2], (1, 1), 0),
    "jennrich_sampson": (
        lambda a, b: [2 + 2 * i - exp(i * a) - exp(i * b) for i in range(1, 11)],
        (0.3, 0.4),
        124.362,
    ),
    "helical_valley": (helical_valley, (-1, 0, 0), 0),
    "bard": (
        lambda a, b, c: [
            y / 100 - a - u / ((16 - u) * b + min(u, 16 - u) * c) for u, y in enumerate(BARD, 1)
        ],
        (1, 1, 1),
        8.21487e-3,
    ),
    "box_3d": (
        lambda a, b, c: [
            exp(-i * a / 10) - exp(-i * b / 10) - c * (exp(-i / 10) - exp(-i)) for i in range(1, 11)
        ],
        (0, 10, 20),
        0,
    ),
    "wood": (
        lambda a, b, c, d: [
            *(10 * (b - a * a), 1 - a, sqrt(90) * (d - c * c), 1 - c),
            *(sqrt(10) * (b + d - 2), (b - d) / sqrt(10)),
        ],
        (-3, -1, -3, -1),
        0,
    ),
    "kowalik_osborne": (
        lambda a, b, c, d: [
            y / 1e4 - a * u * (u + b) / (u * (u + c) + d) for u, y in ENZYME.items()
        ],
        (0.25, 0.39, 0.415, 0.39),
        3.07505e-4,
    ),
    "brown_dennis": (
        lambda a, b, c, d: [
            (a + t * b - exp(t)) ** 2 + (c + d * sin(t) - cos(t)) ** 2 for t in np.arange(1, 21) / 5
        ],
        (25, 5, -5, -1),
        85822.2,
    ),
    "extended_rosenbrock": (
        lambda *x: [r for a, b in np.reshape(x, (-1, 2)) for r in (10 * (b - a * a), 1 - a)],
        (-1.2, 1) * 5,
        0,
    ),
    "extended_powell": (extended_powell, (3, -1, 0, 1), 0),
    "penalty": (
        lambda *x: [*(sqrt(1e-5) * (entry - 1) for entry in x), np.dot(x, x) - 0.25],
        range(1, 11),
        7.08765e-5,
    ),
    "variably_dimensioned": (variably_dimensioned, [1 - j / 10 for j in range(1, 11)], 0),
    "boundary_value": (boundary_value, [j / 11 * (j / 11 - 1) for j in range(1, 11)], 0),
    "broyden_tridiagonal": (broyden_tridiagonal, [-1] * 10, 0),
}
SCALABLE = list(PROBLEMS)[10:]


def total(name, x):
    return sum(r * r for r in PROBLEMS[name][0](*x))


def test_the_standard_set_is_these():
    found = [phi.recipe[0] for phi in cl.gallery.standard_problems()]
    assert found == [f"gallery.{name}" for name in PROBLEMS]
    assert [phi.dim for phi in cl.gallery.standard_problems(20)[10:]] == [20] * 6


def test_the_standard_set_takes_any_size():
    for dim, sizes in {1: [2, 4], 10: [10, 12], 7: [8, 8]}.items():
        assert [phi.dim for phi in cl.gallery.standard_problems(dim)[10:]] == sizes + [dim] * 4
    with pytest.raises(ValueError, match="dim must be"):
        cl.gallery.standard_problems(0)


@pytest.mark.parametrize("name", PROBLEMS)
def test_formula_start_and_derivatives(name):
    phi = getattr(cl.gallery, name)()
    assert phi.start == pytest.approx(tuple(PROBLEMS[name][1]))
    points = phi.start + np.random.default_rng(0).uniform(-0.05, 0.05, (3, phi.dim))
    assert phi(points) == pytest.approx([total(name, x) for x in points], rel=1e-12)
    step = 1e-2 if name == "brown_badly_scaled" else 1e-6  # there φ is 1e12
    for x, gradient, hessian in zip(points, phi.gradient(points), phi.hessian(points), strict=True):
        ahead, behind = x + step * np.eye(phi.dim), x - step * np.eye(phi.dim)
        slopes, bends = ((f(ahead) - f(behind)) / (2 * step) for f in (phi, phi.gradient))
        assert gradient == pytest.approx(slopes, abs=1e-6 * abs(slopes).max())
        assert hessian == pytest.approx(bends, abs=1e-6 * abs(bends).max())
        u = gradient / np.linalg.norm(gradient)
        assert phi.calculus.curvature(x, u) == pytest.approx(u @ hessian @ u)


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_published_minimum(name):
    phi, (residuals, start, minimum) = getattr(cl.gallery, name)(), PROBLEMS[name]
    assert total(name, phi.minimisers[0]) == pytest.approx(minimum, rel=2e-6, abs=1e-25)
    assert abs(phi.gradient(phi.minimisers)).max() < 1e-9
    assert np.linalg.eigvalsh(phi.hessian(phi.minimisers)).min() > -1e-6
    low, high = np.array(phi.view).T
    assert all(((low < x) & (x < high)).all() for x in (*phi.minimisers, phi.start))
    exact = {"ftol": 1e-14, "xtol": 1e-14, "gtol": 1e-14}
    fit = least_squares(lambda x: list(residuals(*x)), list(start), method="lm", **exact)
    reached = 48.9842 if name == "freudenstein_roth" else minimum
    assert 2 * fit.cost == pytest.approx(reached, rel=2e-6, abs=1e-15)


def test_other_published_minima():
    small, trap = cl.gallery.penalty(4), cl.gallery.freudenstein_roth()
    assert small(small.minimisers[0]) == pytest.approx(2.24997e-5, rel=5e-6)
    assert trap(trap.minimisers[1]) == pytest.approx(48.9842, rel=2e-6)


@pytest.mark.parametrize("name", SCALABLE)
def test_a_thousand_variables(name):
    phi = getattr(cl.gallery, name)(1000)
    assert phi(phi.start) == pytest.approx(total(name, phi.start), rel=1e-7)
    assert total(name, phi.minimisers[0]) < (0.01 if name == "penalty" else 1e-25)
    assert abs(phi.gradient(phi.minimisers[0])).max() < 1e-12
    with pytest.raises(ValueError, match="at most 1,000"):
        getattr(cl.gallery, name)(1004)


def test_sizes():
    with pytest.raises(ValueError, match="multiple of 4"):
        cl.gallery.extended_powell(6)
    for name in SCALABLE[2:]:
        phi = getattr(cl.gallery, name)(1)
        assert abs(phi.gradient(phi.minimisers[0])).max() < 1e-12
        assert phi(phi.start) == pytest.approx(total(name, phi.start))


def test_a_problem_opens_in_a_lab_and_travels_in_a_link():
    lab = cl.Lab(cl.gallery.wood(), methods=["implicit"])
    assert lab.runs["implicit"].x[-1] == pytest.approx(np.ones(4))
    phi = read_link(as_link(Settings.of(cl.gallery.penalty(6))))["phi"]
    assert phi.start == (1, 2, 3, 4, 5, 6)
