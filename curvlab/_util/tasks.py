"""Long work is written as a generator that pauses often, so that a kernel can do it in slices."""

from collections.abc import Generator
from typing import Any, TypeVar

import numpy as np

Result = TypeVar("Result")


def complete(work: Generator[Any, None, Result]) -> Result:
    """Do all of `work` now."""
    while True:
        try:
            next(work)
        except StopIteration as finished:
            return finished.value


def silenced(work: Generator[None, None, Result]) -> Generator[None, None, Result]:
    """`work` without NumPy's warnings, which are back in force whenever it pauses."""
    while True:
        try:
            with np.errstate(all="ignore"):
                next(work)
        except StopIteration as finished:
            return finished.value
        yield


def part_of(
    work: Generator[float, None, Result], done: float, share: float
) -> Generator[float, None, Result]:
    """`work`, reporting its progress as `share` of a larger job of which `done` is behind."""
    while True:
        try:
            yield done + share * next(work)
        except StopIteration as finished:
            return finished.value
