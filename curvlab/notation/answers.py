"""An answer as a student writes it: a name, the working, a rounded value and a unit."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from curvlab.notation import numerals, typeset
from curvlab.notation.dialects import Dialect, dialect_of
from curvlab.notation.expression import MAX_CHARACTERS, prepared, value_of
from curvlab.notation.grammar import parse
from curvlab.notation.identifiers import Scope
from curvlab.notation.labels import is_label
from curvlab.notation.scanner import scan
from curvlab.notation.tokens import Token, outside_brackets, split, unaligned, unwrapped
from curvlab.notation.vocabulary import multiply

MAX_SIDES = 12
_RELATIONS = {"EQUALS": "=", "ABOUT": r"\approx"}
_LINKING_WORDS = {
    **dict.fromkeys(("is", ":", "equals"), "EQUALS"),
    **dict.fromkeys(("about", "approx", "approximately", "roughly", "around", "circa"), "ABOUT"),
    **dict.fromkeys(("so", "thus", "hence", "therefore"), "IMPLIES"),
}
_SCALES = {"%": 0.01, "percent": 0.01, "per cent": 0.01, "thousand": 1e3, "million": 1e6}
_UNITS = {"step", "iteration", "iter", "unit", "time", "second", "sec", "digit", "evaluation"}
_UNITS |= {"radian", "rad", "each", "per", "of", "length", "explicit", "implicit", "newton"}
_UNITS |= {"update", "move", "fold", "point", "gradient", "descent", "distance", "factor"}
_REMARK = re.compile(
    r" \( (?:(?:to )?\d+ (?:s \. f|d \. p|sf|dp|digits)|steps|rounded(?: up)?|approx)(?: \.)? \)$"
)


@dataclass(frozen=True)
class Side:
    """One of the expressions that an answer sets equal."""

    tree: sp.Expr
    latex: str
    numerals: Mapping[float, str]  # each number in it, as it was typed
    is_numeral: bool = False  # and nothing else but a sign
    scale: float = 1  # which a word such as "percent" has put into the tree


@dataclass(frozen=True)
class Answer:
    """The sides that have a value, and LaTeX for all that was read."""

    sides: Sequence[Side]
    latex: str


class Accepted(str):
    """A stored answer, or an author's. It keeps its reading, though typed now it is ambiguous."""


def read_answer(
    text: str, symbols: Collection[str] = (), *, thousands: bool | None = None, primes: bool = False
) -> Answer:
    """An answer in `symbols`, such as "r = 8/27 ≈ 0.296" or "about 691 steps".

    `thousands` says what 1,500 is. `primes` says whether a derivative may be what is asked for.
    """
    tokens = scan(text, MAX_CHARACTERS)
    dialect = dialect_of(text)
    if isinstance(text, Accepted):
        with suppress(ValueError):
            return read_answer(str(text), symbols, thousands=thousands, primes=primes)
        dialect |= Dialect.LITERAL
    if not re.search("[A-Z]{2}", text):  # = opens many an answer, but not with LOG or PI()
        dialect &= ~Dialect.SPREADSHEET
    if "~" in text and Dialect.LATEX not in dialect:
        tokens = scan(text.replace("~", "≈"), MAX_CHARACTERS)
    *earlier, statement = _statements(unwrapped(unaligned(tokens)))
    parts = _parts(statement)
    reader = _Reader(symbols, dialect, thousands)
    sides: list[Side] = []
    shown, name = [r"\ldots \Rightarrow"] * bool(earlier), ""
    for i, (relation, tokens) in enumerate(parts):
        shown += [relation] * bool(i or relation != "=")
        is_end = i in (0, len(parts) - 1)
        if len(parts) > 1 and reader.is_name(tokens, primes) and (sides or i < len(parts) - 1):
            shown.append(_label_latex(tokens))
            name = "".join(token.text for token in tokens)
        elif name and not is_end and (working := reader.working(tokens, name)):
            shown.append(working)
        elif len(parts) > 1 and not i and reader.has_other_letters(tokens):
            raise ValueError(
                "The left side is not just a name, so it changes what the answer means. "
                "Give what is asked for by itself, as in r = …"
            )
        else:
            sides.append(reader.side(tokens))
            shown.append(sides[-1].latex)
    return Answer(sides, " ".join(shown))


