"""Where the panels of a picture are. Lengths are CSS pixels."""

from dataclasses import dataclass
from typing import NamedTuple


class Box(NamedTuple):
    """A rectangle, from its lower left corner."""

    left: float
    bottom: float
    width: float
    height: float


@dataclass(frozen=True)
class Screen:
    """The room of each panel. `scale` enlarges rooms, type and lines, as for a projector."""

    rooms: tuple[Box, ...]
    scale: float = 1
    theme: str = "light"
