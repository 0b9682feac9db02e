"""Formulas and terms in prose."""

import contextlib
import random
import re
from xml.etree.ElementTree import fromstring

import pytest
from support.formulas import NOTATIONS, random_tree

import curvlab as cl
from curvlab.notation.formula import read_formula
from curvlab.notation.mathml import mathml
from curvlab.notation.printing import typeset_numbers
from curvlab.notation.typeset import latex
from curvlab.objectives.custom import derivatives_latex
from curvlab.widgets.markdown import as_html


@pytest.mark.parametrize(
    ("printed", "typeset"),
    [("5.47e-09", "5.47·10⁻⁹"), ("(-4, 1e+05)", "(−4, 10⁵)"), ("x2e3 3-D a-1", "x2e3 3-D a-1")],
)
def test_numbers_as_in_the_text(printed, typeset):
    assert typeset_numbers(printed) == typeset


def test_text_in_a_formula_stays_text():
    root = fromstring(mathml(r"x < \text{<img src=x>}"))
    assert {node.tag for node in root.iter()} == {"math", "mrow", "mi", "mo", "mtext"}


@pytest.mark.parametrize("latex", [r"\nosuch", r"\begin{aligned}a&=b\end{aligned}", "x^1^2"])
def test_what_mathml_cannot_do_is_left_as_latex(latex):
    assert mathml(latex) is None
    assert "$" in as_html(f"${latex}$")


def test_a_displayed_formula_may_wrap_only_outside_brackets():
    pieces = fromstring(mathml(r"a = (b + c) - |d + e| \tag{7}", display=True))
    texts = ["".join(node.itertext()) for node in pieces.iter() if node.tag in ("math", "small")]
    assert texts == ["a", "=(b+c)", "−|d+e|", "(7)"]


def test_punctuation_stays_with_its_formula():
    assert re.search(
        r'class="curvlab-unbroken">\(<math.*</math>\)\?</span>', as_html("So ($x^2$)?")
    )


def test_a_term_is_explained_once_and_never_inside_code_or_a_link():
    html = as_html("The flow, the flow, `flow`, [flow](a.ipynb), overflow, $h$ and $h$.")
    assert (html.count('data-method="flow"'), html.count('tabindex="0"')) == (2, 2)


def test_whatever_is_read_can_be_shown():
    rng, shown = random.Random(0), 0
    for _ in range(200):
        with contextlib.suppress(ValueError):  # some have no variable
            tree = read_formula(NOTATIONS["numpy"].write(random_tree(rng, 3))).expression
            assert mathml(latex(tree)), latex(tree)
            shown += 1
    assert shown > 100
    for derivative in derivatives_latex(cl.objective("max(x, y)^2 + |x| + a_1 cbrt(y) + erf(α x)")):
        assert mathml(derivative), derivative
