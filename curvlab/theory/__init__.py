"""The paper's constants and bounds, and the rates that a run really shows."""

from curvlab.theory.bounds import Bound
from curvlab.theory.constants import Hypothesis, hypothesis
from curvlab.theory.rates import Estimate, observed_decay, observed_order, observed_ratio
from curvlab.theory.theorems import bound

__all__ = [
    "Bound",
    "Estimate",
    "Hypothesis",
    "bound",
    "hypothesis",
    "observed_decay",
    "observed_order",
    "observed_ratio",
]
