"""A batch's memory is bounded, whatever its method and however many runs or steps it has."""

import tracemalloc
from itertools import islice

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der, rosen_hess

import curvlab as cl
from curvlab.experiments.grids import basin_runs, phase_runs
from curvlab.methods import many

R = cl.rivals
DIM = 60


def peak(function, *args, **keywords):
    tracemalloc.start()
    try:
        function(*args, **keywords)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def with_a_hessian():
    return cl.objective(rosen, rosen_der, rosen_hess, start=np.full(DIM, 0.9), view=(-2, 2))


def polynomial():
    return cl.gallery.extended_rosenbrock(DIM)


@pytest.mark.parametrize(
    ("build", "rule", "scheme"),
    [
        (polynomial, cl.Fixed(1e-4), "implicit"),
        (with_a_hessian, cl.Fixed(1e-4), "implicit"),
        (with_a_hessian, cl.Curvature(), "explicit"),
        (with_a_hessian, R.Safeguarded(cl.BarzilaiBorwein()), "explicit"),
        (lambda: cl.power(4, DIM), R.Newton(), "explicit"),
    ],
)
def test_the_runs_do_not_all_hold_a_hessian_at_once(monkeypatch, build, rule, scheme):
    monkeypatch.setattr(many, "STORAGE", 2 * DIM**2)  # so that a small problem fills a batch
    phi, runs = build(), 100
    starts = np.tile(phi.start, (runs, 1))
    assert peak(cl.descend_many, phi, starts, rule, scheme, 1) < 8 * runs * DIM**2 / 2


@pytest.mark.parametrize("grid", [phase_runs, basin_runs])
def test_a_map_in_many_variables(grid):
    lab = cl.Lab(cl.gallery.extended_rosenbrock(400), methods=["explicit"], max_iter=1)
    settings = lab._session.settings
    work = grid(settings, "implicit", "p" if grid is phase_runs else settings.slice.view, 8)
    assert peak(list, islice(work, 2)) < 150e6  # 64 Hessians at once would take 700 MB


def test_a_safeguard_with_a_long_memory(monkeypatch):
    monkeypatch.setattr(many, "STORAGE", 50_000)
    rule, runs = R.Safeguarded(cl.Fixed(1e-3), memory=100), 4000
    assert peak(cl.descend_many, cl.power(4), np.ones(runs), rule, max_iter=100) < 8 * runs * 50


@pytest.mark.parametrize(
    "run",
    [
        lambda rule, steps: cl.descend_many(cl.power(4), np.ones(2000), rule, max_iter=steps),
        lambda rule, steps: cl.compare(cl.power(4, 200), rule, max_iter=steps, progress=False),
    ],
    ids=["descend_many", "compare"],
)
def test_memory_does_not_grow_with_the_steps(run):
    run(rule := cl.Fixed(1e-5), 1)  # imports are not counted
    assert peak(run, rule, 500) < 1.2 * peak(run, rule, 50)
