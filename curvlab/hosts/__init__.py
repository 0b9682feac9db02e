"""The `curvlab` command, and what Voila and Binder need to show the lessons."""

import sys
from functools import lru_cache


class Refusal(Exception):
    """A reason not to start, worded for whoever typed the command."""


@lru_cache(maxsize=256)
def warn(message: str) -> None:
    """Tell whoever typed the command, once, though a whole class may meet the same fault."""
    print(f"curvlab: {message}", file=sys.stderr)