def _statements(tokens: list[Token]) -> list[list[Token]]:
    """An arrow after an equation draws a conclusion. After a value, it rounds that value."""
    marked: list[Token] = []
    is_equation = False
    for token in tokens:
        kind = _LINKING_WORDS.get(token.text.lower(), token.kind)
        if token.text == "<-" or (token.text == ":" and marked and marked[-1].kind == "NUMBER"):
            kind = "MARK"  # an inequality, or a ratio
        elif kind in ("IMPLIES", "ARROW"):
            kind = "IMPLIES" if is_equation or not marked else "ABOUT"
        is_equation = kind in _RELATIONS or (is_equation and kind != "IMPLIES")
        if not (token.text == "." and marked and marked[-1].text == "approx"):
            marked.append(token._replace(kind=kind))
    return split(marked, ["IMPLIES"])


def _parts(tokens: list[Token]) -> list[tuple[str, list[Token]]]:
    """What stands between the signs = and ≈, each with the sign before it."""
    outside = list(outside_brackets(tokens))
    if len(outside) > 2 and tokens[-1].text == ")" and tokens[outside[-2] + 1].kind in _RELATIONS:
        tokens = tokens[: outside[-2]] + tokens[outside[-2] + 1 : -1]  # 8/27 (≈ 0.296)
    kinds = [tokens[i].kind for i in outside_brackets(tokens)]
    signs = ["=", *(_RELATIONS[kind] for kind in kinds if kind in _RELATIONS)]
    parts = [pair for pair in zip(signs, split(tokens, _RELATIONS), strict=True) if pair[1]]
    if not parts:
        raise ValueError("The answer is missing.")
    if len(parts) > MAX_SIDES:
        raise ValueError(f"The answer has {len(parts)} sides; the limit is {MAX_SIDES}.")
    return parts


@dataclass(frozen=True)
class _Reader:
    symbols: Collection[str]
    dialect: Dialect
    thousands: bool | None

    def side(self, tokens: list[Token]) -> Side:
        tokens, units = _without_units(_without_remarks(tokens), self.symbols)
        tokens = numerals.as_mixed_number(numerals.with_leading_zero(tokens))
        self._check_no_aside(tokens)
        tokens = prepared(tokens, Scope(self.symbols), self.dialect, self.thousands)
        tree = parse(tokens, self.dialect)
        typed = {float(token.text): token.text for token in tokens if token.kind == "NUMBER"}
        is_numeral = [token.kind for token in tokens] in (["NUMBER"], ["SIGN", "NUMBER"])
        latex = typeset.decimal(float(tree), 15) if is_numeral else typeset.latex(tree)
        side = Side(tree, latex, typed, is_numeral)
        if not units:
            return side
        if scales := [_SCALES[word] for word in units if word in _SCALES]:
            if len(scales) > 1 or units[0] not in _SCALES:
                raise ValueError(f"'{' '.join(units[:5])}' is unclear. Give a plain number.")
            latex = rf"\left({latex}\right)" if tree.is_Add else latex
            side = replace(side, tree=multiply(tree, sp.Float(scales[0])), scale=scales[0])
        words = " ".join(word for word in units if word != "%")
        latex += r"\,\%" * ("%" in units) + rf"\ \text{{{words}}}" * bool(words)
        return replace(side, latex=latex)

    def is_name(self, tokens: list[Token], primes: bool) -> bool:
        """Whether this side only says what the value is the value of."""
        texts = [token.text for token in tokens]
        if not is_label(tokens) or (not primes and {"'", "∇", "nabla"} & {*texts}):
            return False
        if len(texts) == 1 and len(texts[0]) == 1:
            return texts[0] not in (*self.symbols, "π")
        is_product = len(texts[0]) == 2 and texts[0].isalpha() and {*texts[0]} & {*self.symbols}
        return not is_product and self._tree(tokens, closed=True) is None

    def working(self, tokens: list[Token], name: str) -> str:
        """LaTeX for a step such as s/y, whose letters have no value here."""
        tree = self._tree(tokens, closed=False) if self.has_other_letters(tokens) else None
        is_circular = tree is not None and name in {symbol.name for symbol in tree.free_symbols}
        return "" if tree is None or is_circular else typeset.latex(tree)

    def has_other_letters(self, tokens: list[Token]) -> bool:
        try:
            self.side(tokens)
        except numerals.CommaInDoubt:
            raise
        except ValueError:
            letters = {token.text for token in tokens if token.kind == "WORD"} - {*self.symbols}
            has_letter = any(len(word) == 1 and word not in "eπ" for word in letters)
            return has_letter or self._tree(tokens, closed=False) is not None
        return False

    def _tree(self, tokens: list[Token], *, closed: bool) -> sp.Expr | None:
        with suppress(ValueError):
            scope = Scope(self.symbols, closed=closed)
            return parse(prepared(tokens, scope, self.dialect, self.thousands), self.dialect)
        return None

    def _check_no_aside(self, tokens: list[Token]) -> None:
        """0.296 (8/27) says one number twice, but reads as a product."""
        outside = list(outside_brackets(tokens))
        if self.symbols or len(outside) < 3 or tokens[-1].text != ")":
            return
        opener = tokens[outside[-2]]
        trees = [self._tree(t, closed=True) for t in (tokens[: outside[-2]], tokens[outside[-2] :])]
        if opener.gap and trees[0] is not None and trees[1] is not None:
            first, second = map(value_of, trees)
            if abs(first - second) < 0.05 * abs(first):
                raise ValueError(
                    f"The bracket at position {opener.position} is ambiguous: it may repeat the "
                    f"number or multiply it. Put = or * before it."
                )


