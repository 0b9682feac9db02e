"""The flow follows a valley to its end, and names what really stopped it."""

import os
from functools import cache

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

import curvlab as cl
from curvlab._util.tasks import complete
from curvlab.methods import curve
from curvlab.methods.flow import flows

CASES = int(os.environ.get("CURVLAB_CASES", "300")) // 6
pytestmark = pytest.mark.usefixtures("each_solver")


def drawn(phi, start, t_end=1000):
    return complete(flows(phi, np.array(start, float, ndmin=1), t_end, [2.0], 2e-5))[0]


@cache
def rosenbrock_at_10(start):
    phi = cl.gallery.rosenbrock()

    def velocity(_, x):
        g = phi.gradient(x)
        return -g * (g @ g) / (g @ phi.hessian(x) @ g)

    return solve_ivp(velocity, (0, 10), start, "Radau", rtol=1e-10, atol=1e-12).y[:, -1]


@pytest.mark.parametrize("start", [(2, 2), (1, 2), (2, 3)])
def test_rosenbrock_against_scipys_radau(start):
    flow = cl.flow(cl.gallery.rosenbrock(), start)
    assert flow.status == "max_iter"
    assert flow.at(10) == pytest.approx(rosenbrock_at_10(start), abs=1e-7)


@pytest.mark.parametrize("p", [2, 2.5])
@pytest.mark.parametrize("stiffness", [1e6, 1e7, 1e8, 1e9, 1e10, 1e12])
def test_the_clock_stays_right_on_the_floor_of_a_narrow_valley(stiffness, p):
    flow = cl.flow(cl.objective("k (x+y-1)^2+(x-y-3)^2", k=stiffness), (5, 1), 35, p)
    g0 = flow.grad_norm[0]
    law = g0 * np.exp(-flow.t) if p == 2 else (g0**-0.5 + flow.t / 2) ** -2
    blur = 2e-14 * stiffness  # of the floor's curvature, by the rounding of the walls'
    assert flow.grad_norm == pytest.approx(law, rel=2e-3 + blur, abs=1e-5)
    assert flow.x[-1] == pytest.approx([2, -1], abs=law[-1] + 1e-5)


@pytest.mark.parametrize("solve", [drawn, cl.flow])
@pytest.mark.parametrize(
    ("formula", "start", "status", "words"),
    [
        ("10^9 (y-x^2)^2+(1-x)^2", (-1.2, 1), "converged", "At rest"),
        ("10^9 (y-1)^2+(x-500)^2", (1, 0), "converged", "At rest"),
        ("10^9 (y-1)^2-1/(1+(x-500)^2)", (1, 0), "converged", "At rest"),
        ("x^4-4x^3+6x^2-4x+1", 2, "converged", "At rest"),
        ("(x^2+y^2-1)^2", (2, 1), "converged", "At rest"),
        ("(x y-1)^2+x^2", (1, 2), "diverged", "runs off"),
        ("x+y^2", (1, 1), "diverged", "run off"),
        ("1/(x-2)", 1, "diverged", "pole"),
        ("log(x-1)", 2, "diverged", "pole"),
        ("sqrt(x-1)", 2, "undefined", "edge of its domain"),
        ("x^0.85+(y-1)^2", (0.2, 1), "undefined", "edge of its domain"),
        ("abs(x)+y^2", (1, 1), "stalled", "kink"),
        ("x^2+abs(y)^1.5", (1, 1), "stalled", "kink"),
        ("abs(x-y)/1000+x^2+2y^2", (1, 2), "stalled", "kink"),
    ],
)
def test_how_it_ends(solve, formula, start, status, words):
    phi = cl.objective(formula)
    flow = solve(phi, start, 1000)
    assert (flow.status, flow.caveat, words in flow.message) == (status, "", True), flow.message


def test_a_slope_that_underflows_is_no_rest():
    assert drawn(cl.objective("exp(-x)"), 0).status == "diverged"


def test_the_solvers_budget_is_not_blamed_on_the_function(monkeypatch):
    monkeypatch.setattr(curve, "MAX_NODES", 30)
    flow = cl.flow(cl.gallery.rosenbrock(), (2, 2))
    assert flow.status == "max_iter"
    assert "the solver has used up its steps" in flow.message


def test_seeded_valleys_are_followed_to_their_only_minimiser():
    x, y, k, bend, tilt, end = sp.symbols("x y k b t e")
    valley = cl.objective(k * (y - bend * x**2 - tilt * x) ** 2 + (x - end) ** 2)
    wrong = []
    for seed in range(CASES):
        random = np.random.default_rng(seed)
        k, (b, t, e) = 10 ** random.uniform(1, 11), random.uniform(-2, 2, 3)
        solve = drawn if seed % 5 else cl.flow
        flow = solve(valley.rebuild(k=k, b=b, t=t, e=e), random.uniform(-3, 3, 2), 1000)
        miss = np.linalg.norm(flow.x[-1] - [e, b * e * e + t * e])
        if (flow.status, flow.caveat) != ("converged", "") or miss > 1e-4:
            wrong.append((seed, k, miss, flow.message))
    assert not wrong
