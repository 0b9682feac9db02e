"""How a result's `plot()` reaches matplotlib, which the mathematics must not import."""

from collections.abc import Callable
from typing import Any

# Takes the name of a function of `plots.runs`, and its arguments. `curvlab/__init__.py` sets it.
figure: Callable[..., Any]
