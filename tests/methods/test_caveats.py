"""`converged` says so when the point is no minimum. The answers are known by construction."""

import os

import numpy as np
import pytest

import curvlab as cl
from curvlab.derivatives.calculus import Calculus
from curvlab.experiments.outcome import conduct
from curvlab.experiments.settings import Settings
from curvlab.methods.stationary import caveat_at
from curvlab.pictures.lab import picture_of

EASOM = "-cos(x) cos(y) exp(-(x-pi)^2-(y-pi)^2)"
CASES = int(os.environ.get("CURVLAB_CASES", "300"))


@pytest.mark.parametrize(
    ("formula", "start", "caveat"),
    [
        ("x^3", 1, "not a minimum"),
        ("x^4-2x^3", -1, "not a minimum"),
        ("1000+(x-7)^5", 8, "not a minimum"),
        ("x^2+y^3", (0, 1), "not a minimum"),
        ("x^3-3x y^2", (0, 0), "not a minimum"),
        ("x y z", (0, 0, 0), "not a minimum"),
        ("-x^4", 0, "maximum"),
        ("1-x^8-y^2", (0, 0), "maximum"),
        ("-abs(x)^1.5", 0, "maximum"),
        ("cos(x)", 0, "maximum"),
        ("10^7 x^2-y^2", (1, 0), "saddle"),
        ("10^15 x^2-y^2", (1, 0), "saddle"),
        ("x^2-y^6", (1, 0), "saddle"),
        ("x^4+y^4-3x^2 y^2", (0, 0), "saddle"),
        ("(y-x^2)(y-2x^2)", (0, 0), "saddle"),
        (EASOM, (50, 50), "flat"),
        (EASOM, (9, 9), "flat"),
        (EASOM, (7.8, 7.8), "flat"),
        ("-exp(-x^2)", 6, "flat"),
        ("1-exp(-(x-1000)^2)", 994, "flat"),
        ("-exp(-10^4 x^2)", 0.06, "flat"),
        ("-exp(-x^2)", 40, "flat"),
        ("exp(-x)", 0, "flat"),
        ("1/x", 1, "flat"),
        ("x^2+log(1+exp(-y))", (0, 1), "flat"),
        ("x^2+y/10^10", (1, 0), "flat"),
        ("x^2/10^10", 0.5, "flat"),
        ("x^2+(y-1000)^2/10^12", (1, 0), "flat"),
        ("(x^2+y^2-1)^2", (0.9, 0.3), ""),
        ("(x^2+y^2-1)^2", (0.6, 0.8), ""),
        ("(x+3y-1)^2", (1, 2), ""),
        ("(x y-1)^2", (1, 2), ""),
        ("x^2 y^2", (1, 0), ""),
        ("x^4-4x^3+6x^2-4x+1", 2, ""),
        ("x^4-4x^3+6x^2-4x+1", 1, ""),
        ("(y-x^2)^2+x^6", (0, 0), ""),
        ("x^2+abs(y)^1.5", (0, 0), ""),
        ("(x/100)^8", 100, ""),
        ("x^4-100x^5", -0.1, ""),
        ("x^2.5", 1, ""),
        ("exp(-1000x)", 0, "flat"),
        ("max(0, x)^2", 1, ""),
        ("10^9+exp(-10x)", 0, "flat"),
        ("-(x+y)^2", (0, 0), "maximum"),
        ("(10^4 x y-1)^2+(exp(-x)+exp(-y)-1.0001)^2", (1e-4 / 11.3, 11.3), "flat"),
    ],
)
def test_the_kind_of_point(formula, start, caveat):
    run = cl.descend(cl.objective(formula), start, cl.Curvature())
    assert (run.status, run.caveat) == ("converged", caveat)
    assert caveat in run.message
    assert ("but" in run.message) == bool(caveat)


@pytest.mark.parametrize("tol", [1e-1, 1e-3, 1e-8, 1e-14])
@pytest.mark.parametrize("a", [1.1, 1.5, 2, 2.5, 3, 4, 8, 13, 20, 60, 400])
def test_no_false_alarm_on_a_power(a, tol):
    for phi in (cl.power(a), cl.power(a, 3)):
        run = cl.descend(phi, phi.start, cl.Curvature(), "implicit", 5000, tol)
        assert (run.status, run.caveat) == ("converged", "")


@pytest.mark.parametrize(
    ("formula", "start", "caveat"),
    [("x^2+y^4/4-y^2/2", (1, 0), "saddle"), ("x^3", 1, "not a minimum"), ("x^6", 1, "")],
)
def test_the_flow_has_the_same_caveats(formula, start, caveat):
    flow = cl.flow(cl.objective(formula), start, t_end=1000)
    assert (flow.status, flow.caveat) == ("converged", caveat)
    assert caveat in flow.message


class Monomials(Calculus):
    """height + Σ cᵢ uᵢ^nᵢ, where u is x, shifted and turned."""

    def __init__(self, random):
        self.dim = dim = random.integers(1, 5)
        self.centre = random.normal(size=dim) * random.choice([0, 1, 30])
        self.turn = np.linalg.qr(random.normal(size=(dim, dim))).Q
        self.powers = random.choice([2, 2, 2, 3, 4, 4, 5, 6], dim)
        self.weights = 10 ** random.uniform(-1, 3, dim) * random.choice([1, 1, 1, -1], dim)
        self.height = random.choice([0, 1, -100])

    def terms(self, x, order):
        u, factor = (x.T - self.centre) @ self.turn, self.weights
        for k in range(order):
            factor = factor * (self.powers - k)
        return factor * u ** (self.powers - order)

    def value(self, x):
        return self.height + self.terms(x, 0).sum(axis=-1)

    def gradient(self, x):
        return self.turn @ self.terms(x, 1).T

    def hessian(self, x):
        return self.turn * self.terms(x, 2) @ self.turn.T

    def near_the_centre(self, random):
        """A point at which each term's slope is at most 1e-8, as at the end of a run."""
        slopes = 10 ** random.uniform(-11, -8, self.dim) * random.choice([0, 1, 1], self.dim)
        u = (slopes / abs(self.weights * self.powers)) ** (1 / (self.powers - 1))
        return self.centre + self.turn @ (u * random.choice([-1, 1], self.dim))

    def right_caveats(self):
        if (self.powers % 2).any():
            return ("not a minimum", "saddle")
        rising = self.weights > 0
        return ("",) if rising.all() else ("saddle",) if rising.any() else ("maximum",)


@np.errstate(all="ignore")
def test_seeded_stationary_points():
    wrong = []
    for seed in range(CASES):
        random = np.random.default_rng(seed)
        phi = Monomials(random)
        x = phi.near_the_centre(random)
        if (caveat := caveat_at(phi, x, x)) not in phi.right_caveats():
            wrong.append((seed, caveat, phi.powers, phi.weights))
    assert not wrong


@pytest.mark.parametrize(
    ("formula", "start", "word"), [("x^2+y^4/4-y^2/2", (1, 0), "saddle"), ("exp(-x)", 0, "flat")]
)
def test_a_labs_line_for_the_flow_has_the_caveat(formula, start, word):
    settings = Settings.of(cl.objective(formula), x0=start, methods=["flow"])
    lines = picture_of(conduct(settings)).lines
    assert word in next(line.message for line in lines if line.method == "flow")
