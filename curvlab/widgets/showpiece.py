"""What labs and maps share: a still picture for saved notebooks, and a tidy end."""

import base64
import io
import os
from collections.abc import Sequence
from typing import Any

import ipywidgets as w
from matplotlib.figure import Figure

from curvlab.widgets.guard import LOCK
from curvlab.widgets.lifetime import close_on_rerun, close_tree


class Showpiece(w.VBox):
    """A box of widgets that can also be drawn as a figure."""

    children: Sequence[w.Widget]

    def __init__(self, css_class: str) -> None:
        super().__init__()
        self.add_class("curvlab").add_class("curvlab-wide").add_class(css_class)
        close_on_rerun(self)

    def figure(self) -> Figure:
        """A plain matplotlib figure of what is on screen."""
        raise NotImplementedError

    def close(self) -> None:
        """Close the widgets inside too."""
        if self.comm is not None:
            for part in (*self.children, self.layout):
                close_tree(part)
            super().close()
            self.children = ()

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        bundle = super()._repr_mimebundle_(**kwargs)
        if "VOILA_KERNEL_ID" not in os.environ:  # Voila saves nothing, so it needs no still
            png = io.BytesIO()
            with LOCK:
                figure = self.figure()
                figure.savefig(png, format="png", dpi="figure", facecolor=figure.get_facecolor())
                figure.clear()
            bundle["image/png"] = base64.b64encode(png.getvalue()).decode()
        return bundle
