from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der, rosen_hess

import curvlab as cl
from curvlab._util.tasks import complete, silenced
from curvlab.experiments.settings import Settings
from curvlab.methods.run import descend_together, stepwise

R = cl.rivals
START = np.array([-1.2, 1])
ROSENBROCK = cl.gallery.rosenbrock()


def searched(steps, propose, memory=1, shrink=0.5, c=1e-4):
    """The iterates, and how many values of φ it has taken to reach each."""
    x, calls = [START], [0]
    for n in range(steps):
        g, lam, count = rosen_der(x[-1]), propose(x), calls[-1] + 1 + (n == 0)
        while rosen(x[-1] - lam * g) > max(map(rosen, x[-memory:])) - c * lam * g @ g:
            lam, count = lam * shrink, count + 1
        x.append(x[-1] - lam * g)
        calls.append(count)
    return np.array(x), calls


def secant_step(x):
    if len(x) == 1:
        return 1e-3
    s, y = x[-1] - x[-2], rosen_der(x[-1]) - rosen_der(x[-2])
    return s @ s / abs(s @ y)


@pytest.mark.parametrize(
    ("rule", "loop"),
    [
        (R.Armijo(), lambda: searched(25, lambda x: 1)),
        (R.Armijo(0.3, 0.7, 0.4), lambda: searched(25, lambda x: 0.3, 1, 0.7, 0.4)),
        (R.Safeguarded(cl.BarzilaiBorwein(first_step=1e-3)), lambda: searched(25, secant_step, 10)),
        (R.Safeguarded(lambda state: 0.5, 3), lambda: searched(25, lambda x: 0.5, 3)),
    ],
    ids=["Armijo", "strict Armijo", "safeguarded BB", "a safeguarded function"],
)
def test_line_searches_against_a_loop(rule, loop):
    x, calls = loop()
    run = cl.descend(ROSENBROCK, START, rule, max_iter=25)
    assert run.x == pytest.approx(x, rel=1e-6)
    assert run.evaluations_so_far.tolist() == [[count, n + 1, 0] for n, count in enumerate(calls)]
    assert run.evaluations == (calls[-1], 26, 0)


def test_the_safeguard_repairs_barzilai_borwein():
    assert cl.descend(ROSENBROCK, START, cl.BarzilaiBorwein()).status == "cycling"
    run = cl.descend(ROSENBROCK, START, R.Safeguarded(cl.BarzilaiBorwein(first_step=1e-3)))
    assert (run.status, len(run.steps)) == ("converged", 64)
    assert (np.diff(run.value) > 0).any()
    cycle = cl.gallery.bb_cycle()
    rule = R.Safeguarded(cl.BarzilaiBorwein(first_step=cycle.defaults.first_step))
    assert cl.descend(cycle, cycle.start, rule).status == "converged"


def test_a_safeguard_round_a_stricter_search_changes_nothing():
    for inner in (R.Armijo(), R.Safeguarded(cl.Fixed(1), 3)):
        runs = [
            cl.descend(ROSENBROCK, START, r, max_iter=30) for r in (inner, R.Safeguarded(inner))
        ]
        assert runs[0].x.tolist() == runs[1].x.tolist()


def test_adaptive_against_a_loop():
    x, steps, theta = [START, START - 1e-6 * rosen_der(START)], [1e-6], np.inf
    for _ in range(39):
        change = np.linalg.norm(rosen_der(x[-1]) - rosen_der(x[-2]))
        lam = min((1 + theta) ** 0.5 * steps[-1], np.linalg.norm(x[-1] - x[-2]) / (2 * change))
        theta = lam / steps[-1]
        steps.append(lam)
        x.append(x[-1] - lam * rosen_der(x[-1]))
    run = cl.descend(ROSENBROCK, START, R.Adaptive(), max_iter=40)
    assert run.steps == pytest.approx(steps, rel=1e-6)
    assert run.evaluations == (0, 41, 0)
    assert cl.descend(cl.power(2), 1, R.Adaptive(), "implicit").status == "converged"
    assert cl.descend(cl.objective("x"), 0, R.Adaptive(1), max_iter=3).steps[:2].tolist() == [1, 1]


