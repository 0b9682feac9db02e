"""Answers as students write them."""

from decimal import Decimal

import pytest
from support.formulas import TYPED

from curvlab.course import bank
from curvlab.questions import Formula, Number


@pytest.mark.parametrize(("key", "typed", "outcome"), [row for row in TYPED if row[0][0].isdigit()])
def test_typed_answer(key, typed, outcome):
    allowed = ["wrong", "open"] if outcome == "not right" else outcome.split(" | ")
    verdict = bank.find(key).judge(typed)
    assert verdict.outcome in allowed
    if allowed == ["right", "open"] and verdict.outcome == "open":
        assert "ambiguous" in verdict.remark


def cases(table):
    return [(key, text) for key, texts in table.items() for text in texts]


@pytest.mark.parametrize(
    ("key", "text"),
    cases(
        {
            "01.ratio": [
                *("8/27 ≈ 0.3", "8/27 (≈ 0.296)", "8/27 = 29.6%", "100*8/27 %", "1 - 70.4%"),
                *("29.6 per cent", "the factor is about 0.296.", "~0.296…", "8/27 = r"),
                *("by a factor of 8/27", "0.296 (3 s.f.)"),
                *("g_{n+1}/g_n = 8/27", "φ'(x_1)/φ'(x_0) = 8/27", "Answer: 2.96 x 10^-1"),
            ],
            "02.million": ["=log(10^6)", "ln(1,000,000)", "2 ln(1,000)", "t^* = 13.8 s"],
            "05.count": ["n = 690.8 ≈ 691 iterations", r"\lceil 690.8 \rceil \text{ steps}"],
            "07.secant": ["λ_1 = s/y = 1/28", "step length = 0.0357"],
            "08.crawl": ["0.77 million steps", "2,303/3e-6", "770{,}000", "767.528,4"],
            "08.ridge": ["14 13/64", "14¹³⁄₆₄", "φ(x_1, 1) = 14,203"],
            "09.distance": ["d^2 = 34 => d = sqrt(34)", "=SQRT(34)", r"\|x - x^*\| = 5.83 units"],
            "09.rim": [
                *("r = sqrt(c/3) ≈ 0.577 sqrt(c)", "c^0.5/1.732", "sqrt(0.333c)", "0.57737√c"),
                "r^2 = c/3 so r = sqrt(c/3)",
            ],
            "02.solve": ["x(t) = E^(-t/(a-1))", "2.718^(t/(1-a))"],
        }
    ),
)
def test_right(key, text):
    assert bank.find(key).judge(text).outcome == "right"


@pytest.mark.parametrize(
    ("key", "text"),
    cases(
        {
            "01.ratio": ["1/3 ≈ 0.333", "0.296%"],
            "02.million": ["=LOG(10^6)"],
            "05.count": ["1,375", "691 thousand"],
            "06.values": ["12.001 + 2d^2", "12 + 2.01d^2"],
            "09.rim": ["0.579 sqrt(c)", "0.5 sqrt(c)", "sqrt(c/3) + 0.0001", "1.001 sqrt(c/3)"],
        }
    ),
)
def test_wrong(key, text):
    assert bank.find(key).judge(text).outcome == "wrong"


@pytest.mark.parametrize(
    ("key", "text", "says"),
    [
        *(
            ("01.ratio", f"{left} = 8/27", "left side")
            for left in ("1/r", "-r", "2r", "r²", "ln r", "r squared", "g_n/g_{n+1}", "two r")
        ),
        ("01.ratio", "2/3 = 8/27", "one is 0.666667 and the next 0.296296"),
        ("01.ratio", "r = r^2 = 8/27", "Unknown name"),
        ("01.ratio", "r<-0.296", "not part of a number"),
        ("01.ratio", "0.296 (8/27)", "ambiguous"),
        ("01.ratio", "0.(296)", "recurring"),
        ("01.ratio", "296 per thousand", "unclear"),
        ("03.halve", "12 = 13", "differ"),
        ("09.distance", "11.66^(1/2) = 5.83", "differ"),
        ("09.distance", "sqrt(34) = 5.9", "differ"),
        ("09.distance", "34^1/2", "ambiguous"),
        ("02.solve", "x'(t) = exp(-t/(a-1))", "left side"),
        ("09.rim", "cr = sqrt(c/3)", "left side"),
        ("09.rim", "c = sqrt(c/3)", "different functions"),
        ("09.rim", "0.58 sqrt(c)", "more digits"),
    ],
)
def test_left_open_with_the_reason(key, text, says):
    verdict = bank.find(key).judge(text)
    assert verdict.outcome == "open"
    assert says in verdict.remark + verdict.reply