def _without_remarks(tokens: list[Token]) -> list[Token]:
    """Without words that leave the value alone: "by a factor of" before it, "(3 s.f.)" after it."""
    words = " ".join(token.text.lower() for token in tokens)
    if ending := _REMARK.search(words):
        tokens = tokens[: -len(ending[0].split())]
    opening = re.match("(by |after )?((a )?factor of )?", words)
    return tokens[len(opening[0].split()) if opening else 0 :]


def _without_units(tokens: list[Token], symbols: Collection[str]) -> tuple[list[Token], list[str]]:
    """The value, and the words after it. The dots of 0.296… go too."""
    tokens = list(tokens)
    units: list[str] = []
    while len(tokens) > 1:
        word = "%" if tokens[-1].kind == "PERCENT" else tokens[-1].text.lower()
        if word == "%" and not _takes_one_percent_sign(tokens[:-1]):
            break
        if word == "cent" and tokens[-2].text == "per":
            word = f"{tokens.pop(-2).text} {word}"
        is_second = word == "s" and tokens[-1].gap and not {"s", "S"} & {*symbols}
        if word in _SCALES or word.removesuffix("s") in _UNITS or is_second:
            units.insert(0, word)
        elif word not in ("…", ".", ",", ";"):
            break
        tokens.pop()
    return tokens, units


def _takes_one_percent_sign(tokens: list[Token]) -> bool:
    """In 100·8/27 % the sign covers everything, but in 1 − 70% only the 70."""
    is_sum = any(i and tokens[i].kind == "SIGN" for i in outside_brackets(tokens))
    return not is_sum and all(token.kind != "PERCENT" for token in tokens)


def _label_latex(tokens: Sequence[Token]) -> str:
    """Only what `is_label` has passed comes here, so no text can pose as LaTeX."""
    pieces = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.kind == "WORD":
            space = r"\ " * bool(before and before.kind == "WORD" and token.gap)
            pieces.append(f"{space}{{{typeset.latex(sp.Symbol(token.text))}}}")
        elif token.kind == "INDEX":
            pieces.append(f"_{{{token.text}}}")
        elif token.kind == "COMMAND":
            pieces.append(f"\\{token.text} ")
        else:
            plain = {"BAR_OPEN": "|", "BAR_CLOSE": "|", "FRACTION": r"\frac", "POWER": "^"}
            braces = {"⁽": "{", "⁾": "}", "〖": "{", "〗": "}", "∇": r"\nabla "}
            pieces.append(plain.get(token.kind) or braces.get(token.text, token.text))
    return "".join(pieces)