def test_momentum_against_loops():
    ball, ahead, adam, m, v = [START] * 2, [START] * 2, [START], 0, 0
    for n in range(1, 31):
        ball.append(ball[-1] - 1e-3 * rosen_der(ball[-1]) + 0.9 * (ball[-1] - ball[-2]))
        y = ahead[-1] + 0.8 * (ahead[-1] - ahead[-2])
        ahead.append(y - 5e-4 * rosen_der(y))
        m, v = 0.9 * m + 0.1 * rosen_der(adam[-1]), 0.999 * v + 0.001 * rosen_der(adam[-1]) ** 2
        adam.append(adam[-1] - 0.1 * m / (1 - 0.9**n) / ((v / (1 - 0.999**n)) ** 0.5 + 1e-8))
    for rule, x, gradients in [
        (R.HeavyBall(1e-3), ball[1:], 31),
        (R.Nesterov(5e-4, 0.8), ahead[1:], 60),
        (R.Adam(0.1), adam, 31),
    ]:
        run = cl.descend(ROSENBROCK, START, rule, max_iter=30)
        assert run.x == pytest.approx(np.array(x), rel=1e-9)
        assert run.evaluations == (0, gradients, 0)


def test_polyaks_settings_give_his_rate():
    """With eigenvalues 1 and 9 each error is (a + bn)·(±½)ⁿ."""
    run = cl.descend(cl.quadratic(np.diag([1, 9])), (1, 1), R.HeavyBall(0.25, 0.25), max_iter=20)
    n = np.arange(21)
    assert run.x == pytest.approx(np.c_[(1 + n / 2) * 0.5**n, (1 + 1.5 * n) * (-0.5) ** n])


def test_a_turning_point_is_no_stall():
    run = cl.descend(cl.power(2), 1, R.HeavyBall(0.75, 0.5))
    assert run.x[:4, 0].tolist() == [1, -0.5, -0.5, 0.25]
    assert run.status == "converged"


def test_newton():
    x = [START]
    for _ in range(5):
        x.append(x[-1] - 0.5 * np.linalg.solve(rosen_hess(x[-1]), rosen_der(x[-1])))
    run = cl.descend(ROSENBROCK, START, R.Newton(0.5), max_iter=5)
    assert run.x == pytest.approx(np.array(x))
    assert run.evaluations == (0, 6, 5)
    saddle = cl.descend(cl.objective("x^2 - y^2"), (1, 2), R.Newton())
    assert (saddle.status, saddle.caveat, len(saddle.steps)) == ("converged", "saddle", 1)
    many = cl.descend_many(cl.objective("x^2 + y^4"), [(1, 0), (1, 1)], R.Newton())
    assert many.status.tolist() == ["undefined", "converged"]


@pytest.mark.parametrize("dim", [1, 2, 3, 5, 8])
@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_conjugate_gradients_take_d_steps_on_a_quadratic(dim, scale):
    rng = np.random.default_rng(dim)
    axes = np.linalg.qr(rng.normal(size=(dim, dim))).Q
    A, b = scale * axes * np.linspace(1, 20, dim) @ axes.T, scale * rng.normal(size=dim)
    x, r, d = [np.zeros(dim)], b, b
    for _ in range(dim):  # Hestenes and Stiefel's linear method
        length = r @ r / (d @ A @ d)
        x.append(x[-1] + length * d)
        r, old = r - length * A @ d, r
        d = r + r @ r / (old @ old) * d
    run = cl.descend(cl.quadratic(A, b), x[0], R.ConjugateGradient(), tol=1e-9 * scale)
    assert (run.status, len(run.steps)) == ("converged", dim)
    assert run.x == pytest.approx(np.array(x), abs=1e-9)


def test_conjugate_gradients_follow_polak_and_ribiere_with_wolfe_steps():
    run = cl.descend(ROSENBROCK, START, R.ConjugateGradient())
    assert (run.status, run.evaluations.hessian) == ("converged", 0)
    d, before = 0, rosen_der(START)
    for (x, y), lam in zip(pairwise(run.x[:15]), run.steps, strict=False):
        g = rosen_der(x)
        d = max(0, g @ (g - before) / (before @ before)) * d - g
        d, before = d if d @ g < 0 else -g, g
        assert y == pytest.approx(x + lam * d)
        assert rosen(y) <= rosen(x) + 1e-4 * lam * g @ d
        assert abs(rosen_der(y) @ d) <= 0.1 * abs(g @ d)


MAKERS = [
    lambda s: R.Armijo(s, shrink=s / 2),
    lambda s: R.Safeguarded(cl.BarzilaiBorwein(h=s), memory=np.ceil(5 * s)),
    lambda s: R.Safeguarded(R.Adaptive(s)),
    lambda s: R.Adaptive(s / 1000),
    lambda s: R.HeavyBall(s / 40, s / 2),
    lambda s: R.Nesterov(s / 40, s / 2),
    lambda s: R.Adam(s, s / 2),
    lambda s: R.Newton(s),
    lambda s: R.ConjugateGradient(),
]


