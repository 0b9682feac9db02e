"""A stiff solver in plain NumPy, which follows the flow where SciPy is not installed.

It is the collocation method Radau IIA, after Hairer and Wanner, "Solving Ordinary Differential
Equations II", §IV.8, with as much of the interface of SciPy's solvers as `curve.py` uses.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Legendre

from curvlab._util.lanes import Array

MOST_ATTEMPTS = 40  # at one step, each shorter than the last
MOST_ITERATIONS = 7  # of Newton's method
MOST_UNKNOWNS = 300  # for which the stages are solved as one linear system


class Tableau:
    """The method's constants. A stage is the change in y from the start of a step to a node."""

    def __init__(self, stages: int) -> None:
        roots = (Legendre.basis(stages, (0, 1)) - Legendre.basis(stages - 1, (0, 1))).roots()
        self.nodes: Array = roots.real.astype(float)
        degrees = np.arange(1, stages + 1)
        # From the stages to the coefficients of the polynomial through them, and to its slopes.
        self.fit = np.linalg.inv(self.nodes[:, None] ** degrees)
        self.slopes = (degrees * self.nodes[:, None] ** (degrees - 1)) @ self.fit
        self.eigenvalues, self.from_modes = np.linalg.eig(self.slopes)
        self.to_modes = np.linalg.inv(self.from_modes)


TABLEAUS = {stages: Tableau(stages) for stages in (3, 5, 7)}


class Interpolant(NamedTuple):
    """The solution within one step, as a polynomial in the fraction of the step."""

    t_min: float
    t_max: float
    start: Array
    coefficients: Array

    def __call__(self, t: Array) -> Array:
        fraction = (t - self.t_min) / (self.t_max - self.t_min)
        powers = np.power.outer(fraction, np.arange(1, len(self.coefficients) + 1))
        return (self.start + powers @ self.coefficients).T


class Radau:
    """Solves y′ = fun(t, y), with no end. `jac` may be inexact, but must be symmetric."""

    def __init__(
        self,
        fun: Callable[[float, Array], Any],
        t0: float,
        y0: Array,
        t_bound: float,
        first_step: float,
        rtol: float,
        atol: Array,
        jac: Callable[[float, Array], Array],
    ) -> None:
        self.fun, self.jac, self.rtol, self.atol = fun, jac, rtol, atol
        self.t, self.y, self.step_size, self.njev = t0, y0, 0.0, 0
        stages = 3 if rtol > 1e-6 else 5 if rtol > 1e-9 else 7
        self._tableau, self._next_step, self._stale = TABLEAUS[stages], first_step, True
        self._full_newton = False
        self._last = Interpolant(t0 - 1, t0, y0, np.zeros((stages, len(y0))))

    def step(self) -> str | None:
        """Take one step, or say why none can be taken."""
        tableau, h = self._tableau, self._next_step
        slope, tolerance = self.fun(self.t, self.y), self.atol + self.rtol * abs(self.y)
        for attempt in range(MOST_ATTEMPTS):
            if self._stale or self._full_newton:
                # Along the Jacobian's axes, a linear system is solved by division.
                self._rates, self._axes = np.linalg.eigh(self.jac(self.t, self.y))
                self.njev += 1
            stages, converged = self._collocate(h, tolerance)
            coefficients = tableau.fit @ stages
            # The error is judged by the polynomial's slope at the start, which was not fitted.
            defect = (slope - coefficients[0] / h) @ self._axes
            damping = tableau.eigenvalues.real.max() / h - self._rates
            error = abs(self._axes @ (defect / damping) / tolerance).max()
            factor = max(0.1, 0.8 * error ** (-1 / (len(stages) + 1))) if converged else 0.3
            if converged and error <= 1:
                self._last = Interpolant(self.t, self.t + h, self.y, coefficients)
                self.t, self.y = self.t + h, self.y + stages[-1]
                self.step_size, self._next_step = h, h * min(factor, 1 if attempt else 8)
                return None
            h *= factor
            if self.t + h == self.t:
                break
        if np.isfinite(stages).all():
            return "No step is short enough."
        self.y = self.y + stages[-1]  # as with LSODA, y shows that `fun` is not finite here
        return None

    def dense_output(self) -> Interpolant:
        return self._last

    def _collocate(self, h: float, tolerance: Array) -> tuple[Array, bool]:
        """The stages, by Newton's method from the last step's polynomial, and if it converged."""
        tableau, times = self._tableau, self.t + h * self._tableau.nodes
        stages, previous = self._last(times).T - self.y, 0.0
        gains = 1 / (tableau.eigenvalues[:, None] / h - self._rates)
        for iteration in range(MOST_ITERATIONS):
            residual = list(map(self.fun, times, self.y + stages)) - tableau.slopes @ stages / h
            if self._full_newton:
                change = self._full_newton_change(h, times, stages, residual)
            else:
                modes = gains * (tableau.to_modes @ (residual @ self._axes))
                change = (tableau.from_modes @ modes).real @ self._axes.T
            stages += change
            size, self._stale = abs(change / tolerance).max(), iteration > 1
            if size < 0.3 or size * size < 0.1 * (previous - size):  # what remains is small
                return stages, True
            # What the Jacobian leaves out shows in the second change, which may thus be larger.
            if iteration > 1 and not size < previous:
                break
            previous = size
        self._full_newton = stages.size <= MOST_UNKNOWNS
        return stages, False

    def _full_newton_change(self, h: float, times: Array, stages: Array, residual: Array) -> Array:
        """With a Jacobian for each stage. Where a narrow valley bends, one cannot serve all."""
        size = len(self.y)
        matrix = np.kron(self._tableau.slopes / h, np.eye(size))
        for i, jacobian in enumerate(map(self.jac, times, self.y + stages)):
            block = slice(i * size, (i + 1) * size)
            matrix[block, block] -= jacobian
        try:
            return np.linalg.solve(matrix, residual.ravel()).reshape(-1, size).astype(float)
        except np.linalg.LinAlgError:  # h is so long that rounding has lost the slopes' share
            return stages * np.nan