@pytest.mark.parametrize(
    ("key", "text", "latex"),
    [
        ("01.ratio", "29.6%", r"29.6\,\% = 0.296"),
        ("01.ratio", "r = 8/27 ≈ 0.3", r"{r} = \frac{8}{27} \approx 0.3"),
        ("09.distance", "11.66^(1/2)", r"11.66^{\frac{1}{2}} \approx 3.41467"),
        ("05.count", "about 1,375 steps", r"\approx 1375\ \text{steps}"),
        ("08.crawl", "767528.36", "767528.36"),
        ("09.rim", "r^2 = c/3 ⇒ r_0 = 0.577√c", r"\ldots \Rightarrow {r}_{0} = 0.577 \sqrt{c}"),
    ],
)
def test_the_reading_shows_all_that_was_read(key, text, latex):
    assert bank.find(key).reading(text) == latex


@pytest.mark.parametrize(("prompt", "passes"), [("The flow's $x(t)$?", False), ("$x'$?", True)])
def test_an_apostrophe_in_the_prompt_is_no_prime(prompt, passes):
    question = Formula(prompt, answer="2t", symbols={"t": (0, 1)}, solution="So.")
    assert (question.judge("x'(t) = 2t").outcome == "right") == passes


@pytest.mark.parametrize(
    "text",
    [
        *("0,1(6)", "1.1(6)", ".1(6)", "-2,(3)", "0.1 (6)", "0{,}1(6)", "12.34(5)"),
        *("4E - 7", "4 e − 7", "4,5E + 7", "4E(-7)", "4E^-7", "4E⁻⁷"),
        *("1×10−8", "2,5 · 10 − 3", "1x10-8", "1*10-8", r"2\times 10{-8}", "10−8", "7.7×105"),
        *("6.02×1023", "1.42×101", "10 −8", "2.10-3", "2.10^-3", "2.10⁻³"),
    ],
)
def test_a_number_with_two_readings_is_not_marked(text):
    verdict = Number("?", answer=2, solution="So.").judge(text)
    assert (verdict.outcome, "ambiguous" in verdict.remark) == ("open", True)


@pytest.mark.parametrize(
    "text", ["2(6)", "0.5*(24)", "3(2)^2", "2*10 - 8", "(10-4)*2", "1.2×10^1", "2×10 - 2^3", "4×3"]
)
def test_plain_arithmetic_is_still_read(text):
    assert Number("?", answer=12, solution="So.").judge(text).outcome == "right"


@pytest.mark.parametrize("answer", ["1.0", "0.3", "-7.7", "3e-9", "767528.4"])
@pytest.mark.parametrize("tolerance", ["0.05", "0.1", "0.001", None])
def test_both_ends_of_the_tolerance_are_right_and_no_more(answer, tolerance):
    question = Number(
        "?", answer=float(answer), tolerance=tolerance and float(tolerance), solution="So."
    )
    for share, outcome in [("1", "right"), ("1.00001", "wrong")]:
        gap = Decimal(answer) * Decimal(tolerance or "0.005") * Decimal(share)
        ends = [Decimal(answer) - gap, Decimal(answer) + gap]
        assert [question.judge(f"{end:e}").outcome for end in ends] == [outcome] * 2


def test_float_error_decides_no_other_verdict():
    assert (
        Number("?", answer=1.0, tolerance=0.05, solution="So.").judge("1 ≈ 19/20").outcome
        == "right"
    )
    assert Number("?", answer=0.712, solution="So.").judge("70%").outcome == "open"


def test_an_authors_answer_is_not_asked_what_it_means():
    question = Formula("?", answer="1.5(2)t", symbols={"t": (0, 1)}, solution="So.")
    assert question.judge("3t").outcome == "right"
