"""A backdrop as an image for the browser.

Axes, ticks and labels are half of matplotlib's work, and they stay put while a parameter of φ moves
or a map sharpens. So the last few are kept, and only what lies between the axes is painted again.
"""

import zlib
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg

from curvlab import commons
from curvlab.lanes import Array
from curvlab.memory import release_memory
from curvlab.pictures.model import Backdrop
from curvlab.pictures.palette import THEMES
from curvlab.plots.axes import Box, Screen, add_axes, dress, limits_of
from curvlab.plots.sheet import DPI, Sheet, own_style


class Pixels(NamedTuple):
    """Rows of RGBA, deflated: as small as a PNG, in less than half the time."""

    data: bytes
    size: tuple[int, int]

    @classmethod
    def of(cls, rgba: Array) -> "Pixels":
        """From bytes of shape (rows, columns, 4)."""
        return cls(zlib.compress(rgba.data, 1), (len(rgba[0]), len(rgba)))


class Painted(NamedTuple):
    """A backdrop as images. The boxes are fractions of `lines`."""

    lines: Pixels
    wash: Pixels | None  # the browser stretches it: at full size it would cost tenfold to send
    axes: Box
    limits: Box  # where the backdrop's own limits fall: inside `axes`, if those were widened


def paint(backdrop: Backdrop, screen: Screen, panel: int) -> Painted:
    """The backdrop of one panel, at the screen's own resolution. Not for two threads at once."""
    *_, width, height = screen.rooms[panel]
    density = screen.scale * (1 if backdrop.rough else screen.density)
    sheet = width, height, density, screen.theme

    @own_style()
    def afresh() -> Painted:
        return _easel(backdrop.bare, *sheet).paint(backdrop)

    return afresh() if backdrop.rough else commons.shared((backdrop, sheet), afresh)


def put_away() -> None:
    """Free the axes that are kept, and what painting took: tens of megabytes on a dense screen."""
    _easel.cache_clear()
    release_memory()


class _Easel:
    """Axes with nothing between them yet."""

    def __init__(
        self, bare: Backdrop, width: float, height: float, density: float, theme: str
    ) -> None:
        figure = Sheet((width / DPI, height / DPI), DPI * density, frameon=False)
        self._theme, self._canvas = THEMES[theme], FigureCanvasAgg(figure)
        self._ax = ax = add_axes(figure, Box(0, 0, width, height))
        dress(ax, bare, self._theme)
        ax.spines[:].set_animated(True)  # left out for now, since they go on top
        self._canvas.draw()
        self._blank = self._canvas.copy_from_bbox(figure.bbox)
        corners = (ax.transData - figure.transFigure).transform(np.transpose(bare.limits))
        self._limits = Box(*corners[0].tolist(), *(corners[1] - corners[0]).tolist())

    @np.errstate(all="ignore")
    def paint(self, backdrop: Backdrop) -> Painted:
        ax, fixtures = self._ax, set(self._ax.get_children())
        self._canvas.restore_region(self._blank)
        try:
            backdrop.paint(ax, self._theme)
            painting = [artist for artist in ax.get_children() if artist not in fixtures]
            for artist in sorted([*painting, *ax.spines.values()], key=lambda a: a.get_zorder()):
                ax.draw_artist(artist)
        finally:
            for artist in set(ax.get_children()) - fixtures:
                artist.remove()
        wash = backdrop.wash(limits_of(ax), self._theme)
        return Painted(
            Pixels.of(np.asarray(self._canvas.buffer_rgba())),
            None if wash is None else Pixels.of(_opaque(wash[::-1])),
            Box(*map(float, ax.get_position().bounds)),
            self._limits,
        )

    def __del__(self) -> None:
        # Megabytes that would otherwise wait for the cycle collector.
        vars(self._canvas).pop("renderer", None)


def _opaque(rgb: Array) -> Array:
    return np.dstack([255 * rgb + 0.5, np.full(rgb.shape[:2], 255)]).astype(np.uint8, order="C")


_easel = lru_cache(maxsize=5)(_Easel)
