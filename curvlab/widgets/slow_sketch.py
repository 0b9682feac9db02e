"""A sketch whose numbers take too long for a page to wait for."""

from collections.abc import Callable, Iterator
from typing import Any

from curvlab.pictures.model import Picture
from curvlab.widgets.sketch import Sketch


class SlowSketch(Sketch):
    """Starts `work` when it is first seen, and is drawn again after each share that it yields.

    `draw` shows as much as is known. `work` may be dropped and begun again, and must then go on
    from where it was.
    """

    _gives_way = False

    def __init__(self, *sketch: Any, work: Callable[[], Iterator[float]]) -> None:
        super().__init__(*sketch)
        self._long_work = work
        self._live.configure(progress=0.02)

    def _whole_picture(self) -> Picture:
        for _ in self._long_work():
            pass
        self._picture = self._draw(self._slider.value)
        return self._picture

    def _draw_ahead(self) -> Iterator[None]:
        for share in self._long_work():
            self._redraw(share)
            yield
        self._redraw(1)
        yield from super()._draw_ahead()

    def _redraw(self, progress: float) -> None:
        self._picture = self._draw(self._slider.value)
        self._show()
        self._live.configure(progress=progress)
