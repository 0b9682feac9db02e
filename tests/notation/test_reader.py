import base64
import builtins
import json
import math
import random
import re
import zlib

import pytest
import sympy as sp
from support.formulas import EXAMPLES, TYPED

import curvlab as cl
from curvlab.experiments.links import as_link, read_link
from curvlab.experiments.settings import Settings
from curvlab.experiments.snapshots import restored
from curvlab.notation.answers import read_answer
from curvlab.notation.expression import value_of
from curvlab.notation.formula import read_formula
from curvlab.objectives.custom import derivatives_latex

REFUSALS = {
    "x^2 + (y": "bracket at position 7 is never closed",
    "sine(x)": "Unknown name 'sine' at position 1. Did you mean sin?",
    "42": "no variable",
    "x^10^10^100": "constant at position 3 is too large",
    "__import__('os')": "not part of a formula",
}


def assert_reads_as(typed, means):
    formula, expected = read_formula(typed), sp.sympify(means)
    symbols = [symbol.name for symbol in (*formula.variables, *formula.parameters)]
    assert sorted(symbols) == sorted(symbol.name for symbol in expected.free_symbols)
    rng = random.Random(0)
    for _ in range(3):
        point = {name: rng.uniform(0.1, 0.9) for name in symbols}
        assert value_of(formula.expression, point) == pytest.approx(float(expected.subs(point)))


@pytest.mark.parametrize(("typed", "means"), EXAMPLES)
def test_example(typed, means):
    if means.startswith("REFUSED"):
        with pytest.raises(ValueError, match=re.escape(REFUSALS[typed])):
            cl.objective(typed)
        return
    assert_reads_as(typed, means)
    phi, expected = cl.objective(typed), sp.sympify(means)
    point = dict(zip(sorted(expected.free_symbols, key=str), (0.7, -1.3), strict=False))
    assert phi(list(point.values())) == pytest.approx(float(expected.subs(point)))


@pytest.mark.parametrize(
    ("typed", "means"),
    [
        ("sin 2x cos y", "sin(2*x)*cos(y)"),
        ("sin x^2 + sin(y)^2", "sin(x**2) + sin(y)**2"),
        ("sin^-1 x + tan⁻¹(y) + cos^{2} 3z", "asin(x) + atan(y) + cos(3*z)**2"),
        ("xsinx + xe^x + y ln2", "x*sin(x) + x*exp(x) + y*log(2)"),
        ("log_2 x + log10(y) + log(z, 3)", "log(x, 2) + log(y, 10) + log(z, 3)"),
        ("ln|x| (1 + y)", "log(x)*(1 + y)"),
        ("ax^2+bx+c", "a*x**2 + b*x + c"),
        ("c_1 x + c₂ y + αz", "c1*x + c2*y + α*z"),
        ("2^-x*3 + x^y^z", "3*2**(-x) + x**(y**z)"),
        ("e^-x^2 + 2e^y - -z", "exp(-x**2) + 2*exp(y) + z"),
        ("2×10⁻³ x² + ½𝑦²", "x**2/500 + y**2/2"),
        ("||x|-1| + |2|y|-1| + |x||z|", "Abs(Abs(x)-1) + Abs(2*Abs(y)-1) + Abs(x*z)"),
        ("max(0,1,x) + max(0,95; y) + log(0,5z)", "Max(1, x) + Max(0.95, y) + log(z/2)"),
        ("∛(x-1) + √2y", "-(1-x)**(1/3) + sqrt(2)*y"),
        ("Sin[x]^2", "sin(x)**2"),
        ("z = x^2 + y^2", "x**2 + y**2"),
        ("minimise f(u, v) := uv + x", "u*v + x"),
        (r"\min_{x \in \mathbb{R}^{2}} x_1^2 + x_2", "x1**2 + x2"),
        ("min(x, y)", "Min(x, y)"),
        (r"f_{\text{bowl}}(x)=x^2", "x**2"),
        (r"f_{{\text{Ackley01}}}(\mathbf{x}) = x_1^2 + x_2", "x1**2 + x2"),
        (r"f_{\mathrm{six-hump}}(u, v) = u v", "u*v"),
        (r"f_{a,b} = a x + b", "a*x + b"),
        ("a(x-1)^2 + b(2y) + c*(x) + π(y)", "a*(x - 1)**2 + 2*b*y + c*x + pi*y"),
        ("log_a(x) + cos^n(y)", "log(x, a) + cos(y)**n"),
        ("x + 2e - 3 + 2*10 - 8 + 2*105 + 1.5(2)^2", "x + 2*E + 225"),
        ("f = @(x) x(1)^2 + 2.*x(2).^4;", "x1**2 + 2*x2**4"),
        ("lambda w: w[0]**2 + math.exp(w[1])", "w1**2 + exp(w2)"),
        ("def my_f(x, y):\n    return np.power(x, 2) + y  # a bowl", "x**2 + y"),
        (r"$$f(x_1,x_2)=\tfrac12 x_{1}^{2}-\alpha\,x_2.$$", "x1**2/2 - α*x2"),
        (r"\sqrt[4]{x} + \lvert y \rvert + \max\{0{,}5, z\}", "x**0.25 + y + Max(0.5, z)"),
        ("\ufeffx\u00a0+\u200b y\r\n", "x + y"),
    ],
)
def test_other_spellings(typed, means):
    assert_reads_as(typed, means)


