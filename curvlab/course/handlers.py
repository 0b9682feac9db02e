"""The pages of the standalone server."""

from typing import Any
from urllib.parse import quote, urlencode

from jupyter_server.auth.login import LoginFormHandler
from tornado.web import HTTPError, authenticated
from voila.handler import BaseVoilaHandler
from voila.tornado.handler import TornadoVoilaHandler

from curvlab.course import lessons
from curvlab.course.kernels import Classroom


class Index(BaseVoilaHandler):
    @authenticated
    def get(self) -> None:
        first = [*lessons.notebooks(self.settings["lessons"]), lessons.INDEX][0]
        theme = self.get_argument("theme", None)
        query = f"?{urlencode({'theme': theme})}" if theme else ""
        self.redirect(f"{self.base_url}voila/render/{quote(first)}{query}")


class Lesson(TornadoVoilaHandler):
    """Voila's page, for the lessons alone, holding its seat only while somebody waits for it."""

    kernel_id: str | None = None
    abandoned = False

    @authenticated
    async def get(self, path: str) -> None:
        if path not in lessons.notebooks(self.settings["lessons"]):
            if path.endswith(".ipynb") or not path:
                raise HTTPError(404)
            self.redirect_to_file(quote(path))
            return
        try:
            await super().get(path)
        finally:
            if self.kernel_id and not self.abandoned:
                self._classroom.page_sent(self.kernel_id)

    @property
    def kernel_manager(self) -> "Lesson":
        """Voila keeps the kernel's id to itself, so this handler stands in to learn it."""
        return self

    async def start_kernel(self, **request: Any) -> str:
        self.kernel_id = await self._classroom.start_kernel(**request)
        if self.abandoned:
            self._classroom.page_abandoned(self.kernel_id)
        return self.kernel_id

    def get_kernel(self, kernel_id: str) -> Any:
        return self._classroom.get_kernel(kernel_id)

    def on_connection_close(self) -> None:
        self.abandoned = True
        if self.kernel_id:
            self._classroom.page_abandoned(self.kernel_id)

    @property
    def _classroom(self) -> Classroom:
        return self.settings["kernel_manager"]


class Login(LoginFormHandler):
    def get_template(self, name: str) -> Any:
        return self.settings["voila_jinja2_env"].get_template(name)


class Missing(BaseVoilaHandler):
    async def prepare(self) -> None:
        await super().prepare()
        raise HTTPError(404)
