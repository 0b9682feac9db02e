"""Functions whose values are rounded: a run finds the minimiser, or claims no success."""

import numpy as np
import pytest
from scipy.optimize import minimize, rosen

import curvlab as cl

R = cl.rivals
pytestmark = pytest.mark.filterwarnings("error")
METHODS = [(cl.BarzilaiBorwein(), "explicit"), (cl.Curvature(), "implicit")]
METHODS += [(R.Newton(), "explicit"), (R.ConjugateGradient(), "explicit")]


def bowl(x):
    return (x[0] - 1) ** 2


def slope(x):
    return 2 * (x - 1)


def ends(function, jac=None):
    """Success and the last x, from 3, through SciPy and through an objective."""
    phi = cl.objective(function, jac, start=3, view=(-4, 4))
    for method in METHODS:
        result = minimize(function, 3, jac=jac, method=cl.scipy_method(*method))
        run = cl.descend(phi, 3, *method)
        yield result.success and not result.caveat, result.x[0]
        yield run.status == "converged" and not run.caveat, run.x[-1, 0]


@pytest.mark.parametrize(
    ("function", "jac"),
    [
        (lambda x: np.float32(bowl(x) + 5000), None),
        (lambda x: float(np.float32(bowl(x) + 5000)), None),
        (lambda x: bowl(x.astype(np.float32)), None),
        (lambda x: np.float16(bowl(x)), None),
        (lambda x: bowl(x) + 1e12, None),
        (lambda x: np.float32(bowl(x) + 5000), lambda x: slope(x.astype(np.float32))),
        (lambda x: np.float16(bowl(x) + 50), lambda x: slope(x.astype(np.float16))),
        (lambda x: np.float16(bowl(x) + 5000), slope),
    ],
)
def test_the_minimiser_is_found(function, jac):
    for success, x in ends(function, jac):
        assert (success, x) == (True, pytest.approx(1, abs=0.01))


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.float16(bowl(x) + 5000),
        lambda x: np.float32(bowl(x) + 1e9),
        lambda x: bowl(x) + 1e18,
        lambda x: round(bowl(x), 2),
    ],
)
def test_values_that_hide_the_slope_are_named(function):
    assert not any(success for success, _ in ends(function))
    assert "rounded too coarsely" in cl.descend(function, 3, cl.Fixed(0.1)).message


@pytest.mark.parametrize("kind", [np.float32, np.float16])
def test_no_success_far_from_the_end_of_a_valley(kind):
    for function in (lambda x: kind(rosen(x)), lambda x: rosen(x.astype(kind))):
        for rule in (R.Newton(), R.ConjugateGradient()):
            options = {"maxiter": 100}
            result = minimize(function, (-1.2, 1), method=cl.scipy_method(rule), options=options)
            assert result.success or kind is np.float16
            assert not result.success or result.x == pytest.approx([1, 1], abs=0.02)


def test_a_valley_whose_floor_is_lost_in_rounding_is_no_success():
    def coarse(x):  # its last place is 1/32, which the floor takes 0.18 in x₁ to rise by
        return np.float32(rosen(x) + 4e5)

    methods = [cl.scipy_method(rule) for rule in (R.Newton(), R.ConjugateGradient())]
    newton, conjugate = (minimize(coarse, (-1.2, 1), method=method) for method in methods)
    assert (newton.success, conjugate.success) == (False, False)
    assert "rounded too coarsely" in newton.message


def test_a_level_floor_is_still_a_minimum():
    run = cl.descend(lambda x: 1 + max(abs(x[0]) - 1, 0) ** 2, 0.99, cl.Fixed(0.1))
    assert (run.status, len(run.steps)) == ("converged", 0)


def test_only_the_default_tolerance_gives_way_to_the_error_of_differences():
    start, rule = (1.3, 0.7, 0.8, 1.9, 1.2), R.ConjugateGradient()
    method = cl.scipy_method(rule)
    result = minimize(rosen, start, method=method)
    assert (result.success, result.nfev < 4000) == (True, True)
    assert result.x == pytest.approx(np.ones(5), abs=1e-6)
    run = cl.descend(cl.objective(rosen, start=start, view=(-2, 2)), start, rule)
    assert run.message == result.message
    assert "within the gradient's own error" in run.message
    assert not minimize(rosen, start, method=method, tol=1e-12, options={"maxiter": 120}).success
