"""One exercise of each kind, as docs/writing-lessons.md describes them."""

import curvlab as cl
from curvlab.widgets.exercises import RIGHT, Challenge, Choice, Code, Formula, Number, TryThis

prediction = Choice(
    r"On $\varphi(x) = x^4$, what does **doubling** $h$ from 3 to 6 do?",
    options={
        "1. It arrives sooner": r"At $h = 3$ it arrives in one step already.",
        r"It alternates between $\pm x_0$": RIGHT,
        r"It blows up: $|x_n| \to \infty$": r"That needs $\theta > 2$.",
    },
    hints=[r"Work out $\theta = h/3$."],
    solution=r"""
        Each step multiplies $x$ by $1 - \theta$:

        $$x_{n+1} = \left(1 - \frac{h}{3}\right) x_n = -x_n.$$
    """,
    reveal=dict(h=6),
)

ratio = Number(
    r"By what factor does Newton's step multiply $|\varphi'|$ on $x^4$?",
    answer=8 / 27,
    mistakes={2 / 3: "That is the factor for $x$ itself.", 16 / 81: r"That is for $\varphi$."},
    hints=["Find $x_1$ first.", r"$\varphi'$ is a cube."],
    solution=r"$(2/3)^3 = 8/27$.",
)

factor = Formula(
    "By what does one explicit step multiply $x$ on $|x|^a$?",
    answer="1 - h/(a-1)",
    symbols={"h": (0.1, 3), "a": (2, 6)},
    mistakes={"h/(a-1)": "That is the share that the step takes away."},
    hints=[r"$\varphi'/\varphi'' = x/(a-1)$."],
    solution=r"$x - hx/(a-1)$, divided by $x$.",
)


def _not_alternating(lab):
    x = lab.runs["explicit"].x[:, 0]
    if abs(x[-1]) < 0.99 * abs(x[0]):
        return "The iterates still shrink."
    if abs(x[-1]) > 1.01 * abs(x[0]):
        return "Now they grow."
    return None


alternate = Challenge(
    "Make the explicit method alternate for ever.",
    start=dict(phi=cl.power(4), h=1, p=2, estimate="exact"),
    diagnose=_not_alternating,
    answer=dict(h=6),
    mistakes={"still shrink": dict(h=5), "they grow": dict(h=7)},
    hints=[r"You need $\theta = 2$."],
    solution=r"$\theta = h/3$, so $h = 6$.",
)


def newton_rule(state):
    return 1 / state.curvature


rule = Code(
    r"Return $\lambda_n = 1/\kappa$.",
    answer=newton_rule,
    cases={"$x^4$ from 1": lambda rule: cl.descend(cl.power(4), 1, rule, max_iter=3).steps},
    mistakes={lambda state: state.curvature: "More curvature calls for a *shorter* step."},
    hints=["The state has `curvature`."],
    solution="Take the reciprocal.",
)

passage = TryThis(
    r"Now [double $h$](big) and watch the iterates, then [go back](back). $f[x](y)$ is no button.",
    big=dict(h=2),
    back=dict(h=1),
)

SAMPLES = {
    f"sample.{name}": globals()[name]
    for name in ("prediction", "ratio", "factor", "alternate", "rule", "passage")
}


class FakeLab:
    """Records what it is told."""

    def __init__(self):
        self.calls = []

    def set(self, **settings):
        self.calls.append(settings)

    def reveal(self):
        self.calls.append("reveal")
