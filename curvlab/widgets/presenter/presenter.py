"""The lab alone and large, stepping through named scenes."""

import html
import reprlib
from collections.abc import Iterable
from typing import Any

import anywidget
import traitlets

from curvlab._util import checks
from curvlab.experiments.looks import Look, take_looks
from curvlab.experiments.settings import Settings
from curvlab.objectives.power import power
from curvlab.pictures.model import Picture
from curvlab.widgets import assets
from curvlab.widgets.callback_guard import LOCK, guarded
from curvlab.widgets.figure_base import FigureBase
from curvlab.widgets.lab.lab import Lab


class Scene:
    """A title, a sentence for the audience, and settings of the lab.

    A scene starts from the defaults of `phi`. Without one it keeps the previous scene's.
    """

    def __init__(self, title: str, note: str = "", **settings: Any) -> None:
        for name, text in (("title", title), ("note", note)):
            if not isinstance(text, str):
                raise TypeError(f"{name} must be text, not {reprlib.repr(text)}.")
        self.title, self.note, self.settings = title, note, settings

    def __repr__(self) -> str:
        return f"<Scene: {self.title}>"


class _Caption(anywidget.AnyWidget):
    _esm = assets.script("presenter/presenter.js")
    _css = assets.styles("presenter/presenter.css")

    scenes: Any = traitlets.List().tag(sync=True)
    scene = traitlets.Int(0).tag(sync=True)

    def recorded_markup(self) -> str:
        """What stands in for it until Python is ready."""
        title, note = map(html.escape, self.scenes[self.scene])
        count = f'<button class="curvlab-button">‹</button>{self.scene + 1} / {len(self.scenes)}'
        count += '<button class="curvlab-button">›</button>'
        words = f"<div><h2>{title}</h2><p>{note}</p></div>"
        return f'<div class="curvlab-caption">{words}<div inert>{count}</div></div>'


class Presenter(FigureBase):
    """A clicker, the page keys or the arrow keys change scene. P plays, F fills the screen."""

    _role = "presenter"

    scene = traitlets.Any()

    def __init__(
        self,
        scenes: Iterable[Scene],
        controls: Iterable[str] | str = ("h", "p", "eps", "lam", "parameters"),
    ) -> None:
        listed = list(scenes) if isinstance(scenes, Iterable) else []
        if not listed or not all(isinstance(scene, Scene) for scene in listed):
            raise TypeError("scenes must be a list of one or more cl.Scene.")
        with LOCK:
            self._staged = _stage(listed)
            super().__init__()
            self.lab = Lab(self._staged[0][0].phi, controls=controls)
            self._caption = _Caption(scenes=[[scene.title, scene.note] for scene in listed])
            self._caption.observe(self._on_key, "scene")
            self.children = [self._caption, self.lab]
            self.scene = 0

    def _whole_picture(self, finest: bool = False) -> Picture:
        return self.lab._whole_picture()

    def _look(self) -> Look:
        return self.lab._look()

    def _first_slider(self) -> tuple[str, dict[int, Picture]] | None:
        return self.lab._first_slider()

    def __repr__(self) -> str:
        return f"<Presenter: {len(self._staged)} scenes>"

    @traitlets.validate("scene")
    def _check_scene(self, proposal: Any) -> int:
        return checks.count("scene", proposal.value, most=len(self._staged) - 1)

    @traitlets.observe("scene")
    def _show_scene(self, change: Any) -> None:
        with LOCK:
            session = self.lab._session
            session.initial, session.first_look = self._staged[change.new]
            session.load()
            self._caption.scene = change.new

    def _on_key(self, change: Any) -> None:
        with guarded(self.lab._session.show_error):
            self.scene = change.new


def _stage(scenes: list[Scene]) -> list[tuple[Settings, Look]]:
    """Every scene is checked now, not in front of the class."""
    staged, phi = [], power()
    for scene in scenes:
        changes = dict(scene.settings)
        try:
            looks = take_looks(changes)
            settings = Settings.of(changes.pop("phi", phi), **changes)
            staged.append((settings, Look().changed(settings, **looks)))
        except (ValueError, TypeError) as problem:
            raise type(problem)(f"Scene {scene.title!r}: {problem}") from None
        phi = settings.phi
    return staged
