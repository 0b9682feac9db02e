"""Exercises that are answered by typing: a number or a formula. The text is read, never run."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from numbers import Integral
from typing import Any

import numpy as np
import sympy as sp

from curvlab._util import checks
from curvlab._util.lanes import Array
from curvlab.notation import typeset
from curvlab.notation.answers import Accepted, Answer, Side, read_answer
from curvlab.notation.expression import value_of
from curvlab.notation.numerals import CommaInDoubt, could_be_thousands
from curvlab.questions.kinds import Exercise, Verdict, check_texts
from curvlab.questions.rounding import THREE_DIGITS, check_chain, is_rounding_of, is_within

SAMPLES = 16
_RIGHT = Verdict("right")
_TOO_ROUGH = Verdict("open", "That is too rough to judge. Give more digits.")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Typed(Exercise):
    """`mistakes` maps each wrong answer that a learner would give to the reply that it gets."""

    answer: Any
    mistakes: Mapping[Any, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.mapping("mistakes", self.mistakes)
        check_texts("mistakes", *self.mistakes.values())

    @property
    @abstractmethod
    def advice(self) -> str:
        """What to type, as plain text."""

    @abstractmethod
    def reading(self, text: str) -> str:
        """How `text` is understood, in LaTeX. A ValueError says why it cannot be."""

    @abstractmethod
    def _judge(self, text: str) -> Verdict: ...

    @property
    def _may_ask_for_derivative(self) -> bool:
        formulas = "".join(self.prompt.split("$")[1::2])  # in the words, ' is an apostrophe
        signs = ("′", "∇", r"\nabla", r"\prime", "'(")
        return "'" in formulas or any(sign in self.prompt for sign in signs)

    def judge(self, answer: str) -> Verdict:
        """`answer` is the text as typed."""
        if not answer.strip():
            return Verdict("open", "Type an answer first.")
        try:
            return self._judge(answer)
        except ValueError as error:
            return Verdict("open", remark=str(error))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Number(Typed):
    """A number, however it is written. An `int` must be met exactly, a float to three digits.

    `tolerance` replaces that by a relative error of your own.
    """

    answer: float
    tolerance: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.number("answer", self.answer)
        if self.tolerance is not None:
            checks.number("tolerance", self.tolerance, least=0)
        for mistake in self.mistakes:
            if self._agrees(checks.number("mistakes", mistake), self.answer):
                raise ValueError(f"mistakes holds {mistake}, which would pass as the answer.")

    @property
    def advice(self) -> str:
        if self.tolerance:
            return f"A number, to within {100 * self.tolerance:g}%"
        return "A number: exact, or to three digits" if self.tolerance is None else "A number"

    def reading(self, text: str) -> str:
        answer = self._read(text)
        last = answer.sides[-1]
        if last.is_numeral and last.scale == 1:
            return answer.latex
        value = value_of(last.tree)
        sign = "=" if math.isclose(float(f"{value:.6g}"), value, rel_tol=1e-14) else r"\approx"
        return f"{answer.latex} {sign} {typeset.decimal(value, 6)}"

    def _judge(self, text: str) -> Verdict:
        """Sides that differ only by rounding are one answer, and it is right if one of them is."""
        sides = list(self._read(text).sides)
        check_chain(sides, max(self.tolerance or 0, THREE_DIGITS))
        verdicts = [self._verdict_on(value_of(side.tree)) for side in sides]
        if _RIGHT in verdicts:
            return _RIGHT
        numeral = next(iter(sides[0].numerals.values()), "") if sides[0].is_numeral else ""
        if abs(self.answer) >= 1000 and sides[0].scale == 1 and could_be_thousands(numeral):
            raise ValueError(
                f"The point in {numeral} is ambiguous: it may be a decimal point or may mark "
                f"thousands. Write {numeral.replace('.', '')} or {float(numeral):g}."
            )
        return verdicts[0]

    def _verdict_on(self, value: float) -> Verdict:
        if self._agrees(value, self.answer):
            return _RIGHT
        for mistake in sorted(self.mistakes, key=lambda mistake: abs(mistake - value)):
            if self._agrees(value, mistake):
                return Verdict("wrong", self.mistakes[mistake])
        if self._agrees(-value, self.answer):
            return Verdict("wrong", "The size is right. Look at the sign.")
        whole = isinstance(self.answer, Integral)
        if not whole and any(math.isclose(value, float(f"{self.answer:.{n}g}")) for n in (1, 2)):
            return _TOO_ROUGH
        return Verdict("wrong", "That is not the number. Go over your working, or take a hint.")

    def _read(self, text: str) -> Answer:
        """5,657 is 5.657 or 5657, whichever is nearer in size to what the question is about."""
        read = partial(read_answer, text, primes=self._may_ask_for_derivative)
        try:
            answer = read()
        except CommaInDoubt:
            answer = min(read(thousands=False), read(thousands=True), key=self._orders_away)
        if not all(math.isfinite(value_of(side.tree)) for side in answer.sides):
            raise ValueError("That has no finite value.")
        return answer

    def _orders_away(self, answer: Answer) -> float:
        sizes = [abs(value_of(side.tree)) or 1.0 for side in answer.sides]
        return sum(abs(math.log(size) - math.log(abs(self.answer) or 1.0)) for size in sizes)

    def _agrees(self, value: float, target: float) -> bool:
        tolerance = self.tolerance
        if tolerance is None:
            tolerance = 0 if isinstance(target, Integral) else THREE_DIGITS
        return is_within(value - target, tolerance, abs(target) or 1e-3)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Formula(Typed):
    """A formula in `symbols`, each with the range (low, high) on which it must be right.

    Two formulas are the same if they agree at 16 points of those ranges. A decimal of three
    digits or more may stand for the exact constant that it rounds.
    """

    answer: str
    symbols: Mapping[str, tuple[float, float]]

    def __post_init__(self) -> None:
        super().__post_init__()
        check_texts("answer", self.answer)
        checks.mapping("symbols", self.symbols)
        for name, ends in self.symbols.items():
            span = checks.finite_array(f"symbols[{name!r}]", ends)
            if span.shape != (2,) or span[0] >= span[1]:
                raise ValueError(f"symbols[{name!r}] must be a range (low, high), not {ends}.")
        if not self.symbols:
            raise ValueError("symbols is empty: an answer without symbols is a Number.")

    @property
    def advice(self) -> str:
        return f"A formula in {', '.join(self.symbols)}"

    def reading(self, text: str) -> str:
        return self._read(text).latex

    def judge(self, answer: str) -> Verdict:
        _ = self._known  # a slip of the author's must raise, and not be put to the student
        return super().judge(answer)

    def _judge(self, text: str) -> Verdict:
        verdicts = [self._verdict_on(side) for side in self._read(text).sides]
        if _RIGHT not in verdicts:
            return verdicts[-1]
        if any(verdict.outcome == "wrong" for verdict in verdicts):
            raise ValueError("The sides of your answer are different functions. Which do you mean?")
        return _RIGHT

    def _verdict_on(self, side: Side) -> Verdict:
        values = self._values(side)
        for expected, verdict in self._known:
            scale = np.median(np.abs(expected)) or 1.0
            if np.allclose(values, expected, rtol=1e-9, atol=1e-12 * scale):
                return verdict
        if not np.isfinite(values).all():
            return Verdict("wrong", "That is undefined for some values that the question allows.")
        for digits, verdict in ((3, _RIGHT), (1, _TOO_ROUGH)):
            if is_rounding_of(self._known[0][0], side, partial(self._values, side), digits):
                return verdict
        return Verdict("wrong", "That is a different function. Try it on a case that you know.")

    @cached_property
    def _known(self) -> list[tuple[Array, Verdict]]:
        """The values that have a verdict of their own, in the order in which they are tried."""
        right, *mistaken = (
            self._values(self._read(Accepted(text)).sides[-1])
            for text in (self.answer, *self.mistakes)
        )
        if not np.isfinite(right).all():
            raise ValueError(f"answer {self.answer!r} is not defined on all of symbols' ranges.")
        return [
            (right, _RIGHT),
            *zip(mistaken, (Verdict("wrong", why) for why in self.mistakes.values()), strict=True),
            (-right, Verdict("wrong", "That is right but for its sign.")),
        ]

    def _read(self, text: str) -> Answer:
        return read_answer(text, list(self.symbols), primes=self._may_ask_for_derivative)

    def _values(self, side: Side, decimals: Mapping[sp.Float, float] | None = None) -> Array:
        return np.array([value_of(side.tree, point, decimals) for point in self._samples])

    @cached_property
    def _samples(self) -> list[dict[str, float]]:
        """One point in each sixteenth of each range, so that no part of a range goes untried."""
        low, high = np.array(list(self.symbols.values()), float).T
        random = np.random.default_rng(0)
        cells = random.permuted(np.tile(np.arange(SAMPLES), (len(low), 1)), axis=1).T
        points = low + (high - low) * (cells + random.random(cells.shape)) / SAMPLES
        return [dict(zip(self.symbols, point, strict=True)) for point in points.tolist()]
