"""The ground under a lab's paths, against the geometry of φ."""

import numpy as np
import pytest
from scipy.spatial import KDTree

import curvlab as cl
from curvlab.course.lesson01 import contours
from curvlab.experiments.outcome import conduct
from curvlab.experiments.settings import Settings
from curvlab.pictures.lab import picture_of
from curvlab.pictures.relief import LEVELS


def landscape(phi, rough=False, **settings):
    return picture_of(conduct(Settings.of(phi, methods=[], **settings)), rough).panels[0].backdrop


def curves_of(ground):
    pieces = np.split(ground.contours, np.flatnonzero(np.isnan(ground.contours[:, 0])))
    return [piece[1:] for piece in pieces if len(piece) > 2]


def test_the_ground_is_lowest_in_the_valley_and_its_contours_are_circles():
    ground = landscape(cl.objective("x^2 + (y - 1)^2"), view=(-2, 2)).ground()
    row, column = np.unravel_index(ground.height.argmin(), ground.height.shape)
    x, y = map(np.linspace, *zip(*ground.extent, strict=True), ground.height.shape[::-1])
    assert (x[column], y[row]) == pytest.approx((0, 1), abs=0.04)
    radii = [np.hypot(*(curve - (0, 1)).T) for curve in curves_of(ground)]
    assert len(radii) > 15
    assert max(map(np.ptp, radii)) < 0.002


@pytest.mark.parametrize("phi", [cl.gallery.bowl(100), cl.gallery.rosenbrock()], ids=repr)
def test_rough_contours_hardly_move_when_the_slider_is_let_go(phi):
    backdrop = landscape(phi)
    rough, fine = curves_of(landscape(phi, rough=True).ground()), curves_of(backdrop.ground())
    dense = np.vstack([np.linspace(c[:-1], c[1:], 100).reshape(-1, 2) for c in fine])
    points = backdrop.fractions(np.vstack(rough))
    gaps, _ = KDTree(backdrop.fractions(dense)).query(points[(abs(points - 0.5) < 0.5).all(axis=1)])
    assert 0 < np.quantile(gaps, 0.98) < 1 / 300


def test_rings_beyond_the_limits_are_no_closer_than_the_last_within_them():
    phi = cl.gallery.log_sum_exp()
    ground = contours(phi, ((-1.6, 1), (-1.1, 1.1))).ground()
    levels = np.unique([np.median(phi(curve)).round(2) for curve in curves_of(ground)])
    assert len(levels) > LEVELS + 1
    gaps = np.diff(levels)
    assert gaps[LEVELS:].min() > 0.75 * gaps[LEVELS - 4]