@pytest.mark.parametrize("make", MAKERS, ids=lambda make: type(make(1)).__name__)
def test_a_batch_gives_what_single_runs_give(make):
    rng = np.random.default_rng(0)
    phi, starts, knobs = (
        cl.gallery.himmelblau(),
        rng.uniform(-5, 5, (12, 2)),
        rng.uniform(0.2, 1, 12),
    )
    many = cl.descend_many(phi, starts, make(knobs), max_iter=60, tol=1e-2)
    together = complete(descend_together(phi, starts.T, make(knobs), "explicit", 60, 1e-2))
    assert len(set(many.iterations)) > 1
    for i, batched in enumerate(together):
        run = cl.descend(phi, starts[i], make(knobs[i]), max_iter=60, tol=1e-2)
        assert (many.status[i], many.x[i].tolist()) == (run.status, run.x[-1].tolist())
        assert batched.x.tolist() == run.x.tolist()
        assert batched.evaluations_so_far.tolist() == run.evaluations_so_far.tolist()


@pytest.mark.parametrize("make", MAKERS, ids=lambda make: type(make(1)).__name__)
def test_the_counts_are_the_calls_that_were_made(make, monkeypatch):
    phi, calls, seen = cl.gallery.himmelblau(), np.zeros(3, int), []

    def counting(function, kind):
        def counted(x):
            calls[kind] += 1
            return function(x)

        return counted

    for kind, name in enumerate(("value", "gradient", "hessian")):
        monkeypatch.setattr(phi.calculus, name, counting(getattr(phi.calculus, name), kind))
    task = phi, np.ones(2), make(0.9), "explicit", 4, 0
    run = complete(silenced(stepwise(*task, lambda _: seen.append(calls.copy()))))
    # The engine checks the start with one value, which is no part of the method.
    assert (np.array(seen) - [1, 0, 0]).tolist() == run.evaluations_so_far[:-1].tolist()


@pytest.mark.parametrize(
    ("text", "start", "rule", "status", "says"),
    [
        ("x - log x", 5, R.Armijo(100), "converged", "Reached"),
        ("x - log x", 50, R.ConjugateGradient(), "converged", "Reached"),
        ("x - log x", 5, R.Newton(), "undefined", "not defined"),
        ("(x + y)^2", (1, 2), R.Newton(), "undefined", "singular"),
        ("x + y", (0, 0), R.ConjugateGradient(), "diverged", "ran off"),
        ("-x^2", 1, R.Armijo(), "diverged", "ran off"),
        ("x^2", 1, R.HeavyBall(3), "diverged", "ran off"),
        ("x^2", 1, R.Nesterov(3), "diverged", "ran off"),
        ("|x| + x/2", 0, R.Armijo(), "stalled", "line search"),
        ("|x| + x/2", 0, R.ConjugateGradient(), "stalled", "line search"),
        ("x + y", (0, 0), R.Safeguarded(cl.Curvature()), "undefined", "curvature"),
        ("x^2", 1, R.Safeguarded(lambda state: -1), "undefined", "your rule returned -1"),
    ],
)
def test_endings(text, start, rule, status, says):
    phi = cl.objective(text)
    run = cl.descend(phi, start, rule)
    assert (run.status, says in run.message) == (status, True), run.message
    assert cl.descend_many(phi, [start] * 2, rule).status.tolist() == [status] * 2


@pytest.mark.parametrize("make", MAKERS[:2] + MAKERS[4:])
def test_the_implicit_scheme_is_refused_where_it_makes_no_sense(make):
    for method in (cl.descend, cl.descend_many):
        with pytest.raises(ValueError, match="no sense with the implicit scheme"):
            method(ROSENBROCK, START, make(1), "implicit")
    with pytest.raises(ValueError, match="no sense with the implicit scheme"):
        Settings.of(ROSENBROCK, rules={"rival": (make(1), "implicit")})


@pytest.mark.parametrize(
    ("make", "says"),
    [
        (lambda: R.Armijo(shrink=1), "shrink must be greater than 0 and less than 1"),
        (lambda: R.Armijo(c=0), "c must be greater than 0"),
        (lambda: R.HeavyBall(0.1, np.array([0.5, -0.1])), "beta must be at least 0"),
        (lambda: R.Adam(0), "lam must be greater than 0"),
        (lambda: R.Safeguarded(cl.Fixed(1), memory=2.5), "memory must be a whole number"),
        (lambda: R.Safeguarded(R.Newton()), "Newton leaves that line"),
        (lambda: R.Safeguarded(cl.BarzilaiBorwein), "with brackets"),
        (lambda: cl.descend(ROSENBROCK, START, R.Safeguarded(cl.Fixed([1, 2]))), "rule.lam must"),
    ],
)
def test_bad_settings(make, says):
    with pytest.raises((TypeError, ValueError), match=says):
        make()
