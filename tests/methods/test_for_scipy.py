import pickle
import tracemalloc
from collections import Counter

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    OptimizeWarning,
    basinhopping,
    minimize,
    rosen,
    rosen_der,
    rosen_hess,
    rosen_hess_prod,
)

import curvlab as cl

R = cl.rivals
START = (-1.2, 1)
SAFE = cl.scipy_method(R.Safeguarded(cl.BarzilaiBorwein(first_step=1e-3)))
pytestmark = pytest.mark.filterwarnings("error")


def test_a_full_result_with_true_counts():
    calls = Counter()

    def counted(function):
        return lambda x, scale: calls.update([function]) or scale * function(x)

    method = cl.scipy_method(cl.Curvature(), "implicit")
    f, jac, hess = map(counted, (rosen, rosen_der, rosen_hess))
    result = minimize(f, START, args=(2,), jac=jac, hess=hess, method=method)
    assert (result.success, result.status) == (True, 0)
    assert result.x == pytest.approx([1, 1])
    assert result.fun == 2 * rosen(result.x)
    assert result.jac.tolist() == (2 * rosen_der(result.x)).tolist()
    assert [result.nfev, result.njev, result.nhev] == [
        calls[g] for g in (rosen, rosen_der, rosen_hess)
    ]
    assert f"after {result.nit} steps" in result.message


def test_it_takes_the_steps_of_descend_and_little_else():
    rule = R.Safeguarded(cl.BarzilaiBorwein(first_step=1e-3))
    seen, calls, spent = [], Counter(), Counter()

    def counted(function):
        return lambda x: calls.update([function]) or function(x)

    def note(x):
        seen.append(x)
        spent.update(calls - spent)

    result = minimize(counted(rosen), START, jac=counted(rosen_der), method=SAFE, callback=note)
    run = cl.descend(cl.objective(rosen, rosen_der, start=START, view=(-2, 2)), START, rule)
    assert np.array(seen).tolist() == run.x[1:].tolist()
    # One gradient shows its precision. The caveat takes one more, and two Hessians of four each.
    assert (result.nit, spent[rosen_der], result.nhev) == (len(run.steps), len(run.x) + 1, 0)
    assert result.njev == spent[rosen_der] + 9
    assert result.nfev <= run.evaluations.value + 5


@pytest.mark.parametrize(
    ("f", "keywords"),
    [
        (rosen, {}),
        (lambda x: (rosen(x), rosen_der(x)), {"jac": True}),
        (rosen, {"jac": rosen_der, "hessp": rosen_hess_prod}),
        (rosen, {"jac": rosen_der, "hess": lambda x: sparse.csr_array(rosen_hess(x))}),
        (rosen, {"jac": rosen_der, "hess": "2-point", "constraints": []}),
    ],
)
def test_every_way_to_give_derivatives(f, keywords):
    result = minimize(f, START, method=cl.scipy_method(R.Newton()), tol=1e-6, **keywords)
    assert result.success
    assert result.x == pytest.approx([1, 1])


def test_tol_and_maxiter():
    def halving(**keywords):
        method = cl.scipy_method(cl.Fixed(0.25))
        return minimize(lambda x: x[0] ** 2, 1, jac=lambda x: 2 * x, method=method, **keywords)

    assert halving(tol=2**-5).nit == halving(options={"gtol": 2**-5}).nit == 6
    for steps in (0, 3):
        short = halving(options={"maxiter": steps})
        assert (short.success, short.status, short.x.tolist()) == (False, 1, [0.5**steps])
    with pytest.warns(OptimizeWarning, match="max_iter"):
        assert halving(options={"max_iter": 3}).success


def test_callbacks():
    seen = []

    def stop(intermediate_result):
        seen.append((intermediate_result.fun, rosen(intermediate_result.x)))
        if len(seen) == 3:
            raise StopIteration

    result = minimize(rosen, START, jac=rosen_der, method=SAFE, callback=stop)
    assert (result.nit, result.success, result.status) == (3, False, 99)
    assert seen[-1] == (result.fun, result.fun)
    assert minimize(rosen, START, jac=rosen_der, method=SAFE, callback=lambda x: x.fill(0)).success


@pytest.mark.parametrize(
    ("rule", "status", "says"),
    [
        (cl.BarzilaiBorwein(), 5, "period 5"),
        (cl.Fixed(1), 4, "too long"),
        (cl.Fixed(1e-30), 2, "longer step"),
        (lambda state: None, 3, "your rule returned None"),
    ],
)
def test_failures(rule, status, says):
    result = minimize(rosen, START, jac=rosen_der, hess=rosen_hess, method=cl.scipy_method(rule))
    assert (result.success, result.status, says in result.message) == (False, status, True)


