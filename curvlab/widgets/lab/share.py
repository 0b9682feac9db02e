"""Sharing a lab: links, code and files, handed to the browser as messages.

Voila serves no files that a kernel writes, so downloads travel this way too.
"""

import os
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import anywidget

from curvlab._util import checks
from curvlab.experiments.links import as_link, as_python, read_link
from curvlab.experiments.looks import Look
from curvlab.experiments.registry import STEP_SETTINGS, TUNINGS
from curvlab.experiments.settings import Settings
from curvlab.experiments.step_rules import active
from curvlab.experiments.table import as_csv
from curvlab.notation.printing import typeset_numbers
from curvlab.pictures.framing import held_crop
from curvlab.pictures.lab import captioned, picture_of
from curvlab.plots import has_matplotlib, require_matplotlib
from curvlab.widgets import assets
from curvlab.widgets.background_task import BackgroundTask
from curvlab.widgets.callback_guard import guarded
from curvlab.widgets.lab.control_labels import with_labels
from curvlab.widgets.lab.link_address import PLAYGROUND, link_from
from curvlab.widgets.lab.session import Session

FILE_TYPES = {
    "png": "image/png",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
    "gif": "image/gif",
    "csv": "text/csv",
}


class Share(anywidget.AnyWidget):
    """The buttons at the foot of a lab's menu."""

    _esm = assets.script("lab/share.js")

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._work = session, BackgroundTask(session.show_error)
        self.on_msg(self._receive)

    def _receive(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        session = self._session
        with guarded(session.show_error), session.busy():
            kind = checks.choice("kind", message["kind"], ["link", "open", "python", *FILE_TYPES])
            reply = {"kind": kind, "view": message["view"]}
            if kind in FILE_TYPES:
                self._work.run(self._send_file(reply))
                return
            try:
                if kind == "open":
                    session.load(**vars(Look()) | read_link(message["link"]))
                elif kind == "link":
                    page, beside = message.get("page", ""), os.path.exists(PLAYGROUND)
                    fragment = as_link(session.settings, **_shown(session))
                    reply |= link_from(page, fragment, os.environ, beside)._asdict()
                else:
                    reply["text"] = as_python(session.settings, **_shown(session))
                self.send(reply)
            except ValueError as problem:
                self.send(reply | {"problem": with_labels(problem, session.settings)})

    def _send_file(self, reply: dict[str, Any]) -> Iterator[None]:
        session, kind = self._session, reply["kind"]
        yield from session.computing()
        facts = {"type": FILE_TYPES[kind], "name": f"{file_name(session.settings)}.{kind}"}
        if kind == "png" and not has_matplotlib():  # the browser copies what it has drawn
            caption = captioned(picture_of(session.outcome), session.settings).caption
            return self.send(reply | facts | {"caption": typeset_numbers(caption)})
        try:
            with session.busy():
                self.send(reply | facts, [_file(session, kind)])
        except ImportError as missing:
            self.send(reply | {"problem": str(missing)})


def open_link(session: Session, link: str) -> None:
    """Take the settings from the link that the page was loaded with."""
    try:
        # The lab's own rules are Python, which no link carries: they stay, switched off.
        with session.busy():
            session.load(**read_link(link))
    except ValueError as problem:
        session.load()
        session.problem.say(
            f"{with_labels(problem, session.settings)} These are the default settings."
        )


def _shown(session: Session) -> dict[str, Any]:
    """What the picture has beyond its settings, where that is not the usual."""
    usual = vars(Look()) | {"crop": None}
    present = vars(session.look) | {"crop": held_crop(session.settings)}
    return {name: value for name, value in present.items() if value != usual[name]}


def file_name(settings: Settings) -> str:
    """The function, the settings that act and the start, in characters that any system allows."""
    names = (*STEP_SETTINGS, *TUNINGS)
    acting = {name: getattr(settings, name) for name in names if name in active(settings)}
    words = [unicodedata.normalize("NFKD", settings.phi.name).lower()[:40]]
    words += [f"{name}{value:g}" for name, value in (settings.parameters | acting).items()]
    words += ["from", *(f"{x:.3g}" for x in settings.x0[:4])]
    return re.sub(r"[^\w.-]+", "_", " ".join(words), flags=re.ASCII).strip("_.-")[:120]


def _file(session: Session, kind: str) -> bytes:
    if kind == "csv":
        return as_csv(session.outcome).encode("utf-8-sig")  # the mark tells Excel the encoding
    require_matplotlib(f"A figure as {kind.upper()}")
    from curvlab.plots.files import as_gif, as_image

    picture = captioned(picture_of(session.outcome), session.settings)
    return as_gif(picture, session.look) if kind == "gif" else as_image(picture, kind, session.look)