@pytest.mark.parametrize(
    ("typed", "variables", "parameters"),
    [
        ("z + b y + a x", "x y z", "a b"),
        ("x10 + x2 + x1", "x1 x2 x10", ""),
        ("f(v, u) = u + x + e", "v u", "x"),
        ("f(x; y) = x y", "x", "y"),
        ("X.^2 + Y.^2", "X Y", ""),
    ],
)
def test_variables_and_parameters(typed, variables, parameters):
    formula = read_formula(typed)
    assert [symbol.name for symbol in formula.variables] == variables.split()
    assert [symbol.name for symbol in formula.parameters] == parameters.split()


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        (" ", "empty"),
        ("x^2 +", "missing after '+' at position 5"),
        ("x^2 + * y", "'*' at position 7"),
        ("x)", "position 2 was never opened"),
        ("(x]", "closed by ] at position 3"),
        ("1 + |x", "bar at position 5 is never closed"),
        ("(x+1)2", "missing before the number at position 6"),
        ("x2 + y2", "Did you mean y^2"),
        ("x + x1", "mixes x (position 1) with x1 (position 5)"),
        ("1 + epx(x)", "position 5. Did you mean exp?"),
        ("alpha x", "write α"),
        ("np.sum(x**2)", "out in full"),
        (r"\sum_{i=1}^{3} x_i^2", "out in full"),
        ("1,000x", "may mean 1000 or 1.000"),
        ("log(x+1,2)", "comma at position 8 may be a decimal comma"),
        ("max(0,5x, 1)", "comma at position 6 may be a decimal comma"),
        ("sin 2π(x+1)", "covers the bracket at position 7"),
        ("exp2(x)", "Unknown name 'exp2'"),
        ("sin(x, y)", "takes one argument"),
        ("x^2 + y^2 = 1", "not an equation"),
        ("f(x, x) = x", "names x twice"),
        ("f(e) = e^2", "already has a meaning"),
        ("x/(1-1)", "divisor at position 3 is zero"),
        ("x + sqrt(-1)", "position 5 is not a real number"),
        ("<b>x</b>", "'<' at position 1"),
        # The limits.
        ("x" + "+x" * 1000, "2,001 characters"),
        ("(" * 41 + "x" + ")" * 41, "nested more than 40 deep at position 41"),
        ("x^" * 900 + "x", "nested more than 40"),
        ("sin " * 41 + "x", "nested more than 40"),
        ("√" * 41 + "x", "nested more than 40"),
        ("x11", "the limit is 10"),
        ("f(a,b,c,d,g,h,i,j,k,l,m) = a", "11 variables"),
        ("1e309 x", "too large"),
        ("1e-999 x", "too small"),
        ("1e200 x * 1e200", "too large"),
        ("exp(exp(exp(9))) + x", "too large"),
        ("f(α,β,γ,δ,ε,ζ,η,θ,ι,κ) = " + ("αβγδεζηθικ" * 4 + " ") * 48, "too involved"),
    ],
    ids=lambda text: text[:30],
)
def test_refusal_says_what_and_where(typed, says):
    with pytest.raises(ValueError, match=re.escape(says)):
        cl.objective(typed)


@pytest.mark.parametrize(
    ("layer", "function"),
    [
        ("sin(1-x/@^2)", lambda u: math.sin(1 - 0.1 / u**2)),
        ("cbrt(2+@)", lambda u: math.cbrt(2 + u)),
        ("max(1-x/@^2,x)", lambda u: max(1 - 0.1 / u**2, 0.1)),
        (r"\frac{1}{1+@}", lambda u: 1 / (1 + u)),
    ],
)
def test_nesting_at_the_limit(layer, function):
    text, expected = "x", 0.1
    for _ in range(40):
        text, expected = layer.replace("@", text), function(expected)
    assert cl.objective(text)(0.1) == pytest.approx(expected)


