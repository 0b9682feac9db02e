import numpy as np
import pytest

import curvlab as cl


def newton(state):
    return 1 / state.curvature


@pytest.mark.parametrize(("scheme", "ratio"), [("explicit", 8 / 27), ("implicit", 0.546805)])
def test_a_function_is_a_rule(scheme, ratio):
    run = cl.descend(cl.power(4), 1, newton, scheme)
    assert run.grad_norm[1:] / run.grad_norm[:-1] == pytest.approx(ratio, abs=1e-6)


def test_a_function_in_a_batch():
    many = cl.descend_many(cl.power(4), [1, 3], newton, max_iter=2)
    assert many.x[:, 0] == pytest.approx([4 / 9, 4 / 3])


def test_a_rule_that_raises_shows_its_line_and_step():
    def clumsy(state):
        if state.n == 3:
            return np.linalg.inv(np.zeros((2, 2)))
        return 0.01

    run = cl.descend(cl.beale(), (1, 0), clumsy)
    assert (run.status, len(run.steps)) == ("undefined", 3)
    assert "At step 3 your rule clumsy raised LinAlgError" in run.message
    assert run.message.endswith("return np.linalg.inv(np.zeros((2, 2)))")


@pytest.mark.parametrize("nonsense", [None, -1, 0, np.nan, np.inf, "0.1", np.ones(2), 1j, True])
def test_a_rule_that_returns_nonsense_shows_its_line_and_step(nonsense):
    def careless(state):
        if state.n == 2:
            return nonsense
        return 0.01

    run = cl.descend(cl.power(), 1, careless)
    assert run.status == "undefined"
    assert run.message.startswith("At step 2 your rule careless returned")
    assert run.message.endswith("return nonsense")


def test_a_rule_cannot_alter_the_run():
    def meddling(state):
        state.gradient *= 0
        state.x += 1
        return 0.25

    assert cl.descend(cl.power(2), 1, meddling, max_iter=2).x[:, 0].tolist() == [1, 0.5, 0.25]
