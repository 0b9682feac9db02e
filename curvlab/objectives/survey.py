"""Chooses a view, a start and settings that give a sensible first picture of any function."""

import math

import numpy as np

from curvlab._util.lanes import Array, norm
from curvlab.derivatives.calculus import Calculus
from curvlab.objectives.base import Defaults, View
from curvlab.objectives.search import find_minimisers, scatter, values_at

_SEARCH_REACH = 6.0
_MOST_IN_VIEW = 4  # minimisers


def minimisers_in(calculus: Calculus, view: View) -> Array:
    """The minimisers that a search from `view` finds, as rows. Some may lie outside it."""
    low, high = np.array(view).T
    reach = (high - low) / 2
    found = find_minimisers(calculus, low + reach, reach)
    inside = ((low <= found) & (found <= high)).all(axis=1)
    if inside.any() and not inside[0] and _deeper_beyond(calculus, found[0], reach):
        return found[inside.argmax() :]  # distances go to the lowest, which should be in sight
    return found


def _deeper_beyond(calculus: Calculus, lowest: Array, reach: Array) -> bool:
    """Whether the minima go on deepening, as McCormick's do, so that the lowest found is chance."""
    further = find_minimisers(calculus, lowest, reach)[:1]
    level = calculus.value(lowest)
    return any(calculus.value(point) < level - 1e-9 * (1 + abs(level)) for point in further)


@np.errstate(all="ignore")
def choose_view(calculus: Calculus, start: Array | None) -> View:
    """A box round the start and the best minimisers, with little of it outside φ's domain."""
    anchor = point_in_domain(calculus) if start is None else start
    anchor = np.zeros(calculus.dim) if anchor is None else anchor
    found = find_minimisers(calculus, anchor, np.full(calculus.dim, _SEARCH_REACH))
    if len(found):
        distances = norm((found - found[0]).T)
        nearest = np.argsort(distances, kind="stable")[: min(_MOST_IN_VIEW, 1 + 2 * calculus.dim)]
        shown = found[nearest[distances[nearest] <= 2 * _SEARCH_REACH + 2 * norm(found[0])]]
    else:
        shown = anchor[None]
    if start is not None:
        shown = np.vstack([shown, start])
    centre = shown.min(axis=0) / 2 + shown.max(axis=0) / 2
    reach = 0.85 * np.ptp(shown, axis=0).max()
    if reach < 1e-3 * abs(centre).max() or reach == 0 or len(found) < 2:
        reach = max(reach, 2.0 if len(found) else 3.0, abs(centre).max() / 2)
    low, high = _trimmed(calculus, centre, reach, shown)
    unit = round_unit(reach / 3)
    return tuple(
        (_tidy(math.floor(a / unit + 1e-9) * unit), _tidy(math.ceil(b / unit - 1e-9) * unit))
        for a, b in zip(low, high, strict=True)
    )


@np.errstate(all="ignore")
def choose_start(calculus: Calculus, view: View) -> Array:
    """A round point well off centre, if possible one from which the step (2) goes downhill."""
    low, high = np.array(view).T[..., None]
    tilt = np.resize([0.75, 0.55, -0.65, 0.45, -0.35], calculus.dim)[:, None]
    others = 0.9 * scatter(60, calculus.dim)
    offsets = np.hstack([tilt * [1, -1, 0.6, -0.6], others[:, np.argsort(-norm(others))]])
    exact = (low + high) / 2 + offsets * (high - low) / 2
    unit = np.vectorize(round_unit)((high - low) / 20)
    points = np.hstack([np.round(exact / step) * step for step in (unit, unit / 100)])
    points = np.vectorize(_tidy)(points)
    value, gradient = values_at(calculus, points), calculus.gradient(points)
    slope = norm(gradient)
    curvature = calculus.curvature(points, gradient / slope)
    landing = points - gradient / curvature
    merits = [
        np.isfinite(value),
        np.isfinite(slope) & (slope > 0),
        slope > 1e-4,
        curvature > 0,
        values_at(calculus, landing) < value,
        ((low <= landing) & (landing <= high)).all(axis=0),
        norm((landing - points) / (high - low)) > 0.05,  # far enough to be seen
    ]
    return points[:, np.logical_and.accumulate(merits).sum(axis=0).argmax()]


@np.errstate(all="ignore")
def choose_defaults(calculus: Calculus, view: View, start: Array) -> Defaults:
    """Settings on the scale of φ: a fixed step that is stable, and an h that goes downhill."""
    gradient, value = calculus.gradient(start), calculus.value(start)
    slope, width = norm(gradient), np.ptp(view, axis=1).max()
    curvature = abs(calculus.curvature(start, gradient / slope))
    stiffness = np.fmax(abs(calculus.hessian(start)).sum(axis=0).max(), 10 * slope / width)
    lam = round_unit(1 / stiffness) if 1e-100 < stiffness < 1e100 else Defaults.lam
    descending = (
        h for h in (1, 0.5, 0.2) if calculus.value(start - h * gradient / curvature) < value
    )
    # The probe of (20) has length ε|∇φ|, so ε follows the scale of λ when that is unusual.
    eps = Defaults.eps if 1e-4 <= lam <= 1 else round_unit(1e-4 * lam)
    if not 0 < curvature < math.inf:  # no curvature step exists, but BB may get going
        return Defaults(lam=lam, eps=eps, first_step=lam)
    return Defaults(h=float(next(descending, 0.1)), lam=lam, eps=eps)


@np.errstate(all="ignore")
def point_in_domain(calculus: Calculus) -> Array | None:
    """The origin if φ has values near it; else the nearest point found at which it has one."""
    for reach in (3.0, 0.1, 10.0, 100.0, 1e3, 1e4, 1e6, 1e-3):
        points = reach * scatter(200, calculus.dim)
        points = np.hstack([points, abs(points)])
        points = points[:, np.isfinite(values_at(calculus, points))]
        if points.size:
            return np.zeros(calculus.dim) if reach == 3 else points[:, norm(points).argmin()]
    return None


def _trimmed(calculus: Calculus, centre: Array, reach: float, shown: Array) -> tuple[Array, Array]:
    """The corners of the box, drawn in to where φ has values."""
    points = centre[:, None] + reach * scatter(400, calculus.dim)
    points = points[:, np.isfinite(values_at(calculus, points))]
    if points.shape[1] < 3:
        return centre - reach, centre + reach
    points = np.hstack([points, shown.T])
    margin = np.ptp(points, axis=1) / 20
    low, high = points.min(axis=1) - margin, points.max(axis=1) + margin
    return np.maximum(low, centre - reach), np.minimum(high, centre + reach)


def round_unit(size: float) -> float:
    """The largest of …, 0.5, 1, 2, 5, 10, … that is at most `size`."""
    mantissa, exponent = f"{size:.6e}".split("e")
    return float(f"{max(m for m in (1, 2, 5) if m <= float(mantissa))}e{exponent}")


def _tidy(number: float) -> float:
    return float(f"{number:.12g}") + 0.0