def test_length_and_variables_at_the_limit():
    text = "+".join(f"x{i % 10 + 1}^2" for i in range(390)).ljust(2000)
    assert cl.objective(text).gradient([1] * 10).tolist() == [78] * 10


def test_huge_exponents_are_not_worked_out():
    phi = cl.objective("(2x)^1000000000 + exp(1000000000 log(3x))")
    assert (phi(0.25), phi(1)) == (0, math.inf)
    assert derivatives_latex(phi) is None


def test_text_reaches_no_evaluator(monkeypatch):
    cl.objective("sin(x) + max(x, y)^2")  # imports, which do run code
    seen = []

    def watched(run):
        return lambda code, *rest, **options: seen.append(code) or run(code, *rest, **options)

    monkeypatch.setattr(builtins, "eval", lambda *arguments: pytest.fail("eval was called"))
    monkeypatch.setattr(builtins, "exec", watched(exec))
    monkeypatch.setattr(builtins, "compile", watched(compile))
    derivatives_latex(cl.objective("f(secret, y) = Q sin(secret) + 0,25 max(secret, y)^2"))
    sources = [code for code in seen if isinstance(code, str)]
    assert any(code.startswith("def compiled(") for code in sources)
    assert not any(re.search("secret|Q", code) for code in sources)


def test_expression_with_given_symbols():
    def read(text, symbols=()):
        [side] = read_answer(text, symbols).sides
        return side.tree

    assert value_of(read("8/27")) == 8 / 27
    ratio = read("|1 - h/(a-1)|^(a-1)", ["h", "a"])
    assert value_of(ratio, {"h": 1, "a": 4}) == pytest.approx(8 / 27)
    values = {"a": 2, "h": 3, "λ": 4}
    assert value_of(read(r"2ah + \lambda + lambda", values), values) == 20
    with pytest.raises(ValueError, match=r"'x' at position 3\. Use only h, a"):
        read("h+x", ["h", "a"])


@pytest.mark.parametrize(("typed", "outcome"), [row[1:] for row in TYPED if row[0] == "formula"])
def test_typed_formula(typed, outcome):
    means, *may_be_refused = outcome.split(" | ")
    if may_be_refused and "½" not in typed:
        with pytest.raises(ValueError, match="ambiguous"):
            cl.objective(typed)
        return
    phi = cl.objective(typed)
    expected = sp.sympify(means.replace("max", "Max"))
    assert (phi.dim, dict(phi.parameters)) == (len(expected.free_symbols), {})
    assert phi([0.7, -1.3][: phi.dim]) == pytest.approx(float(expected.subs({"x": 0.7, "y": -1.3})))


@pytest.mark.parametrize(
    ("typed", "means"),
    [
        (r"f ( x ) = sin ⁡ x 2 {\displaystyle f(x)=\sin x^{2}}", "sin(x**2)"),
        (r"2{\displaystyle x^2} y", "2*x**2*y"),
        (r"y {\displaystyle x}", "x*y"),
        (r":<math>\begin{align}f(x,y)={}&x\\&+y^2.\end{align}</math>", "x + y**2"),
        (r"x^{2}_{1} + {x}_{2} + \root 3 \of {x_3} + x²₄", "x1**2 + x2 + x3**(1/3) + x4**2"),
        (r"\mathop{\rm sin}\nolimits x + \cos{y + 1 \over 2}", "sin(x) + cos((y + 1)/2)"),
        ("〖sin〗^2\u2061x + √(3&y) + log_2\u2061〖z+1〗", "sin(x)**2 + y**(1/3) + log(z + 1, 2)"),
        ("=LOG(x)+ATAN2(y,z)*5%", "log(x, 10) + atan2(z, y)/20"),
        ("Log[2,1+x] + ArcTan[y, z] Sqrt[E]", "log(1 + x, 2) + atan2(z, y)*exp(1/2)"),
        (r"Out[2]= 1.5`20*^-3 \[Alpha] Subscript[x, 1] (* a line *)", "0.0015*α*x1"),
        ("Function[{u, v}, u^2 v]", "u**2*v"),
        ("(%o1) lambda([u, v], %pi*u^v)", "pi*u**v"),
        ("(u, v) -> log(2, u) + 1//2 * abs2(v)", "log(u, 2) + v**2/2"),
        ("function f(t::Float64)\n  return ℯ^t\nend", "exp(t)"),
        (r"\(t) 2L * log(t, base=3)", "2*log(t, 3)"),
        ("def f(t: float) -> float:\n    return t**2", "t**2"),
        ("t ↦ t^4", "t**4"),
        ("x^2 + y^2 → min", "x**2 + y**2"),
        ("(x - x0)^2 + (y - y0)^2", "(x - x0)**2 + (y - y0)**2"),
        ("a[1] x + x^a_2", "a1*x + x**a2"),
        ("1,000,000x + 25 000 y + 1.234,5z", "1000000*x + 25000*y + 1234.5*z"),
        ("2 ¾ x + 1¹⁄₈ y + x¹ᐟ²", "2.75*x + 1.125*y + sqrt(x)"),
        ("sh x + ch(y) + abs2z", "sinh(x) + cosh(y) + 2*z"),
        ("f(t) = th", "t*h"),
        ("softplus(x) + sigmoid(y) + ⌈z⌉", "log(1 + exp(x)) + 1/(1 + exp(-y)) + ceiling(z)"),
    ],
)
def test_what_other_programs_write(typed, means):
    assert_reads_as(typed, means)


