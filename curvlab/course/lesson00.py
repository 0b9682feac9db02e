"""The start page."""

import curvlab as cl
from curvlab.questions import RIGHT, Choice, Option, TryThis

_VALLEY = cl.objective("(1 - x)^2 + 2(y - x^2)^2", start=(-1.2, 2), view=((-1.8, 1.6), (-0.8, 2.6)))

survivor = Choice(
    "Guess: which still finds the star at $h = 3$?",
    options={
        Option("Explicit", id="d863c482"): """
            It overshoots by more than it gains, and is thrown from wall to wall.""",
        Option("Implicit", id="509b3595"): RIGHT,
        Option("BB", id="fc686c31"): """
            Its steps overshoot further each time, until the numbers overflow.""",
    },
    hints=["Drag $h$ a little way up. Which path stays calm?"],
    solution="The implicit method goes downhill however long its steps are. Lesson 3 shows why.",
    reveal=dict(phi=_VALLEY, h=3, max_iter=200),
)

visits = TryThis(
    "The course visits a [flat floor](quartic), a [narrow valley](quadratic), and the paper's two "
    "test functions: [Beale](beale), with its steep walls, and [Shekel](shekel), with five wells "
    "in four dimensions.",
    quartic=dict(phi=cl.power(4), h=1),
    quadratic=dict(phi=cl.gallery.bowl(), h=1),
    beale=dict(phi=cl.beale(), h=1),
    shekel=dict(phi=cl.shekel(), h=0.1),
)

# For copies of the first edition, whose lab opens on x⁴.
first_look = TryThis(
    "At [$h = 5$](first) Barzilai–Borwein flies off. With steps [seven times longer](long) than "
    "at $h = 1$, only the implicit method still arrives. "
    "Then visit a [quadratic](quadratic), or the paper's two test functions: "
    "[Beale](beale), with its steep walls, and [Shekel](shekel), with five wells in four "
    "dimensions.",
    first=dict(phi=cl.power(4), h=5),
    long=dict(phi=cl.power(4), h=7),
    quadratic=dict(phi=cl.gallery.bowl(), h=1),
    beale=dict(phi=cl.beale(), h=1),
    shekel=dict(phi=cl.shekel(), h=0.1),
)
