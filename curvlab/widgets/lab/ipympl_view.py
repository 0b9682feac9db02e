"""The ipympl view of a lab's panels: pan, zoom, read coordinates, turn the surface."""

from collections.abc import Callable
from typing import Any
from unittest.mock import patch

import numpy as np

from curvlab.objectives.base import View
from curvlab.pictures.layout import Screen
from curvlab.pictures.model import Backdrop, Picture
from curvlab.pictures.palette import THEMES
from curvlab.pictures.relief import Contours
from curvlab.plots.axes import add_axes, dress, limits_of
from curvlab.plots.sheet import own_style
from curvlab.plots.still import draw_traces, lay_out
from curvlab.plots.surface import (
    Height,
    add_surface_axes,
    bring_closer,
    draw_on_surface,
    dress_surface,
)
from curvlab.widgets.callback_guard import guarded
from curvlab.widgets.closing import close_tree

with patch("matplotlib.use"):  # importing ipympl would switch the user's own backend
    from ipympl.backend_nbagg import Canvas, FigureManager

ZOOM_PER_NOTCH = 1.2


class IpymplView(Canvas):
    """One figure, made without pyplot. Its layout is fixed; `present` redraws what has changed."""

    @own_style()
    def __init__(
        self,
        picture: Picture,
        screen: Screen,
        surface: bool,
        on_zoom: Callable[[dict[str, View]], object],
        show_error: Callable[[str], object],
    ) -> None:
        figure, rooms = lay_out(screen)
        self._requested = self._held = False
        self._closeness = 1.0
        super().__init__(figure)
        self.manager = FigureManager(self, 0)
        self.manager.resize(*figure.bbox.size)  # or it is 0 by 0 until the browser has asked
        self.layout_key = layout_key(picture, screen, surface)
        self._theme, self._on_zoom, self._show_error = THEMES[screen.theme], on_zoom, show_error
        self._axes = {
            i: add_surface_axes(figure, room)
            if surface and isinstance(panel.backdrop, Contours)
            else add_axes(figure, room)
            for i, (panel, room) in enumerate(zip(picture.panels, rooms, strict=True))
            if room not in rooms[:i]  # on a phone they share one room
        }
        self._dressed: dict[int, tuple[Backdrop, View, Height | None]] = {}
        self._artists: list[Any] = []
        self.syncing_data_url = False  # the lab has a still of its own
        self.header_visible = self.resizable = False
        self.toolbar_visible, self.toolbar_position = True, "left"
        self.capture_scroll = True
        self.mpl_connect("scroll_event", self._on_wheel)
        self.add_class("curvlab-explorer")

    @own_style()
    def present(self, picture: Picture, step: float | None) -> None:
        """Draw `picture` as far as `step`."""
        for artist in self._artists:
            artist.remove()
        self._artists = []
        for i, ax in self._axes.items():
            panel = picture.panels[i]
            if i not in self._dressed or self._dressed[i][0] != panel.backdrop:
                self._dress(i, panel.backdrop)
            if height := self._dressed[i][2]:
                self._artists += draw_on_surface(ax, panel, height, self._theme, step)
            else:
                self._artists += draw_traces(ax, panel, self._theme, step)
        self.draw_idle()

    def draw_idle(self) -> None:
        """Ask for one draw at a time: ipympl would queue one for every change."""
        if not self._requested:
            self._requested = True
            super().draw_idle()

    def close(self) -> None:
        if self.comm is not None and self.toolbar is not None:
            close_tree(self.toolbar)
            self.figure.clear()
        super().close()

    def _dress(self, i: int, backdrop: Backdrop) -> None:
        ax, height = self._axes[i], None
        ax.clear()
        if ax.name == "3d" and isinstance(backdrop, Contours):
            height = dress_surface(ax, backdrop, self._theme)
        else:
            dress(ax, backdrop, self._theme)
        self._dressed[i] = backdrop, limits_of(ax), height

    def _handle_message(self, widget: Any, content: dict[str, Any], buffers: Any) -> None:
        with guarded(self._show_error), own_style(), np.errstate(all="ignore"):
            kind = content["type"]
            if kind in ("draw", "refresh", "initialized"):
                self._requested = False
            if kind in ("button_press", "button_release"):
                self._held = kind == "button_press"
            super()._handle_message(widget, content, buffers)
            if not self._held:
                self._report_zoom()

    def _on_wheel(self, event: Any) -> None:
        """Zoom about the pointer, evenly on screen also along a log axis."""
        ax, factor = event.inaxes, ZOOM_PER_NOTCH ** -np.sign(event.step)
        if ax is None:
            return
        if ax.name == "3d":
            self._closeness = float(np.clip(self._closeness / factor, 0.5, 4))
            bring_closer(ax, self._closeness)
        else:
            pointer = np.array([event.x, event.y])
            corners = pointer + factor * (ax.bbox.get_points() - pointer)
            across, up = ax.transData.inverted().transform(corners).T
            ax.set(xlim=across, ylim=up)
        self.draw_idle()

    def _report_zoom(self) -> None:
        zoomed = {}
        for i, (backdrop, limits, height) in self._dressed.items():
            if height is None and (now := limits_of(self._axes[i])) != limits:
                zoomed[backdrop.name] = now
                self._dressed[i] = backdrop, now, None
        if zoomed:
            self._on_zoom(zoomed)


def layout_key(picture: Picture, screen: Screen, surface: bool) -> object:
    """While this stays the same, one `IpymplView` can go on serving."""
    return [panel.backdrop.name for panel in picture.panels], screen, surface
