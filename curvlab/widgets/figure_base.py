"""What labs and maps share: a still picture for saved notebooks, and a tidy end."""

import base64
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import ipywidgets as w

from curvlab.experiments.looks import Look
from curvlab.pictures.model import Picture
from curvlab.plots import has_matplotlib, require_matplotlib
from curvlab.widgets.callback_guard import LOCK
from curvlab.widgets.closing import close_on_rerun, close_tree
from curvlab.widgets.output_metadata import is_served, placing
from curvlab.widgets.work.figure_state import SavedState

if TYPE_CHECKING:
    from curvlab.plots.sheet import Sheet


class FigureBase(w.VBox):
    """A box of widgets that can also be drawn as a figure."""

    children: Sequence[w.Widget]
    _role: ClassVar[str]
    _tab: ClassVar[str] = "Figure"  # its name where it shares the stage
    _tall = False  # it has so many controls that a phone gives it most of the screen
    _kept: SavedState | None = None

    def __init__(self, lab: Any = None) -> None:
        super().__init__()
        self._of_lab = lab
        self.add_class("curvlab").add_class(f"curvlab-{self._role}")
        close_on_rerun(self)

    def figure(self) -> "Sheet":
        """A plain matplotlib figure of what is on screen."""
        require_matplotlib("A still figure")
        from curvlab.plots.still import still

        with LOCK:
            return still(self._whole_picture(), self._look())

    def _whole_picture(self, finest: bool = False) -> Picture:
        """With nothing left to compute later. Unless `finest`, a map may be a little coarse."""
        raise NotImplementedError

    def _look(self) -> Look:
        return Look()

    def _first_slider(self) -> tuple[str, dict[int, Picture]] | None:
        """For a recording: the name of the first slider, and the picture at each of its stops."""
        return None

    def _keep(self) -> SavedState | None:
        """Begin to keep what the student changes."""
        return None

    def close(self) -> None:
        """Close the widgets inside too."""
        if self._kept:
            self._kept.close()
        if self.comm is not None:
            for part in (*self.children, self.layout):
                close_tree(part)
            super().close()
            self.children = ()

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        with LOCK:
            piece = self._of_lab or self
            piece._kept = piece._kept or piece._keep()  # only what is shown is a student's to move
        bundle = super()._repr_mimebundle_(**kwargs)
        if not is_served() and has_matplotlib():
            with LOCK:
                figure = self.figure()
                bundle["image/png"] = base64.b64encode(figure._repr_png_()).decode()
                figure.clear()
        more = {"tall": ""} if self._tall else {}
        return bundle | placing(self._role, self._of_lab or self, self._tab, **more)
