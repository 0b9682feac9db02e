"""An implicit step stays in the start's part of the domain."""

import os

import numpy as np
import pytest
from scipy.optimize import brentq

import curvlab as cl
from curvlab.methods.poles import may_have_poles

CASES = int(os.environ.get("CURVLAB_CASES", "300"))


def as_python(phi):
    return cl.objective(phi, phi.gradient, start=phi.start, view=phi.view)


def first_step(phi, start, rule):
    return cl.descend(phi, start, rule, "implicit", max_iter=1, tol=0).x[-1]


@pytest.mark.parametrize("wrap", [lambda phi: phi, as_python])
@pytest.mark.parametrize(
    ("formula", "start", "landing"), [("x+1/x^2", 3, 1.31709669), ("x+1/x", 4, 1.04955511)]
)
def test_the_step_stops_short_of_a_pole(wrap, formula, start, landing):
    phi = wrap(cl.objective(formula))
    assert first_step(phi, start, cl.Curvature()) == pytest.approx([landing])
    assert cl.descend(phi, start, cl.Curvature(), "implicit").status == "converged"


@pytest.mark.parametrize("wrap", [lambda phi: phi, as_python])
@pytest.mark.parametrize(
    ("formula", "start", "edge"),
    [
        ("x+1/(x^2-2x+1)", 6, 1),
        ("x-log(x^2-1)", 9, 1),
        ("x-log(abs(x))/100", 9, 0),
        ("x+sqrt(x^2-0.01)/10", 9, 0.1),
        ("(x+9)^2+1/(10x)^2", 5, 0),
        ("x+tan(x)^2/1000", 0.1, -np.pi / 2),
        ("x+y^2+1/(x-y)^2", (8, 0), -9),
    ],
)
def test_it_never_crosses(wrap, formula, start, edge):
    phi = wrap(cl.objective(formula, start=start))
    for lam in (3, 30, 1000):
        x = cl.descend(phi, start, cl.Fixed(lam), "implicit", max_iter=6).x
        assert (x[:, 0] >= edge).all()
        assert phi.dim == 1 or (x[:, 0] > x[:, 1]).all()


@pytest.mark.parametrize(
    "formula",
    ["x+sin(x)/x", "x+(1-cos(x))/x^2", "x+(exp(x/9)-1)/x", "x+sqrt(x^2)/2", "x+x^2 log(x^2)/999"],
)
def test_a_harmless_zero_of_a_divisor_is_crossed(formula):
    phi = cl.objective(formula)
    for start in np.linspace(0.3, 4, 12):
        run = cl.descend(phi, start, cl.Fixed(10), "implicit", max_iter=1)
        (y,) = run.x[1]
        assert y < 0
        assert y + 10 * phi.gradient(y) == pytest.approx(start)


def test_a_formula_shows_even_a_faint_pole():
    assert first_step(cl.objective("(x+9)^2+1/(10^4 x)^2"), 5, cl.Fixed(3)) > 0


def test_seeded_barriers_against_bisection():
    barrier = cl.objective("s x + c/abs(x-w)^n")
    for seed in range(CASES):
        random = np.random.default_rng(seed)
        s, c, gap, lam = 10 ** random.uniform([-1, -4, -1, -1], [1, 1, 2, 4])
        w, n = random.uniform(-5, 5), random.choice([0.5, 1, 2, 4])

        def residual(d, s=s, c=c, n=n, gap=gap, lam=lam):
            return d - gap + lam * (s - n * c / d ** (n + 1))

        landing = first_step(barrier.rebuild(s=s, c=c, w=w, n=n), w + gap, cl.Fixed(lam))
        assert landing - w == pytest.approx([brentq(residual, 1e-12, 1e9)], rel=1e-6), seed


def test_a_batch_stays_on_its_sides_as_single_runs_do():
    phi, starts = cl.objective("x+1/x^2"), np.linspace(0.2, 30, 40)
    many = cl.descend_many(phi, starts, cl.Curvature(), "implicit", max_iter=1)
    assert many.x.tolist() == [first_step(phi, x, cl.Curvature()).tolist() for x in starts]
    assert (many.x > 0).all()


def test_functions_without_walls_are_spared_the_search():
    gallery = [cl.beale(), cl.shekel(), cl.gallery.logistic(), cl.objective("sqrt(1+x^2)")]
    assert not any(may_have_poles(phi.calculus) for phi in gallery)
