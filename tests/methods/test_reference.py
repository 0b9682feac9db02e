"""Against independent computations: mpmath at 50 digits for runs, Radau at 1e-12 for flows."""

import json
from pathlib import Path

import numpy as np
import pytest

import curvlab as cl

REFERENCE = json.loads((Path(__file__).parents[1] / "data/reference.json").read_text())


def objective_of(case):
    return getattr(cl, case["objective"])(**case["args"])


def label(case):
    keys = ("objective", "rule", "params", "scheme", "p")
    return "-".join(str(case[key]) for key in keys if key in case)


@pytest.mark.parametrize("case", REFERENCE["runs"], ids=label)
def test_first_five_steps(case):
    rule = getattr(cl, case["rule"])(**case["params"])
    run = cl.descend(objective_of(case), case["x0"], rule, case["scheme"], max_iter=5)
    np.testing.assert_allclose(run.x, case["x"], rtol=1e-6)
    np.testing.assert_allclose(run.steps, case["steps"], rtol=1e-5)


@pytest.mark.parametrize("case", REFERENCE["flows"], ids=label)
def test_flow(case, each_solver):
    flow = cl.flow(objective_of(case), case["x0"], t_end=case["t"][-1], p=case["p"])
    np.testing.assert_allclose(flow.at(case["t"]), case["x"], rtol=0, atol=1e-8)
    for time in case["curvature_changes_sign_at"]:
        assert flow.t[flow.grad_norm.argmax()] == pytest.approx(time, abs=1e-4)
