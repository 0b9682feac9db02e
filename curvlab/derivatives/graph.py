"""A formula as a graph of float operations, in which equal parts are stored once.

Differentiating a tree copies its branches again and again. On a graph, the gradient costs a few
times the value, and the Hessian that much again for each variable.
"""

import math
import operator
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from curvlab._util.lanes import Scalar, some, where

Node: TypeAlias = int  # a node's arguments always have smaller numbers than it has

MAX_OPERATIONS = 60_000
# Multiplying by one of these does not round, so it can be put off and done once.
_EXACT_SCALES = frozenset(sign * 2.0**k for sign in (1, -1) for k in range(-6, 7))


@dataclass(frozen=True, eq=False)
class Operation:
    """A function of floats or arrays. It must round alike on both."""

    function: Callable[..., Scalar]
    # partial(graph, node, i) is the derivative of the node by its argument i. None means 0.
    partial: Callable[["Graph", Node, int], Node] | None = None
    infix: str | None = None  # Python source, for plain arithmetic


class Graph:
    """Builds nodes, simplifying only where that changes no rounding."""

    def __init__(self) -> None:
        self.operations: list[Operation | None] = []  # None for an input or a constant
        self.arguments: list[tuple[Node, ...]] = []
        self.constants: dict[Node, float] = {}
        self.rational = True  # so far nothing but + − × ÷ acts on an input
        self._known: dict[Hashable, Node] = {}
        self._varying: set[Node] = set()
        self._partials: dict[Node, list[tuple[Node, Node]]] = {}
        self.zero, self.one = self.constant(0), self.constant(1)

    def input(self, *, variable: bool) -> Node:
        """A new variable, or a new parameter."""
        node = self._store(object(), None, ())
        if variable:
            self._varying.add(node)
        return node

    def constant(self, number: float) -> Node:
        """The node for a number."""
        node = self._store(float(number), None, ())
        self.constants.setdefault(node, float(number))
        return node

    def apply(self, operation: Operation, *arguments: Node) -> Node:
        """The node for an operation. On constants it is carried out at once."""
        if all(node in self.constants for node in arguments):
            with np.errstate(all="ignore"):
                numbers = [np.float64(self.constants[node]) for node in arguments]
                return self.constant(operation.function(*numbers))
        self.rational &= operation.infix is not None
        return self._store((operation, arguments), operation, arguments)

    def add(self, a: Node, b: Node) -> Node:
        """a + b."""
        if self.zero in (a, b):
            return b if a == self.zero else a
        (scale_a, core_a), (scale_b, core_b) = self._split(a), self._split(b)
        if scale_a == scale_b:
            return self.scale(scale_a, self.apply(_ADD, *sorted((core_a, core_b))))
        if scale_a == -scale_b:
            cores = (core_a, core_b) if scale_a > 0 else (core_b, core_a)
            return self.scale(abs(scale_a), self.apply(_SUBTRACT, *cores))
        return self.apply(_ADD, *sorted((a, b)))

    def multiply(self, a: Node, b: Node, *, zero_wins: bool = False) -> Node:
        """a·b. With `zero_wins`, 0·∞ and 0·NaN are 0."""
        if self.zero in (a, b):
            return self.zero
        if b in self.constants:
            a, b = b, a
        if a in self.constants:
            return self.scale(self.constants[a], b)
        (scale_a, a), (scale_b, b) = self._split(a), self._split(b)
        product = self.apply(_CHAIN if zero_wins else _MULTIPLY, *sorted((a, b)))
        return self.scale(scale_a * scale_b, product)

    def scale(self, factor: float, node: Node) -> Node:
        """factor·node."""
        scale, core = self._split(node)
        if math.isfinite(factor * scale):
            factor, node = factor * scale, core
        return node if factor == 1 else self.apply(_MULTIPLY, self.constant(factor), node)

    def divide(self, a: Node, b: Node) -> Node:
        """a/b."""
        if self.constants.get(b) in _EXACT_SCALES:
            return self.scale(1 / self.constants[b], a)
        return self.apply(_DIVIDE, a, b)

    def gradient(self, output: Node, variables: Sequence[Node]) -> list[Node]:
        """The derivatives of one node by every variable, in one sweep backwards."""
        sensitivity = {output: self.one}
        for node in reversed(self.needed_for([output])):
            if node in sensitivity:
                for argument, partial in self._partials_of(node):
                    term = self._chain(sensitivity[node], partial)
                    sensitivity[argument] = self.add(sensitivity.get(argument, self.zero), term)
        return [sensitivity.get(variable, self.zero) for variable in variables]

    def derivatives(self, outputs: Sequence[Node], variable: Node) -> list[Node]:
        """The derivatives of several nodes by one variable, in one sweep forwards."""
        rate = {variable: self.one}
        for node in self.needed_for(outputs):
            if any(argument in rate for argument in self.arguments[node]):
                total = self.zero
                for argument, partial in self._partials_of(node):
                    total = self.add(total, self._chain(rate.get(argument, self.zero), partial))
                rate[node] = total
        return [rate.get(output, self.zero) for output in outputs]

    def needed_for(self, outputs: Sequence[Node]) -> list[Node]:
        """The outputs and all that they depend on, in an order in which they can be computed."""
        needed, waiting = set(), list(outputs)
        while waiting:
            if (node := waiting.pop()) not in needed:
                needed.add(node)
                waiting += self.arguments[node]
        return sorted(needed)

    def _chain(self, a: Node, b: Node) -> Node:
        # A branch that is not taken may hold NaN, and √(x² + y²) has the slope ∞·0 at its tip.
        return self.multiply(a, b, zero_wins=not self.rational)

    def _partials_of(self, node: Node) -> list[tuple[Node, Node]]:
        if node not in self._partials:
            operation = self.operations[node]
            self._partials[node] = [
                (argument, operation.partial(self, node, i))
                for i, argument in enumerate(self.arguments[node])
                if argument in self._varying and operation and operation.partial
            ]
        return self._partials[node]

    def _split(self, node: Node) -> tuple[float, Node]:
        """The node as an exact scale times another node."""
        if self.operations[node] is _MULTIPLY:
            first, second = self.arguments[node]
            if self.constants.get(first) in _EXACT_SCALES:
                return self.constants[first], second
        return 1.0, node

    def _store(
        self, key: Hashable, operation: Operation | None, arguments: tuple[Node, ...]
    ) -> Node:
        node = self._known.setdefault(key, len(self.operations))
        if node == len(self.operations):
            if node > MAX_OPERATIONS:
                raise ValueError(
                    f"The formula is too involved: its derivatives need more than "
                    f"{MAX_OPERATIONS:,} operations."
                )
            self.operations.append(operation)
            self.arguments.append(arguments)
            if not self._varying.isdisjoint(arguments):
                self._varying.add(node)
        return node


def _product_in_which_zero_wins(a: Scalar, b: Scalar) -> Scalar:
    product = a * b
    if some(product != product):
        return where((a == 0) | (b == 0), np.float64(0), product)
    return product


def _other_factor(graph: Graph, node: Node, i: int) -> Node:
    return graph.arguments[node][1 - i]


def _quotient_rule(graph: Graph, node: Node, i: int) -> Node:
    reciprocal = graph.divide(graph.one, graph.arguments[node][1])
    return graph.scale(-1, graph.multiply(node, reciprocal)) if i else reciprocal


_ADD = Operation(operator.add, lambda graph, node, i: graph.one, "{} + {}")
_SUBTRACT = Operation(operator.sub, lambda graph, node, i: graph.constant((-1) ** i), "{} - {}")
_MULTIPLY = Operation(operator.mul, _other_factor, "{} * {}")
_DIVIDE = Operation(operator.truediv, _quotient_rule, "{} / {}")
_CHAIN = Operation(_product_in_which_zero_wins, _other_factor)
