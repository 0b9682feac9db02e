"""The pages of the standalone server."""

import asyncio
from types import SimpleNamespace
from typing import Any
from urllib.parse import quote, urlencode

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado.web import HTTPError, StaticFileHandler, authenticated
from voila.handler import BaseVoilaHandler
from voila.tornado.handler import TornadoVoilaHandler

from curvlab.hosts import lesson_folder
from curvlab.hosts.server import linked_files
from curvlab.hosts.server.kernel_pool import FIRST_CONNECTION, RECONNECTION, ClassIsFull, KernelPool
from curvlab.page import notebooks


class Index(BaseVoilaHandler):
    @authenticated
    def get(self) -> None:
        first = [*notebooks.in_folder(self.settings["lessons"]), notebooks.INDEX][0]
        theme = self.get_argument("theme", None)
        query = f"?{urlencode({'theme': theme})}" if theme else ""
        self.redirect(f"{self.base_url}voila/render/{quote(first)}{query}")


class Lesson(TornadoVoilaHandler):
    """Voila's page, for the lessons alone, holding its seat only while somebody waits for it."""

    kernel_id = ""
    abandoned = found_no_seat = False

    @authenticated
    async def get(self, path: str) -> None:
        if not lesson_folder.locate(self.settings["lessons"], path):
            if path.lower().endswith(".ipynb") or not path:
                raise HTTPError(404)
            self.redirect_to_file(quote(path))
            return
        try:
            self.kernel_id = self._pool.take_seat()
        except ClassIsFull as refusal:  # the lesson can still be read
            self.found_no_seat = True
            self.set_status(refusal.status_code)
        try:
            async for html in self.get_generator(path):
                # If a kernel dies as it starts, Voila sends heartbeats for ever.
                if "voila_heartbeat()" in html and not self._pool.is_seated(self.kernel_id):
                    break
                self.write(html)
                if "</script>" in html:  # the template pauses nowhere else, and a flush is slow
                    self.flush()
        except asyncio.CancelledError:
            pass  # The server is stopping.
        except Exception:
            self.abandoned = True  # no page will come for this seat
            await self._pool.shutdown_kernel(self.kernel_id)
            raise
        finally:
            if not self.abandoned:
                self._pool.hold_seat(self.kernel_id, FIRST_CONNECTION)

    @property
    def kernel_manager(self) -> Any:
        """A stand-in, which gives Voila the seat's kernel."""
        started = (lambda _: None) if self.found_no_seat else self._pool.started
        return SimpleNamespace(start_kernel=lambda **_: self.kernel_id, get_kernel=started)

    def on_connection_close(self) -> None:
        self.abandoned = True
        self._pool.hold_seat(self.kernel_id, RECONNECTION)

    @property
    def _pool(self) -> KernelPool:
        return self.settings["kernel_manager"]


class Channels(KernelWebsocketHandler):
    """Voila's own hangs the server when a picture goes to a client on the older protocol."""

    async def open(self, kernel_id: str) -> None:
        self.set_nodelay(True)  # or a picture waits for the small message before it to be answered
        await super().open(kernel_id)

    def on_message(self, ws_message: str | bytes) -> None:
        self.settings["kernel_manager"].touch(self.kernel_id)
        super().on_message(ws_message)


class Attachment(JupyterHandler, StaticFileHandler):
    """A picture beside the lessons, or a file that one of them links to."""

    @authenticated
    async def get(self, path: str, include_body: bool = True) -> None:  # type: ignore[override]
        name = linked_files.tidy(path)
        if not linked_files.is_given_out(self.settings["lessons"], name):
            raise HTTPError(404)
        await super().get(name, include_body)

    def compute_etag(self) -> None:
        """Tornado would remember it after the author has replaced the file."""

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "no-cache")


class Missing(BaseVoilaHandler):
    async def prepare(self) -> None:
        await super().prepare()
        raise HTTPError(404)
