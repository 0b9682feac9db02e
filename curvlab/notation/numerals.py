"""Numbers as they are written out: decimal commas, groups of digits, exponents, mixed numbers."""

import math
import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from curvlab.notation.tokens import Token, bracketed, outside_brackets, window

_THOUSAND = re.compile(r"[1-9]\d{0,2},\d{3}")
_TAKE_ONE_ITEM = ("POWER", "UNDER", "FRACTION", "ROOT", "LATEX_ROOT", "FUNCTION", "NUMBER")


class CommaInDoubt(ValueError):
    """1,500 may be one and a half, or fifteen hundred."""


def size_of(numeral: str, position: int) -> float:
    """The float for digits with a decimal point and an exponent."""
    size = float(numeral)
    if size == math.inf or (size == 0 and re.match(r"[0.]*[1-9]", numeral)):
        fault = "large" if size else "small"
        raise ValueError(f"The constant at position {position} is too {fault} for a float.")
    return size


def precision(numeral: str) -> tuple[int, float]:
    """How many digits count, and the unit of the last: (3, 0.001) for 0.296."""
    mantissa, _, exponent = numeral.lower().partition("e")
    whole, point, fraction = mantissa.partition(".")
    digits = whole + fraction if point else whole.rstrip("0")
    place = -len(fraction) if point else len(whole) - len(digits)
    return len(digits.lstrip("0")), float(f"1e{place + int(exponent or 0)}")


def could_be_thousands(numeral: str) -> bool:
    """Whether the point in a numeral such as 770.000 could mark thousands."""
    return bool(_THOUSAND.fullmatch(numeral.replace(".", ",")))


def without_commas(token: Token, thousands: bool | None = None) -> Token:
    """0,5 as 0.5, and 1,000,000 as 1000000. `thousands` says what 1,500 is, if that is known."""
    text = token.text
    if token.kind != "NUMBER" or "," not in text:
        return token
    if _THOUSAND.fullmatch(text):
        if thousands is None:
            raise CommaInDoubt(
                f"{text} at position {token.position} may mean {text.replace(',', '')} or "
                f"{text.replace(',', '.')}. Write one of these."
            )
        return token._replace(text=text.replace(",", "" if thousands else "."))
    if re.fullmatch(r"\d*,\d+([eE][-+]?\d+)?|[1-9]\d{0,2}(\.\d{3})+,\d+", text):
        return token._replace(text=text.replace(".", "").replace(",", "."))
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
        return token._replace(text=text.replace(",", ""))
    raise ValueError(f"The number at position {token.position} has two decimal marks.")


