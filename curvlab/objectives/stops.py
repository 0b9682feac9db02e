"""Slider stops that are round numbers, exactly as they would be typed."""

import math

FINE = (1, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9)
MEDIUM = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
COARSE = (1, 2, 5)


def linear_stops(low: float, high: float, step: float) -> tuple[float, ...]:
    """From `low` to `high` in equal steps."""
    return tuple(round(low + i * step, 10) + 0.0 for i in range(round((high - low) / step) + 1))


def log_stops(low: float, high: float, mantissas: tuple[float, ...]) -> tuple[float, ...]:
    """From `low` to `high`, with the same round mantissas in every decade."""
    decades = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    stops = (float(f"{mantissa}e{decade}") for decade in decades for mantissa in mantissas)
    return tuple(stop for stop in stops if low <= stop <= high)
