"""Advice fits the cause, and following it helps."""

import numpy as np
import pytest

import curvlab as cl
from curvlab._util.tasks import complete
from curvlab.methods.run import descend_together


@pytest.mark.parametrize(
    ("formula", "start", "rule", "status", "words"),
    [
        ("x^8", 1, cl.Curvature(1, 1), "stalled", "thrown out"),
        ("x^2", 1, cl.Curvature(1, 1.5), "cycling", "only shrinks the cycle"),
        ("x^2", 1, cl.Fixed(1), "cycling", "or ends it"),
        ("x^2", 1, cl.Fixed(1e-20), "stalled", "try a longer step"),
        ("x^8", 1000, cl.Curvature(1, 1), "stalled", "bring p closer to 2"),
        ("10^12 (x^2-2)^2", 1, cl.Curvature(), "stalled", "raise tol"),
        ("1/(x-2)", 1, cl.Curvature(0.5), "stalled", "pole"),
        ("x^2", 1, cl.Fixed(2), "diverged", "the step is too long"),
        ("x^4", 1, cl.Fixed(2), "diverged", "the step is too long"),
        ("-x^4", 1, cl.Fixed(0.01), "diverged", "no minimum that way"),
        ("-exp(x)", 1, cl.Fixed(0.1), "diverged", "no minimum that way"),
        ("x^2-y^2", (1, 1), cl.Fixed(0.005), "diverged", "no minimum that way"),
        ("x-log(x)", 5, cl.Curvature(), "undefined", "try a shorter step"),
        ("sqrt(x)", 5, cl.Curvature(), "undefined", "edge of its domain"),
    ],
)
def test_the_cause_is_named(formula, start, rule, status, words):
    run = cl.descend(cl.objective(formula), start, rule)
    assert (run.status, words in run.message) == (status, True), run.message
    assert ("raise tol" in run.message) == (words == "raise tol")


def test_each_run_of_a_batch_gets_its_own_advice():
    phi, exponents = cl.power(2), np.array([3, 1.5, 2, 1])
    rule = cl.Curvature(2, exponents)
    runs = complete(descend_together(phi, np.full((1, 4), 0.2), rule, "explicit", 200, 1e-8))
    singles = [cl.descend(phi, 0.2, cl.Curvature(2, p), max_iter=200) for p in exponents]
    assert [run.message for run in runs] == [run.message for run in singles]


@pytest.mark.parametrize(("centre", "width"), [(2000, 10), (-5000, 3), (1e5, 40)])
def test_a_long_approach_is_no_divergence(centre, width):
    phi, rule = cl.objective(f"-1/(1+((x-({centre}))/{width})^2)"), cl.Curvature(0.01)
    assert cl.descend(phi, 0, rule, tol=1e-13).status == "max_iter"
    assert set(cl.descend_many(phi, [0, 1], rule, tol=1e-13).status) == {"max_iter"}
    run = cl.descend(phi, 0, rule, max_iter=5000, tol=1e-13)
    assert run.x[-1, 0] == pytest.approx(centre)
