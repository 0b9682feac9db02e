import numpy as np
import pytest

import curvlab as cl
from curvlab.theory import observed_decay, observed_order, observed_ratio

QUARTIC = cl.power(4)


@pytest.mark.parametrize(("scheme", "ratio"), [("explicit", 8 / 27), ("implicit", 0.546805)])
def test_linear_rates_on_the_quartic(scheme, ratio):
    run = cl.descend(QUARTIC, 1, cl.Curvature(), scheme)
    assert observed_ratio(run).value == pytest.approx(ratio, abs=5e-7)
    assert float(observed_order(run)) == pytest.approx(1)
    assert observed_decay(run).value is None


@pytest.mark.parametrize("length", [9, 10, 11, 12])
def test_a_zigzag_is_averaged(length):
    errors = np.cumprod(np.resize([0.9, 0.1], length))
    assert observed_ratio(errors).value == pytest.approx(0.3)
    assert observed_order(errors).value == pytest.approx(1)


@pytest.mark.parametrize("p", [1, 1.5])
def test_the_order_on_a_power_is_3_minus_p(p):
    run = cl.descend(cl.power(2), 1, cl.Curvature(1, p), "implicit", tol=1e-100)
    assert observed_order(run).value == pytest.approx(3 - p, abs=0.01)


@pytest.mark.parametrize("p", [3, 4])
def test_the_decay_for_p_above_2(p):
    run = cl.descend(QUARTIC, 1, cl.Curvature(0.1, p))
    assert observed_decay(run).value == pytest.approx(1 / (p - 2), rel=0.01)


def test_the_rounding_noise_of_a_stalled_run_is_left_out():
    run = cl.descend(cl.quadratic([[3]], [1]), 2, cl.GradientDifference(0.5, eps=1e-3), tol=0)
    assert run.status == "stalled"
    assert observed_ratio(run).value == pytest.approx(0.5, rel=1e-3)


@pytest.mark.parametrize("estimate", [observed_ratio, observed_order, observed_decay])
@pytest.mark.parametrize(
    "errors", [[], [1, 0.5, 0.25], [1, 0.5] + [0] * 40, cl.descend(cl.power(2), 1, cl.Curvature())]
)
def test_too_little_data_is_said(estimate, errors):
    assert estimate(errors).value is None
    with pytest.raises(ValueError, match="Too little data"):
        float(estimate(errors))


def test_no_order_is_read_into_errors_that_do_not_settle():
    assert "do not fall" in observed_order([1, 1, 1, 1, 1, 1]).message
    assert "do not fall" in observed_decay(np.ones(40)).message
    assert "not settled" in observed_order([1, 0.5, 0.25, 0.125, 1e-9]).message


@pytest.mark.parametrize("errors", [[1, -1], [[1, 2]], [1, np.nan], "run"])
def test_bad_errors_are_named(errors):
    with pytest.raises((ValueError, TypeError), match=r"^errors must"):
        observed_ratio(errors)
