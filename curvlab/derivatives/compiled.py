"""From a sympy expression to fast code for its value, gradient and Hessian."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from curvlab._util.lanes import Array, Scalar, coordinates, where
from curvlab.derivatives.calculus import Calculus, Jet
from curvlab.derivatives.graph import Graph, Node, Operation
from curvlab.derivatives.translation import Translator

_LONGEST_INLINED = 200  # characters; Python's parser limits the nesting of brackets
# 1 where φ is finite. As a factor it passes NaN or ∞ on: 1/x alone knows nothing of log's domain.
_HEALTH = Operation(lambda value: where(abs(value) < math.inf, 1.0, abs(value)))
_TIMES = Operation(np.multiply, infix="{} * {}")  # unlike Graph.multiply, it keeps 0·NaN


class _Code(NamedTuple):
    """One function twice over. A small batch would spend much of its time converting floats."""

    for_floats: Callable[..., list[Scalar]]
    for_lanes: Callable[..., list[Scalar]]  # its constants are arrays already


class Compiled(Calculus):
    """Exact derivatives of `expression`. Its parameters stay symbols until `bound` sets them."""

    is_formula = True

    def __init__(
        self,
        expression: sp.Expr,
        variables: Sequence[sp.Symbol],
        parameters: Sequence[sp.Symbol] = (),
    ) -> None:
        self.expression, self.variables = expression, tuple(variables)
        self.dim, self._parameters = len(variables), tuple(parameters)
        self._numbers: tuple[float, ...] = ()

        graph = Graph()
        point = [graph.input(variable=True) for _ in variables]
        inputs = point + [graph.input(variable=False) for _ in parameters]
        symbols = dict(zip([*variables, *parameters], inputs, strict=True))
        value = Translator(graph, symbols)(expression)
        gradient = graph.gradient(value, point)
        upper = [entry for i, x in enumerate(point) for entry in graph.derivatives(gradient[i:], x)]
        slopes = gradient + upper
        if not graph.rational:
            health = graph.apply(_HEALTH, value)
            slopes = [graph.apply(_TIMES, slope, health) for slope in slopes]

        self.cost = len(graph.needed_for([value, *slopes]))  # operations in one jet
        self._value = _compile(graph, inputs, [value])
        self._gradient = _compile(graph, inputs, slopes[: self.dim])
        self._jet = _compile(graph, inputs, [value, *slopes])
        places = np.zeros((self.dim, self.dim), dtype=int)
        places[np.triu_indices(self.dim)] = 1 + self.dim + np.arange(len(upper))
        self._hessian_rows = np.maximum(places, places.T).tolist()

    def bound(self, *numbers: float) -> "Compiled":
        """The same code with these values for the parameters."""
        twin = copy(self)
        twin._numbers = tuple(map(float, numbers))
        return twin

    def alike(self, expression: sp.Expr) -> "Compiled":
        """Another expression in the same variables, with the same values for the parameters."""
        return Compiled(expression, self.variables, self._parameters).bound(*self._numbers)

    def value(self, x: Array) -> Scalar:
        return _stack(self._call(self._value, coordinates(x)), x)[0]

    def gradient(self, x: Array) -> Array:
        return _stack(self._call(self._gradient, coordinates(x)), x)

    def hessian(self, x: Array) -> Array:
        return _stack(self._call(self._jet, coordinates(x)), x)[self._hessian_rows, ...]

    def jet(self, x: Sequence[Scalar]) -> Jet:
        entries = self._call(self._jet, x)
        rows = [[entries[k] for k in row] for row in self._hessian_rows]
        return entries[0], entries[1 : 1 + self.dim], rows

    def _call(self, code: _Code, x: Sequence[Scalar]) -> list[Scalar]:
        function = code.for_lanes if type(x[0]) is np.ndarray else code.for_floats
        try:
            return function(*x, *self._numbers)
        except ZeroDivisionError:  # plain floats raise where NumPy's give inf
            return function(*map(np.float64, (*x, *self._numbers)))


def _compile(graph: Graph, inputs: list[Node], outputs: list[Node]) -> _Code:
    """Straight-line Python for the outputs. Its source holds numbers and made-up names only."""
    order = graph.needed_for(outputs)
    uses = Counter(outputs + [argument for node in order for argument in graph.arguments[node]])
    source = {node: f"x{node}" for node in inputs}
    source |= {node: repr(number) for node, number in graph.constants.items()}
    namespace: dict[str, Any] = {"inf": math.inf, "nan": math.nan}
    constants = {node: f"c{node}" for node in order if node in graph.constants}
    reads: dict[Node, list[Node]] = {}  # the local variables that a node's source mentions
    spare: list[str] = []
    lines = [f"def compiled({', '.join(source[node] for node in inputs)}):"]
    for node in order:
        if (operation := graph.operations[node]) is None:
            continue
        arguments = [source[argument] for argument in graph.arguments[node]]
        if operation.infix:
            code = operation.infix.format(*map(constants.get, graph.arguments[node], arguments))
        else:
            namespace[f"f{id(operation)}"] = operation.function
            code = f"f{id(operation)}({', '.join(arguments)})"
        read = [local for argument in graph.arguments[node] for local in reads.get(argument, ())]
        if uses[node] == 1 and len(code) <= _LONGEST_INLINED:
            source[node], reads[node] = f"({code})", read
            continue
        # Reusing names frees each array after its last use, so that memory stays in cache.
        uses.subtract(read)
        spare += [source[local] for local in dict.fromkeys(read) if not uses[local]]
        source[node], reads[node] = spare.pop() if spare else f"t{node}", [node]
        lines.append(f"{source[node]} = {code}")
    lines.append(f"return [{', '.join(source[node] for node in outputs)}]")
    definition = compile("\n    ".join(lines), "<formula>", "exec")

    def defined(kind: Callable[[float], Scalar]) -> Callable[..., list[Scalar]]:
        scope = namespace | {name: kind(graph.constants[node]) for node, name in constants.items()}
        exec(definition, scope)
        return scope["compiled"]

    return _Code(defined(float), defined(np.array))


def _stack(entries: Sequence[Scalar], x: Array) -> Array:
    """One row an entry. A constant entry comes back as a plain number and is spread out here."""
    if x.ndim == 1:
        return np.array(entries, dtype=float)
    rows = np.empty((len(entries), x.shape[1]))
    for row, entry in zip(rows, entries, strict=True):
        row[:] = entry
    return rows
