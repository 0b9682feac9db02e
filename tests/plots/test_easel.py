"""An image from a reused easel is the one that matplotlib draws on a new figure."""

import zlib
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import curvlab as cl
from curvlab.experiments.outcome import conduct
from curvlab.experiments.settings import Settings
from curvlab.pictures.lab import picture_of
from curvlab.pictures.palette import THEMES
from curvlab.plots.axes import Box, Screen, add_axes, dress
from curvlab.plots.easel import paint
from curvlab.plots.sheet import DPI

ROOM = Box(0, 0, 400, 300)
SCREEN = Screen((ROOM,), density=1.5, theme="dark")


def landscape(phi, rough=False):
    outcome = conduct(Settings.of(phi, methods=[]))
    return picture_of(outcome, rough).panels[0].backdrop


def contours(condition):
    return landscape(cl.gallery.bowl(condition))


def unpacked(pixels):
    return np.frombuffer(zlib.decompress(pixels.data), np.uint8).reshape(*pixels.size[::-1], 4)


def lines(backdrop, screen=SCREEN):
    return unpacked(paint(backdrop, screen, 0).lines)


def drawn_afresh(backdrop):
    """Without the wash, which is sent by itself."""
    figure = Figure((ROOM.width / DPI, ROOM.height / DPI), DPI * SCREEN.density, frameon=False)
    dress(ax := add_axes(figure, ROOM), backdrop, THEMES[SCREEN.theme])
    ax.images[0].remove()
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


@pytest.mark.parametrize("make", [contours, lambda a: landscape(cl.power(a))])
def test_nothing_is_left_of_the_last_painting(make):
    first, second = make(2), make(5)
    assert not np.array_equal(lines(first), lines(second))
    assert np.array_equal(lines(second), drawn_afresh(second))


def test_the_wash_is_lightest_in_the_valley_and_the_right_way_up():
    backdrop = replace(landscape(cl.objective("x^2 + (y - 1)^2")), limits=((-2, 2), (-2, 2)))
    red = unpacked(paint(replace(backdrop, square=False), SCREEN, 0).wash)[..., 0].astype(int)
    assert red[60, 120] > red[180, 120] + 20  # the minimiser (0, 1), and the point (0, −1)


@pytest.mark.parametrize("phi", [cl.gallery.bowl(100), cl.gallery.rosenbrock()], ids=repr)
def test_rough_contours_hardly_move_when_the_slider_is_let_go(phi):
    single = replace(SCREEN, density=1)
    rough, fine = (lines(landscape(phi, r), single)[..., 3].astype(int) for r in (True, False))
    assert 0 < (np.abs(rough - fine) > 16).mean() < 0.02
