"""Random formulas, written out in each notation and evaluated without curvlab."""

import csv
import math
import operator
from dataclasses import dataclass, field
from pathlib import Path

with (Path(__file__).parents[1] / "data" / "formulas.tsv").open(encoding="utf-8") as table:
    EXAMPLES = list(csv.reader(table, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]

# A tree is a number, the name of a variable, or (operation, *arguments).
OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "negate": operator.neg,
    "abs": abs,
    "max": max,
    **{name: getattr(math, name) for name in ("sin", "cos", "tanh", "exp", "log", "sqrt")},
}
SUM, PRODUCT, POWER, ATOM = range(4)


def random_tree(rng, depth):
    if depth == 0 or rng.random() < 0.1:
        return rng.choice(["x1", "x2", "x3", "x1", "x2", "pi", 2, 3, 12, 0.5, 1.25])
    name = rng.choice([*OPERATIONS, *"+-**/^"])
    if name == "^":
        return name, random_tree(rng, depth - 1), rng.choice([2, 3, 4, 10, 1.5, ("negate", 1)])
    count = 2 if name in ("+", "-", "*", "/", "max") else 1
    return name, *(random_tree(rng, depth - 1) for _ in range(count))


def evaluate(tree, point):
    if isinstance(tree, tuple):
        return OPERATIONS[tree[0]](*(evaluate(branch, point) for branch in tree[1:]))
    return math.pi if tree == "pi" else point.get(tree, tree)


@dataclass
class Notation:
    """Writes a tree with as few brackets as its rules allow."""

    variable: str = "x{one_based}"
    pi: str = "pi"
    minus: str = "-"
    times: str = "*"
    over: str = "/"
    power: str = "^"
    bracket: str = "({})"
    function: str = "{name}"
    decimal_mark: str = "."
    separator: str = ", "
    juxtaposes: bool = False
    special: dict = field(default_factory=dict)  # operation: template that needs no brackets

    def write(self, tree, needs=SUM):
        text, binding = self._piece(tree)
        return text if binding >= needs else self.bracket.format(text)

    def _piece(self, tree):
        if tree == "pi":
            return self.pi, ATOM
        if isinstance(tree, str):
            i = int(tree[1])
            return self.variable.format(one_based=i, zero_based=i - 1, lowered="₁₂₃"[i - 1]), ATOM
        if not isinstance(tree, tuple):
            return str(tree).replace(".", self.decimal_mark), ATOM
        name, *branches = tree
        if name in self.special:
            return self.special[name].format(*map(self.write, branches)), POWER
        if name == "negate":
            return self.minus + self.write(branches[0], PRODUCT), SUM
        if name in ("+", "-"):
            sign = self.minus if name == "-" else "+"
            return f"{self.write(branches[0])} {sign} {self.write(branches[1], PRODUCT)}", SUM
        if name in ("*", "/"):
            left, right = self.write(branches[0], PRODUCT), self.write(branches[1], POWER)
            sign = self.times if name == "*" else self.over
            if name == "*" and self.juxtaposes and not right[0].isdigit():
                sign = " "
            return left + sign + right, PRODUCT
        if name == "^":
            return self.write(branches[0], ATOM) + self._exponent(branches[1]), POWER
        inside = self.separator.join(map(self.write, branches))
        return self.function.format(name=name) + self.bracket.format(inside), ATOM

    def _exponent(self, tree):
        if self.power == "raised" and not isinstance(tree, float):
            return self.write(tree).translate(str.maketrans("−0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
        if self.power == "braces":
            return f"^{{{self.write(tree)}}}"
        return self.power.replace("raised", "^") + self.write(tree, ATOM)


NOTATIONS = {
    "keyboard": Notation(juxtaposes=True, special={"exp": "e^({})"}),
    "continental": Notation(decimal_mark=",", separator="; ", times="·", special={"log": "ln({})"}),
    "pdf": Notation(
        variable="𝑥{lowered}",
        pi="π",
        minus="−",
        times=" × ",
        power="raised",
        juxtaposes=True,
        special={"sqrt": "√({})", "abs": "|({})|"},
    ),
    "numpy": Notation(
        variable="x[{zero_based}]",
        pi="np.pi",
        power="**",
        function="np.{name}",
        special={"max": "np.maximum({}, {})"},
    ),
    "matlab": Notation(variable="x({one_based})", times=".*", over="./", power=".^"),
    "latex": Notation(
        variable="x_{{{one_based}}}",
        pi=r"\pi",
        times=r" \cdot ",
        power="braces",
        bracket=r"\left({}\right)",
        function="\\{name}",
        juxtaposes=True,
        special={
            "/": r"\frac{{{}}}{{{}}}",
            "sqrt": r"\sqrt{{{}}}",
            "abs": r"\left|{}\right|",
            "exp": r"\mathrm{{e}}^{{{}}}",
        },
    ),
}

SCRAPS = [
    *"xyzaeπ0129+-*/^|()[]{},;.=_ \n\\$'\"<>@:#²⁻₁√∛½−·α𝑥٣\0\ud800",
    *("x1", "x_2", "x[0]", "x(1)", "x11", "1e308", "1e-320", "0,5", "10^", "999999999", "**", ".^"),
    *(
        "sin",
        "log",
        "ln ",
        "exp(",
        "max(",
        "abs",
        "sqrt",
        "tan^-1",
        "log_",
        "pow(",
        "atan2(",
        "erf",
    ),
    *("nthroot(", "hypot(", "acosh", "sign", "cot", "np.", "f(x,y)=", "lambda x:", "@(x)", "min_"),
    *(r"\frac", r"\sqrt[", r"\left(", r"\right)", r"\left|", r"\right|", r"\mathrm{", r"\pi"),
]


def fuzzed(rng):
    """Scraps in any order, or a good formula with a few of them worked in."""
    if rng.random() < 0.2:
        return "".join(rng.choices(SCRAPS, k=rng.randint(1, 8)))
    text = rng.choice(EXAMPLES)[0]
    if rng.random() < 0.6:
        text = rng.choice(list(NOTATIONS.values())).write(random_tree(rng, rng.randint(1, 4)))
    for _ in range(rng.randint(1, 2)):
        at = rng.randint(0, len(text))
        scrap = rng.choice([rng.choice(SCRAPS), rng.choice(SCRAPS), f"({text})", ""])
        text = (
            text[:at] + scrap * rng.choice([1] * 12 + [2, 39, 300]) + text[at + rng.randint(0, 1) :]
        )
    return text