def is_between_digits(tokens: Sequence[Token], i: int) -> bool:
    """Whether token i is a comma that could belong to a number."""
    if tokens[i].text != "," or not 0 < i < len(tokens) - 1:
        return False
    whole, comma, fraction = tokens[i - 1 : i + 2]
    return (
        whole.kind == fraction.kind == "NUMBER"
        and not (comma.gap or fraction.gap)
        and (whole.text.isdigit() or bool(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", whole.text)))
    )


def commas_between_digits(tokens: Sequence[Token]) -> list[int]:
    """The indices of all such commas that stand outside brackets."""
    return [i for i in outside_brackets(tokens) if is_between_digits(tokens, i)]


def with_commas_joined(tokens: Sequence[Token]) -> list[Token]:
    """Takes each of those commas as part of one number."""
    commas = set(commas_between_digits(tokens))
    starts = [i for i in range(len(tokens)) if i not in commas and i - 1 not in commas]
    return [
        tokens[a].as_("NUMBER", "".join(t.text for t in tokens[a:b])) if b > a + 1 else tokens[a]
        for a, b in pairwise([*starts, len(tokens)])
    ]


def with_exponents(tokens: Sequence[Token], letters: Collection[str]) -> list[Token]:
    """Reads 1d-6 and 2 x 10^3, unless d or x is among the `letters` that have a meaning."""
    result: list[Token] = []
    at = 0
    while at < len(tokens):
        token, at = tokens[at], at + 1
        if token.kind == "WORD" and result and result[-1].kind == "NUMBER":
            sign, digits = window(tokens, at, 2)
            free = token.text[0] not in letters
            signed = len(token.text) == 1 and sign.kind == "SIGN" and digits.text.isdigit()
            if free and re.fullmatch(r"[bdfD]\d*", token.text) and not token.gap:
                exponent = sign.text + digits.text if signed else token.text[1:]
                if exponent and "e" not in result[-1].text.lower():
                    result[-1] = result[-1]._replace(text=f"{result[-1].text}e{exponent}")
                    at += 2 * signed
                    continue
            if free and token.text.lower() == "x10" and sign.kind in ("POWER", "SIGN"):
                result.append(Token("TIMES", "×", token.position))
                token = Token("NUMBER", "10", token.position + 1)
            elif free and token.text in "xX" and sign.text == "10":
                token = token.as_("TIMES", "×") if digits.kind in ("POWER", "SIGN") else token
        result.append(token)
    return result


def check_unambiguous(tokens: Sequence[Token]) -> None:
    """Refuse a numeral that may or may not take in what follows it. Its commas must be gone."""
    for i, number in enumerate(tokens):
        if number.kind == "NUMBER":
            before, _, after, *rest = window(tokens, i - 1, 9)
            opens = i == 0 or (i == 1 and before.kind == "SIGN")
            _check_not_recurring(number, [after, *rest], opens)
            if before.kind not in _TAKE_ONE_ITEM:
                _check_power_of_ten(number, [after, *rest], opens)
                if number.text.isdigit() and after.kind == "FRACTION" and after.text[0] == "\\":
                    _check_not_mixed(number, rest)


def check_exponents(tokens: Sequence[Token], letters: Collection[str]) -> None:
    """Refuse 1 e-3 and its like, which would otherwise be read as 1·e − 3."""
    is_number = not letters
    for i, (number, letter) in enumerate(pairwise(tokens)):
        is_letter = letter.kind == "WORD" and len(letter.text) == 1
        if is_letter and number.kind == "NUMBER" and letter.text not in letters:
            _check_exponent(number, letter, window(tokens, i + 2, 3), is_number)


def _check_exponent(number: Token, letter: Token, after: Sequence[Token], is_number: bool) -> None:
    sign, digits, then = after
    is_one = bool(re.fullmatch(r"1(\.0*)?", number.text))  # which nobody writes as a factor
    if sign.kind == "POWER":
        is_marker = (is_one and letter.text in "eE") or (letter.text, letter.gap) == ("E", "")
        doubtful = is_marker and "WORD" not in (digits.kind, then.kind)
    elif (sign.text, sign.gap, digits.kind, then.kind) == ("(", "", "SIGN", "NUMBER"):
        doubtful = letter.text in "eE"
    elif not sign.kind:
        doubtful = is_one and letter.text in "eE"
    elif sign.kind != "SIGN" or not digits.text.isdigit():
        doubtful = False
    elif letter.text in "eE":
        is_term = letter.text == "e" and (not is_number or then.kind in ("WORD", "COMMAND"))
        doubtful = is_one or not (is_term and digits.gap and sign.gap)  # as in x^2 + 2e - 3
    else:
        is_tight = not (letter.gap or sign.gap or digits.gap)
        is_mantissa = is_one or bool(re.fullmatch(r"[1-9]\.\d+", number.text))
        doubtful = letter.text in "bdfD" and is_tight and is_mantissa
    if doubtful:
        raise ValueError(
            f"The {letter.text} at position {letter.position} is ambiguous: it may mark a power of "
            f"ten or be a factor. Write 1e-3 with no spaces, or put * before the {letter.text}."
        )


def whole_numbers(tokens: Sequence[Token]) -> list[Token]:
    """Makes one item of 25 000, of 1½ and of 5%."""
    result: list[Token] = []
    at = 0
    while at < len(tokens):
        before, token, after = window(tokens, at - 1, 3)
        at += 1
        if token.kind != "NUMBER":
            result.append(token)
            continue
        stands_free = before.kind not in _TAKE_ONE_ITEM
        if stands_free and re.fullmatch(r"[1-9]\d{0,2}", token.text):
            while (
                token.text.isdigit()
                and after.gap == " "
                and re.fullmatch(r"\d{3}(\.\d*)?", after.text)
            ):
                token, at = token._replace(text=token.text + after.text), at + 1
                [after] = window(tokens, at, 1)
        is_vulgar = after.kind == "FRACTION" and not after.text.startswith("\\")
        if after.kind == "PERCENT" and stands_free and _ends_an_item(*window(tokens, at + 1, 1)):
            result += bracketed([token, after.as_("TIMES", "/"), after.as_("NUMBER", "100")])
            at += 1
        elif is_vulgar and token.text.isdigit() and stands_free:
            result += bracketed([token, after.as_("SIGN", "+"), *tokens[at : at + 3]])
            at += 3
        else:
            result.append(token)
    return result


def as_mixed_number(tokens: Sequence[Token]) -> list[Token]:
    """14 13/64 as a sum, if that is all there is. In a longer text it stays refused."""
    signs, rest = tokens[:-4], tokens[-4:]
    if len(rest) == 4 and [token.kind for token in signs] in ([], ["SIGN"]):
        whole, top, over, bottom = rest
        if whole.text.isdigit() and over.text == "/" and _is_proper(top.text, bottom.text):
            return [*signs, *bracketed([whole, top.as_("SIGN", "+"), top, over, bottom])]
    return list(tokens)


def _ends_an_item(after: Token) -> bool:
    """In 7 % x the sign is a remainder or opens a comment."""
    return after.kind in ("", "SIGN", "TIMES", "CLOSE", "COMMA")


def _is_proper(top: str, bottom: str) -> bool:
    return top.isdigit() and bottom.isdigit() and float(top) < float(bottom)


def _check_not_mixed(whole: Token, after: Sequence[Token]) -> None:
    parts: list[str] = []
    rest = [token.text for token in after]
    while rest and len(parts) < 2:
        braced = rest[0] == "{" and rest[2:3] == ["}"]
        parts.append(rest[braced])
        rest = rest[3 if braced else 1 :]
    if len(parts) == 2 and _is_proper(*parts):
        number, fraction = whole.text[:20], "/".join(parts)[:20]
        raise ValueError(
            f"The number at position {whole.position} is ambiguous: it may be the mixed number "
            f"{number} + {fraction} or the product {number} * {fraction}. Write one of these."
        )


def _check_not_recurring(number: Token, after: Sequence[Token], opens: bool) -> None:
    """0.1(6) is 1/6 in many schools, and 2,(3) is 7/3."""
    has_comma = opens and after[0].text == ","
    opener, digits, closer, then, *_ = after[has_comma:]
    is_bracket = opener.text + closer.text in ("()", "[]") and digits.text.isdigit()
    is_factor = (opener.gap and then.kind) or (then.kind == "POWER" and float(number.text) > 1)
    if is_bracket and not is_factor and ("." in number.text or (has_comma and not opener.gap)):
        raise ValueError(
            f"The bracket at position {opener.position} is ambiguous: it may hold recurring digits "
            f"or a factor. Write a fraction, or put * before it."
        )


def _check_power_of_ten(number: Token, after: Sequence[Token], opens: bool) -> None:
    """Copied from a PDF, 2×10⁻⁸ arrives as 2×10−8, and 2×10⁵ as 2×105."""
    texts = ["^" if token.kind == "POWER" else token.text for token in after]
    text, rest = "".join(texts[:2]), " ".join(texts[2:])
    if text == "×10" or (text == "*10" and after[2].text == "-" and not after[3].gap):
        doubtful = bool(re.match(r"([-+] \d{1,3}|[({] - \d{1,3} [)}]) (?!\^)", rest))
    elif re.fullmatch(r"×10[1-9]\d?", text):
        doubtful = 1 <= float(number.text) < 10 and not rest.startswith("^")
    elif re.fullmatch(r"[1-9]\.10", number.text) and texts[0] == "^":  # 2.10⁻³, as in France
        doubtful = opens
    else:
        is_alone = opens and not rest.strip() and not (after[0].gap and after[1].gap)
        doubtful = is_alone and bool(re.fullmatch(r"([1-9]\.)?10-\d{1,3}", number.text + text))
    if doubtful:
        raise ValueError(
            f"The number at position {number.position} is ambiguous: it may hold a power of ten, "
            f"or be plain arithmetic. Write 2e-8 or 2*10^-8, or else work the value out."
        )


def with_leading_zero(tokens: Sequence[Token]) -> list[Token]:
    """,5 as 0,5, if the tokens open with it."""
    at = int(bool(tokens) and tokens[0].kind == "SIGN")
    comma, digits = window(tokens, at, 2)
    if comma.text == "," and digits.kind == "NUMBER" and not digits.gap:
        return [*tokens[:at], comma.as_("NUMBER", f"0,{digits.text}"), *tokens[at + 2 :]]
    return list(tokens)
