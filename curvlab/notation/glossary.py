"""What the course's symbols and terms mean. The text, the sliders and the results all ask here."""

from typing import NamedTuple


class Symbol(NamedTuple):
    """The name stands beside a slider, and the meaning opens on request."""

    name: str
    meaning: str


SYMBOLS = {
    "h": Symbol(
        "step size",
        "Multiplies every curvature step. At h = 1 the step goes to the bottom of the parabola "
        "that fits φ along the gradient.",
    ),
    "p": Symbol(
        "exponent",
        "Multiplies the step length by |g| to the power p − 2. At p = 2 the size of the gradient "
        "has no say.",
    ),
    "ε": Symbol(
        "probe size",
        "The curvature is estimated from a second point, at a distance ε|g| along the gradient.",
    ),
    "λ": Symbol("step length", "The number that multiplies the gradient: x becomes x − λg."),
    "κ": Symbol("curvature", "The second derivative of φ in the direction of the gradient."),
    "φ": Symbol("objective", "The function to be minimised."),
    "g": Symbol("gradient", "∇φ at the present point. It points straight uphill."),
    "K": Symbol(
        "condition number",
        "The greatest curvature of a quadratic divided by the least. A large K is a narrow valley.",
    ),
    "θ": Symbol(
        "relative move",
        "The length of an explicit move, as a multiple of the distance to the minimiser.",
    ),
}

# Each key is a regular expression for the forms that the term takes. The methods are
# explained where they are declared.
TERMS = {
    "iterates?": "One of the points x₀, x₁, x₂, … that a method visits.",
    "minimisers?": "A point at which φ is lower than anywhere nearby. A star marks it.",
    "Hessians?": "The matrix of second derivatives, ∇²φ.",
    "saddles?": "A point with no slope, from which φ rises one way and falls another.",
    "convex": "Curving upwards, or not at all, at every point and in every direction.",
    "converge[sd]": "The size of the gradient has fallen to the tolerance, usually 10⁻⁸.",
    "diverge[sd]|runs off": "The iterates go farther and farther away.",
    "stall(?:s|ed)": "It gets no further: rounding swamps the step, or there is none to take.",
    "cycl(?:es|ing)": "The same few points come round again and again.",
    "(?:not|almost) there (?:after|yet)": "The run was still moving after the last step allowed.",
    "above its start": "After the last step allowed, φ is higher than at the start.",
}


def explanation(symbol: str) -> str:
    """The name and meaning of a symbol in one text, or nothing if it has no entry."""
    entry = SYMBOLS.get(symbol)
    return f"{symbol}, the {entry.name}. {entry.meaning}" if entry else ""
