import numpy as np
import pytest
import sympy as sp

import curvlab as cl
from curvlab.objectives.quadratic import bowl

X = sp.symbols("x1:5", real=True)
WELLS = [(4, 4, 4, 4), (1, 1, 1, 1), (8, 8, 8, 8), (6, 6, 6, 6), (3, 7, 3, 7)]
FORMULAS = [
    (cl.power(2.5, 3), (X[0] ** 2 + X[1] ** 2 + X[2] ** 2) ** 1.25),
    (
        cl.quadratic([[3, 1], [1, 10]], (1, -2)),
        1.5 * X[0] ** 2 + X[0] * X[1] + 5 * X[1] ** 2 - X[0] + 2 * X[1],
    ),
    (
        cl.beale(),
        sum((c - X[0] * (1 - X[1] ** i)) ** 2 for i, c in [(1, 1.5), (2, 2.25), (3, 2.625)]),
    ),
]


@pytest.mark.parametrize(("phi", "expression"), FORMULAS, ids=["power", "quadratic", "beale"])
def test_derivatives(phi, expression):
    variables = X[: phi.dim]
    exact = [expression, [expression.diff(x) for x in variables], sp.hessian(expression, variables)]
    points = np.random.default_rng(0).normal(size=(3, phi.dim))
    separately, together = (phi.value, phi.gradient, phi.hessian), phi.calculus.jet([*points[0]])
    for ours, in_jet, formula in zip(separately, together, exact, strict=True):
        expected = np.array([sp.lambdify(variables, formula)(*point) for point in points])
        np.testing.assert_allclose(ours(points), expected, rtol=1e-12)
        np.testing.assert_allclose(ours(points[0]), expected[0], rtol=1e-12)
        np.testing.assert_allclose(in_jet, expected[0], rtol=1e-12)


@pytest.mark.parametrize(("a", "curvature"), [(1.5, np.inf), (2, 2), (4, 0)])
def test_a_power_is_safe_at_zero(a, curvature):
    phi = cl.power(a, 2)
    assert phi((0, 0)) == 0
    assert phi.gradient((0, 0)).tolist() == [0, 0]
    assert phi.hessian((0, 0)).tolist() == [[curvature, 0], [0, curvature]]


def test_shekels_minimisers():
    phi = cl.shekel()
    assert phi.minimisers[0] == pytest.approx([4.00003715, 4.00013328] * 2, abs=1e-8)
    assert phi(phi.minimisers[0]) == pytest.approx(-10.15319968, abs=1e-8)
    assert sorted(map(tuple, phi.minimisers.round())) == sorted(WELLS)
    assert np.abs(phi.gradient(phi.minimisers)).max() < 1e-12


@pytest.mark.parametrize(
    ("A", "b", "minimisers"),
    [
        ([[2, 0], [0, 4]], (2, 2), [[1, 0.5]]),
        ([[2, 0], [0, 0]], (2, 0), [[1, 0]]),
        ([[2, 0], [0, 0]], (2, 1), []),
        ([[2, 0], [0, -1]], None, []),
    ],
)
def test_a_quadratics_minimiser(A, b, minimisers):
    assert cl.quadratic(A, b).minimisers.tolist() == minimisers


def test_condition_and_rotation():
    np.testing.assert_allclose(bowl(9, 45).hessian((0, 0)), [[5, -4], [-4, 5]])
    phi = cl.quadratic([[10, -8], [-8, 10]], (2, 2))
    assert [p.value for p in phi.parameters.values()] == pytest.approx([9, 45])
    turned = phi.with_parameters(rotation=0)
    np.testing.assert_allclose(turned.hessian((0, 0)), [[2, 0], [0, 18]])
    np.testing.assert_allclose(turned.minimisers, [[1, 1]])
