"""One look for each method, everywhere. Sizes are in CSS pixels.

The hues are Okabe and Ito's. Dashes and markers differ too, so that a grey print still reads.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Style:
    """How a trace is drawn, by matplotlib and in the browser alike."""

    colour: str
    width: float = 2.0
    dash: tuple[float, ...] = ()
    marker: str = ""  # in matplotlib's letters
    size: float = 7.0
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Theme:
    """The colours of the stage, and the styles that read well on it."""

    paper: str
    ink: str
    faint: str  # grid lines
    contour: str
    low: str  # the landscape's fill, from its valleys
    high: str  # to its heights
    styles: dict[str, Style]


def _styles(ink: str, grey: str, hues: list[str]) -> dict[str, Style]:
    blue, vermilion, green, purple, amber, sky, olive = hues
    styles = {
        "flow": Style(grey, width=9, size=15, opacity=0.38),
        "fixed": Style(purple, dash=(2, 3), marker="D", size=6),
        "bb": Style(green, dash=(9, 3, 2, 3), marker="^", size=8),
        "implicit": Style(vermilion, dash=(7, 4), marker="s", size=6),
        "explicit": Style(blue, marker="o"),
        "rule0": Style(amber, dash=(14, 3), marker="v", size=8),
        "rule1": Style(sky, dash=(4, 2), marker="<", size=8),
        "rule2": Style(olive, dash=(12, 3, 2, 3, 2, 3), marker=">", size=8),
        "rule3": Style(ink, dash=(1, 2), marker="v", size=6),
        "on map": Style("#111111", width=1.3, marker="o", size=4),
        "minimiser": Style(ink, width=0, marker="*", size=15),
        "start": Style(ink, width=0, marker="ring", size=15),  # only for what can be dragged
        "flow tip": Style(grey, width=0, marker="o", size=18, opacity=0.7),
        "curve": Style(ink, width=1.6),
        "point": Style(ink, width=0, marker="o", size=9),
        "guide": Style(grey, width=1.2, dash=(3, 3)),
        "threshold": Style(ink, width=2.5, dash=(8, 4)),
    }
    bounds = {
        f"{name} bound": replace(styles[name], width=4, dash=(), marker="", opacity=0.35)
        for name in ("explicit", "implicit")
    }
    return styles | bounds


LIGHT = Theme(
    paper="#ffffff",
    ink="#22262b",
    faint="#e4e7eb",
    contour="#aab4c0",
    low="#fffdf6",
    high="#dde3ec",
    styles=_styles(
        "#22262b",
        "#68717c",
        ["#0072b2", "#d55e00", "#009469", "#b8589a", "#c98a00", "#3a9fd8", "#7a7a14"],
    ),
)
DARK = Theme(
    paper="#15181c",
    ink="#e6e8eb",
    faint="#2c3138",
    contour="#535d6a",
    low="#2d333c",
    high="#14171b",
    styles=_styles(
        "#e6e8eb",
        "#b4bcc7",
        ["#56b4e9", "#ff8a3d", "#2fd0a0", "#e79ccb", "#f0c442", "#b5e2ff", "#c8c85a"],
    ),
)
THEMES = {"light": LIGHT, "dark": DARK}

# A map's hues. Lightness is left free to show speed.
BASIN_HUES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#8c6d31", "#56b4e9")
OUTCOME_HUES = {
    "converged": "#0072b2",
    "elsewhere": "#7b52ab",
    "near": "#e3eef5",
    "far": "#c4c0b8",
    "falling": "#4fae9a",
    "growing": "#f2b38f",
    "cycling": "#f0d842",
    "diverged": "#c23b00",
    "stalled": "#6f7782",
    "undefined": "#22262b",
}
