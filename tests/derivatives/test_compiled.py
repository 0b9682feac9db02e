import math
import random

import mpmath
import numpy as np
import pytest
import sympy as sp
from support.formulas import NOTATIONS, random_tree

import curvlab as cl
from curvlab.derivatives.compiled import Compiled
from curvlab.notation.answers import read_answer
from curvlab.notation.expression import value_of
from curvlab.notation.formula import read_formula
from curvlab.notation.vocabulary import FUNCTIONS
from curvlab.objectives.custom import derivatives_latex

x, y = sp.symbols("x y", real=True)


@pytest.mark.parametrize(
    "expression",
    [
        x**3 * y / (1 + x * x) - 2 / y**2 + (x - y) ** 11,
        x**y + 2**x + sp.sqrt(x * y) + (x + y) ** -1.5,
        sp.Abs(x - 2 * y) ** 2.5 * sp.Abs(x - 3) ** y,
        sp.log(sp.exp(x * y) + sp.exp(-x) + 3) + sp.log(x + y),
        sp.tan(x * y) + sp.tanh(x - y) + sp.asin(x) * sp.acos(y) + sp.atan2(x, y),
        sp.sinh(x) * sp.asinh(y) + sp.acosh(1 + x * y) + sp.atanh(x) * sp.cot(y),
        sp.Max(x * y, x**2, y / 9) ** 2 - sp.Min(x**3, y),
        sp.erf(x * y) + sp.loggamma(x + y) + sp.besselj(1, x) + sp.LambertW(y),
        sp.Piecewise((sp.sqrt(-x), (x < 0) | (y > 1)), (x * y**3, True)),
    ],
    ids=range(9),
)
def test_derivatives_match_differences_in_high_precision(expression):
    phi, point = Compiled(expression, [x, y]), np.array([0.3, 0.7])
    exact = sp.lambdify([x, y], expression, "mpmath")
    orders = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (1, 1), (0, 2)]
    with mpmath.workdps(30):
        expected = [float(mpmath.diff(exact, point.tolist(), order)) for order in orders]
    with np.errstate(invalid="ignore"):  # in the branch that is not taken
        found = [phi.value(point), *phi.gradient(point), *phi.hessian(point).flat]
    assert found == pytest.approx(expected, rel=1e-12)


@np.errstate(all="ignore")
def test_a_float_and_a_lane_round_alike():
    rng = random.Random(0)
    texts = [NOTATIONS["keyboard"].write(("+", random_tree(rng, 4), "x1")) for _ in range(40)]
    texts += [f"{name}({', '.join('xy'[: f.least])})" for name, f in FUNCTIONS.items()]
    for text in texts:
        try:
            formula = read_formula(text)
        except ValueError:
            continue  # such as the logarithm of a negative constant
        phi = Compiled(formula.expression, formula.variables)
        points = np.random.default_rng(0).normal(size=(phi.dim, 19))
        points[:, :2] = 0, 1e200
        for evaluate in (phi.value, phi.gradient, phi.hessian):
            singly = np.stack([evaluate(point) for point in points.T], axis=-1)
            assert np.array_equal(evaluate(points), singly, equal_nan=True), text


@pytest.mark.parametrize(
    ("text", "gradient", "hessian"),
    [
        ("|x|^3", [0], [[0]]),
        ("|x|^2.5", [0], [[0]]),
        ("|x|^2", [0], [[2]]),
        ("|x|^(2a)", [0], [[2]]),
        ("|x|^1.5", [0], [[math.inf]]),
        ("|x|", [0], [[0]]),
        ("x^a", [1], [[0]]),
        ("(x^2 + y^2)^1.5", [0, 0], [[0, 0], [0, 0]]),
        ("hypot(x, y)^2", [0, 0], [[2, 0], [0, 2]]),
    ],
)
def test_derivatives_at_a_kink(text, gradient, hessian):
    phi, origin = cl.objective(text), np.zeros(len(gradient))
    assert (phi.gradient(origin).tolist(), phi.hessian(origin).tolist()) == (gradient, hessian)


@pytest.mark.parametrize("text", ["x - log x", "x^2.5", "sqrt(x)^2", "exp(ln x)", "y^2 + acos(x)"])
def test_outside_the_domain_value_and_gradient_are_nan(text):
    phi = cl.objective(text)
    assert np.isnan([phi([-2] * phi.dim), *phi.gradient([-2] * phi.dim)]).all()


def test_overflow():
    assert cl.objective("1/x^2 + 1/(a-1+x)")(0) == cl.objective("e^x").gradient(1e3)[0] == math.inf
    softplus = cl.objective("log(1 + e^x)")
    assert softplus([-1e3, 1e3]).tolist() == [0, 1e3]
    assert softplus.gradient([-1e3, 1e3]).tolist() == [[0], [1]]
    # The slope is 1, but the chain rule sees 0·∞. That must not pass for a stationary point.
    assert np.isnan(cl.objective("sqrt(1 + x^2)").gradient(1e200))


def test_constant_derivatives_fill_every_lane():
    phi, points = cl.objective("x + y^2"), np.ones((5, 2))
    assert phi.gradient(points).tolist() == [[1, 2]] * 5
    assert phi.hessian(points).tolist() == [[[0, 0], [0, 2]]] * 5


def test_shown_derivatives():
    assert derivatives_latex(cl.objective("x^4 + a x y")) == (
        r"\begin{pmatrix} a y + 4 x^{3} \\ a x \end{pmatrix}",
        r"\begin{pmatrix} 12 x^{2} & a \\ a & 0 \end{pmatrix}",
    )
    assert derivatives_latex(cl.beale()) is not None
    assert derivatives_latex(cl.shekel()) is derivatives_latex(cl.power()) is None


@pytest.mark.parametrize(
    "text",
    ["x ln x", "|x - 1|^3", "sqrt(x^2)", "e^(-x^2)/x", "cbrt(x - 2)", "sin^2 3x", "x^x - 2^x"],
)
def test_shown_derivatives_have_the_computed_values(text):
    phi = cl.objective(text)
    sides = [side for part in derivatives_latex(phi) for side in read_answer(part, ["x"]).sides]
    shown = [value_of(side.tree, {"x": 0.4}) for side in sides]
    assert shown == pytest.approx([phi.gradient(0.4).item(), phi.hessian(0.4).item()])
