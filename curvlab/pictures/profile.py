"""The performance profile of a comparison."""

import numpy as np

from curvlab._util.lanes import Array
from curvlab.pictures.model import Backdrop, Panel, Trace


def profile_panel(tau: Array, stairs: list[tuple[str, Array]], cost: str, end: float) -> Panel:
    """A staircase for each style and its shares, as far as τ = `end`."""
    traces = []
    for style, shares in stairs:
        rises = (np.diff(shares, prepend=-1) > 0) & (tau < end)
        corners = np.repeat(np.append(tau[rises], end), 2)[1:-1]
        traces.append(Trace(style, np.c_[corners, np.repeat(shares[rises], 2)], clock=corners))
    backdrop = Backdrop(
        name="profile",
        limits=((1 / end**0.02, end), (-0.03, 1.03)),
        labels=(f"τ = {cost} ÷ fewest", "share solved within τ"),
        title=f"Performance profile by {cost}",
        log=(True, False),
    )
    return Panel(backdrop, traces, f"{backdrop.title}.")
