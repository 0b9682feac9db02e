"""The ipympl view of a lab's panels: pan, zoom, read coordinates, turn the surface."""

from collections.abc import Callable
from typing import Any
from unittest.mock import patch

import numpy as np

from curvlab.experiments.looks import MAGNIFICATIONS, Look
from curvlab.objectives.base import View
from curvlab.pictures.layout import Screen
from curvlab.pictures.model import Backdrop, Picture
from curvlab.pictures.palette import THEMES
from curvlab.plots.axes import limits_of
from curvlab.plots.sheet import own_style
from curvlab.plots.still import axes_for, draw_backdrop, draw_traces, lay_out
from curvlab.plots.surface import Surface
from curvlab.widgets.callback_guard import guarded
from curvlab.widgets.closing import close_tree
from curvlab.widgets.lab.session import Session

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
        session: Session,
        on_zoom: Callable[[dict[str, View]], object],
        on_home: Callable[[], object],
    ) -> None:
        figure, rooms = lay_out(screen)
        self._requested = self._held = False
        self._camera = session.look.camera  # as the lab last knew it
        super().__init__(figure)
        self.manager = FigureManager(self, 0)
        self.manager.resize(*figure.bbox.size)  # or it is 0 by 0 until the browser has asked
        self.layout_key = layout_key(picture, screen, surface)
        self._theme, self._session = THEMES[screen.theme], session
        self._on_zoom, self._on_home = on_zoom, on_home
        self._axes = {
            i: axes_for(figure, room, panel.backdrop, surface)
            for i, (panel, room) in enumerate(zip(picture.panels, rooms, strict=True))
            if room not in rooms[:i]  # on a phone they share one room
        }
        self._dressed: dict[int, tuple[Backdrop, View]] = {}
        self._artists: list[Any] = []
        self.syncing_data_url = False  # the lab has a still of its own
        self.header_visible = self.resizable = False
        self.toolbar_visible, self.toolbar_position = True, "left"
        self.capture_scroll = True
        self.mpl_connect("scroll_event", self._on_wheel)
        self.add_class("curvlab-explorer")

    @own_style()
    def present(self, picture: Picture, look: Look) -> None:
        """Draw `picture`, as far and from where `look` says."""
        for artist in self._artists:
            artist.remove()
        self._artists = []
        for i, ax in self._axes.items():
            panel = picture.panels[i]
            if i not in self._dressed or self._dressed[i][0] != panel.backdrop:
                ax.clear()
                draw_backdrop(ax, panel.backdrop, self._theme)
                self._dressed[i] = panel.backdrop, limits_of(ax)
            if isinstance(ax, Surface) and not self._held:
                ax.camera = self._camera = look.camera
            self._artists += draw_traces(ax, panel, self._theme, look.step)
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

    def _handle_message(self, widget: Any, content: dict[str, Any], buffers: Any) -> None:
        """ipympl sends the canvas's and the toolbar's messages here, and has no public hook."""
        with guarded(self._session.show_error), own_style(), np.errstate(all="ignore"):
            kind = content["type"]
            if kind in ("draw", "refresh", "initialized"):
                self._requested = False
            if kind in ("button_press", "button_release"):
                self._held = kind == "button_press"
            if (kind, content.get("name")) == ("toolbar_button", "home"):
                self._on_home()  # matplotlib's own knows no zoom from before full screen
                return
            super()._handle_message(widget, content, buffers)
            if not self._held:
                self._report()

    def _on_wheel(self, event: Any) -> None:
        """Zoom about the pointer, evenly on screen also along a log axis."""
        ax, factor = event.inaxes, ZOOM_PER_NOTCH ** -np.sign(event.step)
        if ax is None:
            return
        if isinstance(ax, Surface):
            elevation, azimuth, size = ax.camera
            ax.camera = elevation, azimuth, float(np.clip(size / factor, *MAGNIFICATIONS))
        else:
            pointer = np.array([event.x, event.y])
            corners = pointer + factor * (ax.bbox.get_points() - pointer)
            across, up = ax.transData.inverted().transform(corners).T
            ax.set(xlim=across, ylim=up)
        self.draw_idle()

    def _report(self) -> None:
        """Tell the lab what the hand has done, which then outlasts this figure."""
        zoomed = {}
        for i, (backdrop, limits) in self._dressed.items():
            ax = self._axes[i]
            if isinstance(ax, Surface) and ax.camera != self._camera:
                self._camera = ax.camera
                self._session.note_look(camera=ax.camera)
            if (now := limits_of(ax)) != limits:
                zoomed[backdrop.name] = now
                self._dressed[i] = backdrop, now
        if zoomed:
            self._on_zoom(zoomed)


def layout_key(picture: Picture, screen: Screen, surface: bool) -> object:
    """While this stays the same, one `IpymplView` can go on serving."""
    return [panel.backdrop.name for panel in picture.panels], screen, surface
