"""Matplotlib's drawing of a picture: for files, saved notebooks, zoom and 3-D. No pyplot.

Everything else works without matplotlib, so it imports these modules only when it needs them.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import Any


def has_matplotlib() -> bool:
    """Python in a browser has none."""
    try:
        return find_spec("matplotlib") is not None
    except ImportError:
        return False


def require_matplotlib(what: str) -> None:
    """Say plainly that `what` cannot be had here, if so."""
    if not has_matplotlib():
        raise ImportError(
            f"{what} cannot be drawn without matplotlib, which this Python lacks. "
            "Open the lesson with `curvlab` or `curvlab lab`, or install matplotlib."
        )


def figure_of_result(function: str, *arguments: Any) -> Any:
    """What the `plot()` of a run or a comparison returns."""
    require_matplotlib("plot()")
    return getattr(import_module("curvlab.plots.runs"), function)(*arguments)
