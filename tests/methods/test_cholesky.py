"""The small systems of the implicit step, against LAPACK."""

import numpy as np
import pytest

from curvlab.methods.cholesky import solve_shifted


@pytest.mark.parametrize("dim", [1, 2, 3, 4, 10, 11, 70])
def test_each_lane_is_solved_or_flagged_on_its_own(dim):
    random, lanes = np.random.default_rng(dim), 40
    halves = random.normal(size=(lanes, dim, dim))
    matrices, right = halves + halves.swapaxes(1, 2), random.normal(size=(dim, lanes))
    definite = np.arange(lanes) % 3 > 0
    shifts = np.where(definite, 0.5, -0.5) - np.linalg.eigvalsh(matrices)[:, 0]

    z, pivots = solve_shifted(matrices.T, shifts, right)

    assert ((pivots > 0) == definite).all()
    assert np.isfinite(z).all()
    for lane in np.flatnonzero(definite):
        expected = np.linalg.solve(matrices[lane] + shifts[lane] * np.eye(dim), right[:, lane])
        alone, pivot = solve_shifted(matrices[lane].tolist(), shifts[lane], right[:, lane].tolist())
        assert pivot > 0
        np.testing.assert_allclose([np.array(z)[:, lane], alone], [expected] * 2, atol=1e-10)