@pytest.mark.parametrize(
    "typed",
    [
        *("1e -3 x", "1e^-3 x", "2 E-3 x", "1.5d-3*x", r"2\frac{1}{3}x", "0.(3)x", "x^1/2"),
        *("=-x^2", "=x^2^3", "=log(x)", "x.^2.^3", "log(2, x)", "x -> log(x, 2)", "x//2", "x:y"),
        *("x^2 + y^2   (3)", r"\sin x \quad (1)", "x^2 [12]"),
        *("x -> 1/2x", "e^2x + 〖y〗", "x^a_1 + x^a_2", "a = 2\nx^2", "Exp[I x]", "x^T A x"),
        *("x^2 + E", "x/E", "E² x", "x^2 + Y^2", "X^2 + xy", "X_1^2 + x_2^2"),
        *("x^2+V(x)", "u(x)^2+y^2", "x + V (x)", r"V{\left(x \right)}", "V(x, y)", "σ^2(x)"),
        *("V_1(x_1) + x_2", "f(t) = t + u(t)", "x + V(r)", "0,1(6)x", "1×10−8 x^2", "4E - 7 + x"),
        *("g(x) + x", "Γ(x+1)", "acot(x)", "x[-1]", "x[i]", "x(i)", "x(1,2)", "f(x, a) = a x[1]"),
    ],
)
def test_what_could_mean_two_things_is_refused(typed):
    with pytest.raises(ValueError, match="ambiguous"):
        read_formula(typed)


@pytest.mark.parametrize(
    ("typed", "given", "value"),
    [
        ("E^x", dict(E=3), 9),
        ("X^2 + y^2", dict(X=3), 13),
        ("e^x", dict(e=3), 9),
        ("x y^2", dict(x=3), 12),
        ("g(x) + 1.5d-3", dict(g=3, d=2), 6),
        ("pmax(x, 0)", dict(p=3), 6),
        ("x^2+V(x)", dict(V=3), 10),
    ],
)
def test_a_letter_with_a_value_is_a_parameter_in_links_too(typed, given, value):
    phi = cl.objective(typed, **given)
    linked = read_link(as_link(Settings.of(phi)))["phi"]
    assert (phi(2), linked(2)) == pytest.approx((value, value))
    assert linked.parameters.keys() == given.keys()


@pytest.mark.parametrize(
    ("source", "value"),
    [
        (r"a\cdot 2\frac{1}{4}x^2", 24),
        ("a log(2, x)", 1.5),
        ("f(t) = a t^1/2", 6),
        ("x^2 + a(x)", 28),
        ("a x + 1×10−8 + 0,1(6)", 14.6),
        ("=a*LOG(25*x) + 1.5(2)", 9),
        ("a x -> 3", None),
    ],
)
def test_a_stored_link_or_lab_keeps_the_reading_that_it_was_made_with(source, value):
    content = {"phi": "objective", "arguments": {"source": source, "a": 3}, "settings": {}}
    link = (
        "#curvlab=1."
        + base64.urlsafe_b64encode(zlib.compress(json.dumps(content).encode())).decode()
    )
    if value is None:
        with pytest.raises(ValueError, match="could not be used"):
            read_link(link)
    else:
        assert read_link(link)["phi"](4) == pytest.approx(value)
        saved = restored(content | {"parameters": {"a": 3}}, Settings.of(cl.power()))
        assert saved.phi(4) == pytest.approx(value)


def test_sympy_symbols_may_be_named_in_latex():
    first, second, c, angle = sp.symbols([r"x_{1}", r"x_{2}", r"c_{0}", r"\theta"])
    phi = cl.objective(c * first**2 + angle * second**2, c0=2, theta=3)
    assert (phi.variables, phi([1, 2])) == (("x₁", "x₂"), 14)
    assert all(part in phi.formula for part in ("x_{1}", "c_{0}", r"\theta"))