def test_a_stationary_point_outside_the_domain_is_no_success():
    method = cl.scipy_method(cl.Fixed(0.4))
    result = minimize(
        lambda x: x @ x - 2 * np.log(x[0]), 0.1, jac=lambda x: 2 * x - 2 / x, method=method
    )
    assert result.success
    method = cl.scipy_method(lambda state: 0.25 if state.n else 1)
    result = minimize(
        lambda x: x @ x - 2 * np.log(x[0]), 3, jac=lambda x: 2 * x - 2 / x, method=method
    )
    assert (result.x, result.success) == (pytest.approx([-1]), False)


@pytest.mark.parametrize("jac", [None, lambda x: 2 * x * np.exp(-x @ x)])
def test_a_run_thrown_onto_a_plateau_is_no_success(jac):
    method = cl.scipy_method(cl.BarzilaiBorwein())
    result = minimize(lambda x: -np.exp(-x @ x), 0.72, jac=jac, method=method)
    assert result.x == pytest.approx([0.72 - 0.72 / abs(1 - 2 * 0.72**2)], rel=1e-4)
    assert (result.success, result.status, result.caveat) == (False, 6, "flat")
    assert "nearly flat" in result.message
    assert "has risen from -0.595" in result.message


@pytest.mark.parametrize(("dim", "caveat"), [(200, "saddle"), (201, "")])
def test_no_large_hessian_is_differenced_for_the_caveat(dim, caveat):
    signs, method = np.r_[-1, np.ones(dim - 1)], cl.scipy_method(cl.Fixed(1))
    result = minimize(lambda x: signs @ x**2 / 2, signs + 1, jac=lambda x: signs * x, method=method)
    assert (result.nit, result.caveat, result.njev > dim) == (1, caveat, bool(caveat))


def test_what_is_refused():
    for given in ({"bounds": [(0, 1)] * 2}, {"bounds": Bounds(0, 1)}):
        with pytest.raises(ValueError, match="cannot keep to bounds"):
            minimize(rosen, START, method=SAFE, **given)
    for constraints in ({"type": "eq", "fun": sum}, LinearConstraint([1, 1], 0, 1)):
        with pytest.raises(ValueError, match="cannot keep to constraints"):
            minimize(rosen, START, method=SAFE, constraints=constraints)
    with pytest.raises(ValueError, match="implicit"):
        cl.scipy_method(R.Adam(1), "implicit")
    with pytest.raises(ValueError, match="value fails at the start"):
        minimize(lambda x: x @ np.ones(3), START, method=SAFE)
    for method in (cl.scipy_method(R.Newton()), cl.scipy_method(cl.Fixed(1), "implicit")):
        with pytest.raises(ValueError, match="at most 1,000 variables"):
            minimize(rosen, np.zeros(100_000), jac=rosen_der, method=method)


def test_a_wrong_gradient_is_named():
    with pytest.warns(UserWarning, match="gradient disagrees"):
        result = minimize(lambda x: (x - 1) @ (x - 1), START, jac=lambda x: 2 * x, method=SAFE)
    assert "gradient disagrees" in result.message


def test_inside_basinhopping_and_after_pickling():
    local = {"method": pickle.loads(pickle.dumps(SAFE)), "jac": rosen_der}
    assert basinhopping(rosen, START, 2, minimizer_kwargs=local, rng=0).x == pytest.approx([1, 1])


SCALES = np.linspace(1, 50, 100_000)


def large(rule, steps, jac=lambda x: SCALES * x, **keywords):
    method, options = cl.scipy_method(rule), {"maxiter": steps, "tol": 0}
    f = lambda x: 0.5 * x @ (SCALES * x)  # noqa: E731
    return minimize(f, np.ones(len(SCALES)), jac=jac, method=method, options=options, **keywords)


@pytest.mark.parametrize(
    "rule",
    [
        cl.BarzilaiBorwein(),
        cl.GradientDifference(),
        R.Armijo(0.05),
        R.Adam(0.1),
        R.ConjugateGradient(),
    ],
    ids=lambda rule: type(rule).__name__,
)
def test_memory_does_not_grow_with_the_steps(rule):
    peaks = []
    for steps in (12, 60):
        tracemalloc.start()
        result = large(rule, steps)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert (result.nit, result.fun < SCALES.sum() / 4) == (steps, True)
    assert peaks[1] < peaks[0] + SCALES.nbytes


def test_a_large_run_is_safe_from_untidy_functions():
    buffer = np.empty_like(SCALES)
    x, g, lam = np.ones(len(SCALES)), SCALES, SCALES @ SCALES / (SCALES**3).sum()
    for _ in range(6):
        x, g, lam = x - lam * g, SCALES * (x - lam * g), g @ g / (g @ (SCALES * g))
    for keywords in (
        {},
        {"jac": lambda x: np.multiply(SCALES, x, out=buffer)},
        {"jac": lambda x: np.multiply(SCALES, x, out=buffer)[:]},
        {"jac": lambda x: np.multiply(SCALES, x, out=x)},
        {"hess": lambda x: sparse.diags_array(SCALES)},
    ):
        np.testing.assert_allclose(large(cl.BarzilaiBorwein(), 6, **keywords).x, x, atol=1e-6)
