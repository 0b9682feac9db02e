"""Batches against single runs."""

import pickle

import numpy as np
import pytest

import curvlab as cl
from curvlab._util.tasks import complete
from curvlab.methods.run import descend_together

RULES = {
    "fixed": lambda h, p, eps: cl.Fixed(h / 100),
    "exact": lambda h, p, eps: cl.Curvature(h, p),
    "gradient": cl.GradientDifference,
    "value": cl.ValueDifference,
    "bb": lambda h, p, eps: cl.BarzilaiBorwein(h, p),
}


def random_cases(phi, k):
    random = np.random.default_rng(0)
    starts = random.uniform(*np.transpose(phi.view), (k, phi.dim))
    h, eps = 10 ** random.uniform(-1, 1, k), 10 ** random.uniform(-12, -2, k)
    return starts, np.array([h, random.uniform(1.5, 2.5, k), eps])


@pytest.mark.parametrize("scheme", ["explicit", "implicit"])
@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
@pytest.mark.parametrize("phi", [cl.power(3.5, 2), cl.beale(), cl.shekel()], ids=str)
def test_a_batch_equals_its_single_runs_to_the_last_bit(phi, rule, scheme):
    starts, settings = random_cases(phi, 16)
    many = cl.descend_many(phi, starts, rule(*settings), scheme, max_iter=40)
    together = complete(descend_together(phi, starts.T, rule(*settings), scheme, 40, 1e-8))
    for i, start in enumerate(starts):
        run = cl.descend(phi, start, rule(*settings[:, i]), scheme, max_iter=40)
        assert (many.status[i], many.iterations[i]) == (run.status, len(run.steps))
        assert many.x[i].tolist() == run.x[-1].tolist()
        np.testing.assert_equal(vars(together[i]), vars(run))


def test_settings_broadcast_against_one_start():
    h = np.array([[0.5], [2], [3]])
    many = cl.descend_many(cl.quadratic([[1]]), [1, 2], cl.Curvature(h))
    assert many.status.tolist() == [["converged"] * 2, ["cycling"] * 2, ["diverged"] * 2]
    assert many.iterations[0].tolist() == [27, 28]  # the first n with x₀/2ⁿ ≤ 1e-8
    assert many.x.shape == (3, 2, 1)


def test_more_runs_than_one_block():
    starts = np.linspace(1, 2, 40_000)
    many = cl.descend_many(cl.power(4), starts, cl.Curvature(), max_iter=3)
    assert many.x[:, 0] == pytest.approx(starts * (2 / 3) ** 3)


def test_mismatched_settings_are_named():
    with pytest.raises(ValueError, match=r"starts \(3,\), h \(2,\)"):
        cl.descend_many(cl.beale(), np.ones((3, 2)), cl.Curvature([1, 2]))


def test_a_pickle_keeps_the_caveats_that_were_read():
    many = cl.descend_many(cl.quadratic([[-1]]), [1], cl.rivals.Newton())
    with pytest.raises(ValueError, match="read it first"):
        _ = pickle.loads(pickle.dumps(many)).caveat
    assert many.caveat.tolist() == pickle.loads(pickle.dumps(many)).caveat.tolist() == ["maximum"]
