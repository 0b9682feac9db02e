"""Long work is written as a generator that pauses often, so that a kernel can do it in slices."""

from collections.abc import Generator
from typing import Any, TypeVar

Result = TypeVar("Result")


def complete(work: Generator[Any, None, Result]) -> Result:
    """Do all of `work` now."""
    while True:
        try:
            next(work)
        except StopIteration as finished:
            return finished.value


def part_of(
    work: Generator[float, None, Result], done: float, share: float
) -> Generator[float, None, Result]:
    """`work`, reporting its progress as `share` of a larger job of which `done` is behind."""
    while True:
        try:
            yield done + share * next(work)
        except StopIteration as finished:
            return finished.value
