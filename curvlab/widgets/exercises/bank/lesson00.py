"""The start page."""

import curvlab as cl
from curvlab.widgets.exercises import TryThis

first_look = TryThis(
    "Make the step [seven times longer](long), and only the implicit method still "
    "arrives. Then visit a [quadratic](quadratic), or the paper's two test functions: "
    "[Beale](beale), with its steep walls, and [Shekel](shekel), with five wells in four "
    "dimensions.",
    long=dict(phi=cl.power(4), h=7),
    quadratic=dict(phi=cl.gallery.bowl(), h=1),
    beale=dict(phi=cl.beale(), h=1),
    shekel=dict(phi=cl.shekel(), h=0.1),
)
