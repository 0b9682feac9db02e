"""From a sympy expression to fast code for its value, gradient and Hessian."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Any

import numpy as np
import sympy as sp
from sympy.printing.numpy import SciPyPrinter

from curvlab.lanes import Array, Scalar, coordinates
from curvlab.objectives.calculus import Calculus, Jet


class _Printer(SciPyPrinter):
    """Prints powers so that a float and an array round alike, and every digit of a float."""

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        base, exponent = self._print(power.base), power.exp
        if exponent.is_Integer and abs(exponent) <= 8:
            # NumPy's general power is several times slower than the products.
            factors = [f"(_base := {base})"] + ["_base"] * (abs(int(exponent)) - 1)
            return f"({'1/' * bool(exponent < 0)}({'*'.join(factors)}))"
        if exponent == sp.S.Half:
            return f"{self._module_format('numpy.sqrt')}({base})"
        return f"{self._module_format('numpy.float_power')}({base}, {self._print(exponent)})"

    def _print_Float(self, number: sp.Float) -> str:
        return repr(float(number))


class Compiled(Calculus):
    """Exact derivatives of `expression`. Its parameters stay symbols until `bound` sets them."""

    def __init__(
        self,
        expression: sp.Expr,
        variables: Sequence[sp.Symbol],
        parameters: Sequence[sp.Symbol] = (),
    ) -> None:
        self.dim = len(variables)
        self._numbers: tuple[float, ...] = ()
        gradient = [expression.diff(v) for v in variables]
        lower = [g.diff(v) for i, g in enumerate(gradient) for v in variables[: i + 1]]
        arguments = [*variables, *parameters]
        self._value = _compile(arguments, [expression])
        self._gradient = _compile(arguments, gradient)
        self._jet = _compile(arguments, [expression, *gradient, *lower])
        self._hessian_rows = [
            [1 + self.dim + max(i, j) * (max(i, j) + 1) // 2 + min(i, j) for j in range(self.dim)]
            for i in range(self.dim)
        ]

    def bound(self, *numbers: float) -> "Compiled":
        """The same code with these values for the parameters."""
        twin = copy(self)
        twin._numbers = numbers
        return twin

    def value(self, x: Array) -> Scalar:
        return _stack(self._call(self._value, coordinates(x)), x)[0]

    def gradient(self, x: Array) -> Array:
        return _stack(self._call(self._gradient, coordinates(x)), x)

    def hessian(self, x: Array) -> Array:
        return np.array([_stack(row, x) for row in self.jet(coordinates(x))[2]])

    def jet(self, x: Sequence[Scalar]) -> Jet:
        entries = self._call(self._jet, x)
        rows = [[entries[k] for k in row] for row in self._hessian_rows]
        return entries[0], entries[1 : 1 + self.dim], rows

    def _call(self, function: Callable[..., Any], x: Sequence[Scalar]) -> list[Scalar]:
        try:
            return function(*x, *self._numbers)
        except ZeroDivisionError:  # plain floats raise where NumPy's give inf
            return function(*map(np.float64, (*x, *self._numbers)))


def _compile(arguments: list[sp.Symbol], outputs: list[sp.Expr]) -> Callable[..., Any]:
    return sp.lambdify(
        arguments, outputs, ["scipy", "numpy"], _Printer, dummify=True, cse=True, docstring_limit=0
    )


def _stack(entries: Sequence[Scalar], x: Array) -> Array:
    """One row an entry. A constant entry comes back as a plain number and is spread out here."""
    if x.ndim == 1:
        return np.array(entries, dtype=float)
    rows = np.empty((len(entries), x.shape[1]))
    for row, entry in zip(rows, entries, strict=True):
        row[:] = entry
    return rows
