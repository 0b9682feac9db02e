"""Seeded problems that satisfy hypothesis (H)."""

import numpy as np

import curvlab as cl

SLACK = 1 + 1e-9  # several of the paper's inequalities are equalities on |x|^a


def convex_problems(count):
    """An objective, a start and a generator: |x|^a in 1-D, radial |x|^a and quadratics by turns."""
    for seed in range(count):
        random = np.random.default_rng(seed)
        dim = 1 if seed % 3 == 0 else int(random.integers(2, 6))
        if seed % 3 < 2:
            phi = cl.power(random.choice([2, 4, random.uniform(2, 3), random.uniform(2, 6)]), dim)
        else:
            basis, _ = np.linalg.qr(random.normal(size=(dim, dim)))
            eigenvalues = 10 ** random.uniform(-1, 1) * 10 ** random.uniform(0, 1.5, dim)
            phi = cl.quadratic(basis * eigenvalues @ basis.T, random.normal(size=dim))
        away = random.normal(size=dim)
        away *= 10 ** random.uniform(-0.5, 0.7) / np.linalg.norm(away)
        yield phi, phi.minimisers[0] + away, random
