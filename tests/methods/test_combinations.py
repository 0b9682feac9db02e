"""Every rule, scheme and kind of objective ends alike in descend, descend_many and scipy_method."""

from collections import Counter

import numpy as np
import pytest
from scipy.optimize import minimize

import curvlab as cl
from curvlab.methods.for_scipy import ABOVE_START, CODES
from curvlab.methods.rules import Rule

R = cl.rivals
SEED, STEPS = 0, 40


def own_rule(state):
    return 0.8 / abs(state.curvature)


WITH_EITHER_SCHEME = [
    cl.Fixed(0.1),
    cl.Fixed(2),
    cl.Curvature(),
    cl.Curvature(0.5, 1.5),
    cl.GradientDifference(eps=1e-3),
    cl.ValueDifference(eps=1e-2),
    cl.BarzilaiBorwein(),
    R.Adaptive(0.1),
    own_rule,
]
ONLY_EXPLICIT = [
    R.Armijo(),
    R.Safeguarded(cl.BarzilaiBorwein()),
    R.Safeguarded(own_rule),
    R.HeavyBall(0.2, 0.3),
    R.Nesterov(0.2, 0.3),
    R.Adam(0.1),
    R.Newton(),
    R.ConjugateGradient(),
]
METHODS = [(rule, "implicit") for rule in WITH_EITHER_SCHEME]
METHODS += [(rule, "explicit") for rule in WITH_EITHER_SCHEME + ONLY_EXPLICIT]


def wells(x):
    """Minima where every coordinate is ±1, a maximum at 0, and saddles between."""
    return (x**4 / 4 - x**2 / 2).sum()


def wells_gradient(x):
    return x**3 - x


def wells_hessian(x):
    return np.diag(3 * x**2 - 1)


def python(dim, *functions):
    return cl.objective(*functions, start=np.full(dim, 0.5), view=(-2, 2)), functions


def ready(phi):
    return phi, (phi.value, phi.gradient, phi.hessian)


KINDS = {
    "quadratic": lambda: ready(cl.quadratic([[2, 1], [1, 3]], [1, 0])),
    "indefinite": lambda: ready(cl.quadratic([[1, 0], [0, -1]])),
    "power": lambda: ready(cl.power(3, 2)),
    "gallery": lambda: ready(cl.gallery.himmelblau()),
    "formula": lambda: ready(cl.objective("-exp(-x^2)")),
    "formula with an edge": lambda: ready(cl.objective("x - 2 sqrt(x)", view=(0.1, 9))),
    "all derivatives": lambda: python(2, wells, wells_gradient, wells_hessian),
    "gradient only": lambda: python(2, wells, wells_gradient),
    "values only": lambda: python(2, wells),
    "single precision": lambda: python(1, lambda x: np.float32(wells(x) + 100)),
    "many variables": lambda: python(11, wells, wells_gradient, wells_hessian),
}


def test_no_rule_is_left_out():
    public = [getattr(module, name) for module in (cl, R) for name in module.__all__]
    rules = {each for each in public if isinstance(each, type) and issubclass(each, Rule)}
    assert rules - {Rule} == {type(rule) for rule, _ in METHODS if isinstance(rule, Rule)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", KINDS)
def test_the_three_ways_to_run_agree(kind):
    phi, functions = KINDS[kind]()
    derivatives = dict(zip(("jac", "hess"), functions[1:], strict=False))
    random, seen = np.random.default_rng(SEED), Counter()
    for rule, scheme in METHODS:
        starts = random.uniform(*np.transpose(phi.view), (2, phi.dim))
        many = cl.descend_many(phi, starts, rule, scheme, STEPS)
        run = cl.descend(phi, starts[1], rule, scheme, STEPS)
        method, options = cl.scipy_method(rule, scheme), {"maxiter": STEPS}
        result = minimize(functions[0], starts[1], method=method, options=options, **derivatives)

        case = f"{rule}, {scheme}, from {starts[1]}: {run.message} / {result.message}"
        assert (many.status[1], many.caveat[1]) == (run.status, run.caveat), case
        risen = run.status == "converged" and run.value[-1] > run.value[0]
        code = ABOVE_START if risen else CODES[run.status]
        assert (result.status, result.success, result.caveat) == (code, code == 0, run.caveat), case
        if run.status != "stalled":  # a batch may round a quadratic differently
            assert many.iterations[1] == len(run.steps), case
        if run.status == "converged":
            assert many.x[1] == pytest.approx(run.x[-1], abs=1e-6), case
            assert result.x == pytest.approx(run.x[-1], abs=1e-6), case
        seen[run.status] += 1
    assert seen["converged"]
    assert len(seen) > 1


def test_an_implicit_step_with_no_end_diverges_in_a_batch():
    saddle = cl.quadratic([[1, 0], [0, -1]])  # Ψ is unbounded below for λ > 1
    many = cl.descend_many(saddle, [(1, 1), (2, 1)], cl.Fixed(2), "implicit")
    assert (many.status.tolist(), many.x.tolist()) == (["diverged"] * 2, [[1, 1], [2, 1]])


def test_a_batch_tells_its_stationary_points_apart():
    starts = [(0.9, -1.1), (0.1, 0.9), (0.1, -0.1), (1e3, 1e3)]
    many = cl.descend_many(KINDS["all derivatives"]()[0], starts, R.Newton(), max_iter=8)
    assert many.caveat.tolist() == ["", "saddle", "maximum", ""]
