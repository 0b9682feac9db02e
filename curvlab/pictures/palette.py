"""The style of every trace in each theme. Sizes are in CSS pixels.

Markers differ as colours do, so that a grey print still reads. The rivals are quieter than the
paper's methods: thinner, dashed, and with hollow markers.
"""

from dataclasses import dataclass, replace

import numpy as np

from curvlab._util.lanes import Array
from curvlab.experiments.registry import METHODS, PAPER_METHODS, RIVALS


@dataclass(frozen=True)
class Style:
    """How a trace is drawn, by matplotlib and in the browser alike."""

    colour: str
    width: float = 2.0
    dash: tuple[float, ...] = ()
    marker: str = ""  # in matplotlib's letters
    size: float = 7.0
    opacity: float = 1.0
    fill: float = 0.0  # the opacity of what it encloses
    hollow: bool = False  # of its marker

    def swollen(self, swell: int) -> "Style":
        """Bolder, so that it shows on both sides of `swell` traces that lie on top of it."""
        return replace(self, width=self.width + 2.2 * swell, size=self.size + 3 * swell)


@dataclass(frozen=True, eq=False)
class Theme:
    """The colours of a picture, and the styles that read well on it."""

    paper: str
    ink: str
    quiet: str  # ticks and their labels
    faint: str  # grid lines
    relief: tuple[str, ...]  # the landscape, from its valleys to its heights
    styles: dict[str, Style]

    def colours_of(self, height: Array) -> Array:
        """RGB for each height of the ground."""
        stops, ramp = np.linspace(0, 1, len(self.relief)), np.array([*map(to_rgb, self.relief)])
        colours = np.stack([np.interp(height, stops, channel) for channel in ramp.T], axis=-1)
        return np.where(np.isnan(colours), to_rgb(self.faint), colours)


def to_rgb(colour: str) -> Array:
    """ "#rrggbb" as three numbers from 0 to 1."""
    return np.array(list(bytes.fromhex(colour[1:]))) / 255


def _of_method(name: str, theme: str) -> Style:
    look = METHODS[name].appearance
    size = 8 if look.marker in "^vpP" else 7 if name == "explicit" else 6
    quiet = name in RIVALS
    return Style(getattr(look, theme), 2 - quiet / 2, look.dash, look.marker, size, hollow=quiet)


def _styles(theme: str, ink: str, hues: list[str]) -> dict[str, Style]:
    """In the order of drawing."""
    amber, sky, olive, violet = hues
    grey = _of_method("flow", theme).colour
    stepping = [name for name in (*RIVALS, *reversed(PAPER_METHODS)) if name != "flow"]
    runs = {
        **{name: _of_method(name, theme) for name in stepping},
        "rule0": Style(amber, dash=(14, 3), marker="v", size=8),
        "rule1": Style(violet, dash=(4, 2), marker="<", size=8),
        "rule2": Style(ink, dash=(12, 3, 2, 3, 2, 3), marker=">", size=8),
        "rule3": Style(olive, dash=(1, 2), marker="v", size=6),
        "on map": Style("#111111", width=1.5, marker="o", size=5),
    }
    bounds = {
        f"{name} bound": replace(runs[name], width=5, marker="", opacity=0.35)
        for name in ("explicit", "implicit")
    }
    failures = {
        f"{name} end": Style(run.colour, 0, marker="X", size=15) for name, run in runs.items()
    }
    dots = {f"{name} dot": replace(run, width=0, dash=()) for name, run in runs.items()}
    return {
        "water": Style(sky, width=1.2, fill=0.4),
        "flow": Style(grey, width=9, size=15, opacity=0.33),
        **runs,
        **bounds,
        **failures,
        **dots,
        "flow end": Style(grey, width=0, marker="X", size=15),
        "minimiser": Style(ink, width=0, marker="*", size=17),
        "start": Style(ink, width=0, marker="ring", size=15),  # only for what can be dragged
        "flow tip": Style(grey, width=0, marker="o", size=18, opacity=0.7),
        "curve": Style(ink, width=1.6),
        "point": Style(ink, width=0, marker="o", size=9),
        "guide": Style(grey, width=1.2, dash=(3, 3)),
        "threshold": Style(ink, width=2.2, dash=(8, 4)),
        "marked point": Style(ink, width=0, marker="o", size=7),
        "marked line": Style(ink, width=1.4, dash=(6, 4)),
        "marked region": Style(ink, width=0, fill=0.13),
    }


LIGHT = Theme(
    paper="#ffffff",
    ink="#1d2433",
    quiet="#5b6577",
    faint="#e9ecf1",
    relief=("#fff8dc", "#f3f3cf", "#d9ecd4", "#bcdcd8", "#aac5de", "#a9b0da"),
    styles=_styles("light", "#1d2433", ["#966500", "#237db0", "#6b6b0f", "#6a45c9"]),
)
DARK = Theme(
    paper="#161a21",
    ink="#e8eaee",
    quiet="#a3adbd",
    faint="#272d38",
    relief=("#57523c", "#414c3b", "#2f4543", "#263a49", "#212d47", "#1e2039"),
    styles=_styles("dark", "#e8eaee", ["#f0c442", "#b5e2ff", "#c8c85a", "#b9a4ff"]),
)
THEMES = {"light": LIGHT, "dark": DARK}

# A map's hues keep clear of the methods' blue, vermilion, green and pink. Lightness shows speed.
BASIN_HUES = ("#7d5fd3", "#e2b800", "#8a6246", "#55c8d8", "#a3c639", "#3a3470")
OUTCOME_HUES = {
    "converged": "#7d5fd3",
    "elsewhere": "#7c8c74",
    "near": "#f9bfe0",
    "far": "#f1ede0",
    "falling": "#c4ad4e",
    "growing": "#c9907e",
    "cycling": "#86f5ee",
    "diverged": "#574036",
    "stalled": "#a9aeb6",
    "undefined": "#17191e",
}
