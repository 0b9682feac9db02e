import numpy as np
import pytest

import curvlab as cl
from curvlab.methods.flow import flows

pytestmark = pytest.mark.usefixtures("each_solver")


@pytest.mark.parametrize("a", [1.2, 2, 4, 30])
def test_the_flow_on_a_power(a):
    times = np.linspace(0, 3, 7)
    assert cl.flow(cl.power(a), -2, 3).at(times)[:, 0] == pytest.approx(
        -2 * np.exp(-times / (a - 1)), rel=1e-6
    )


@pytest.mark.parametrize("p", [1, 1.5, 2, 2.5, 4])
@pytest.mark.parametrize("phi", [cl.power(3, 2), cl.quadratic([[3, 1], [1, 1000]], (1, -2))])
def test_the_law_of_the_gradient(phi, p):
    flow = cl.flow(phi, (2, 1), t_end=3, p=p)
    g0 = flow.grad_norm[0]
    law = g0 * np.exp(-flow.t) if p == 2 else (g0 ** (2 - p) + (p - 2) * flow.t) ** (1 / (2 - p))
    assert flow.grad_norm == pytest.approx(law, rel=1e-6)
    assert (flow.t[0], flow.t[-1], flow.status) == (0, 3, "max_iter")
    assert (np.diff(flow.t) > 0).all()


@pytest.mark.parametrize(("p", "arrival"), [(1, 4), (1.5, 4), (0, 8)])
def test_rest_in_finite_time(p, arrival):
    flow = cl.flow(cl.power(4), 1, t_end=10, p=p)
    assert flow.status == "converged"
    assert flow.t[-2] == pytest.approx(arrival, rel=1e-7)
    assert abs(flow.at(arrival - 0.01)) > 0.01
    assert np.abs(flow.at([arrival + 0.01, 10, 50])).max() < 1e-9


def test_through_a_change_of_sign_of_the_curvature():
    flow = cl.flow(cl.shekel(), (5, 0, 5, 0), t_end=15)
    growth = np.log(flow.grad_norm / flow.grad_norm[0])
    assert growth == pytest.approx(6.864449 - abs(flow.t - 6.864449), abs=1e-5)


def test_a_start_at_rest():
    flow = cl.flow(cl.beale(), (0, 1))
    assert flow.at(5).tolist() == [0, 1]
    assert "saddle" in flow.message


def test_a_linear_function_has_no_flow():
    flow = cl.flow(cl.quadratic([[0]], [1]), 1)
    assert (flow.status, flow.t.tolist()) == ("undefined", [0])


def test_escape_in_finite_time():
    flow = cl.flow(cl.quadratic([[-1]]), 1, t_end=5, p=3)  # ẋ = x² blows up at t = 1
    assert flow.status == "diverged"
    assert flow.at(0.5) == pytest.approx(2)


@pytest.mark.parametrize("seed", range(4))
def test_any_settings_end_cleanly(seed):
    random = np.random.default_rng(seed)
    for phi in (cl.power(1.5), cl.power(9, 2), cl.beale(), cl.shekel()):
        x0 = random.normal(size=phi.dim) * 10 ** random.uniform(-3, random.choice([1, 80]))
        flow = cl.flow(phi, x0, 10 ** random.uniform(-6, 6), random.uniform(-5, 12))
        assert np.isfinite(flow.x).all()
        assert not np.isnan([flow.t, flow.grad_norm]).any()
        assert np.isfinite(flow.at(flow.t[-1] / 2)).all()


@pytest.mark.parametrize("start", [(-2, 2), (0, -4)])
def test_the_clock_stays_right_in_beales_endless_valleys(start):
    flow = cl.flow(cl.beale(), start, t_end=100)
    assert flow.status == "diverged"
    assert "runs off along a valley" in flow.message
    assert np.linalg.norm(flow.x[-1]) > 15  # far outside any picture of it
    # With p = 2 the clock measures the total rise and fall of log |∇φ|.
    assert flow.t[-1] == pytest.approx(np.abs(np.diff(np.log(flow.grad_norm))).sum(), rel=3e-4)


@pytest.mark.parametrize("accuracy", [2e-5, 1e-11])
def test_it_pauses_often_and_leaves_the_callers_settings_alone(accuracy):
    calls, beale, settings = [0], cl.beale(), np.geterr()

    def gradient(x):
        calls[-1] += 1
        return beale.gradient(x)

    phi = cl.objective(beale, jac=gradient, hess=beale.hessian, dim=2)
    calls.append(0)
    for _ in flows(phi, np.array([1.0, 1.5]), 10, [2.0], accuracy):
        assert np.geterr() == settings
        calls.append(0)
    assert max(calls[1:]) <= min(200, sum(calls[1:]) / 10), calls
