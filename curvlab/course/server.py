"""Voila, cut down to serve one folder of lessons to a class."""

import asyncio
import contextlib
import logging
import signal
import socket
import tempfile
import threading
import webbrowser
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from tornado.httpserver import HTTPServer
from tornado.web import Application
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration

from curvlab.course import handlers, network
from curvlab.course.kernels import Classroom, WarmPython
from curvlab.course.page import configure_voila

# Of Voila's routes, those that a lesson needs. Its file browser and contents API are left out.
_KEPT_ROUTES = (
    "/api/kernels/",
    "/voila/api/shutdown/",
    "/voila/api/themes/",
    "/voila/files/",
    "/voila/labextensions/",
    "/voila/static/",
    "/voila/templates/",
)


def serve(
    folder: Path,
    listener: socket.socket,
    *,
    token: str,
    seats: int,
    idle_minutes: float,
    open_browser: bool,
) -> None:
    """Serve `folder` until interrupted."""
    config = Config()
    configure_voila(config)
    config.VoilaConfiguration.multi_kernel_manager_class = Classroom
    config.VoilaConfiguration.kernel_spec_manager_class = WarmPython
    config.Classroom.seats = seats
    config.Classroom.idle_seconds = 60 * idle_minutes
    # A restarted kernel would know none of its page's widgets.
    config.KernelRestarter.restart_limit = 0
    # The limits stop a runaway print; a lab's pictures would trip them and be lost.
    config.ZMQChannelsWebsocketConnection.limit_rate = False

    query = f"?{urlencode({'token': token})}" if token else ""
    urls = [address + query for address in network.addresses(listener)]
    with tempfile.TemporaryDirectory(prefix="curvlab-") as connection_dir:
        # Not `initialize`, which would run any voila.py in the current folder.
        voila = Voila(
            config=config,
            root_dir=str(folder),
            token=token,
            connection_dir=connection_dir,
            log_level=logging.WARNING,
        )
        voila._init_asyncio_patch()
        asyncio.run(_run(voila, listener, urls, open_browser))


async def _run(voila: Voila, listener: socket.socket, urls: list[str], open_browser: bool) -> None:
    stop = _stop_on_signal()
    server = HTTPServer(_application(voila, local=network.is_local(listener)))
    server.add_socket(listener)
    try:
        print(f"The lessons are at {' and '.join(urls)}\nPress Ctrl-C to stop.")
        if open_browser:
            threading.Thread(target=webbrowser.open, args=urls[:1], daemon=True).start()
        while not stop.is_set():
            try:
                await voila.kernel_manager.tidy()
            except Exception:
                voila.log.exception("Could not start or stop a kernel.")
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), 0.5)
    finally:
        server.stop()
        await voila.kernel_manager.shutdown_all(now=True)


def _application(voila: Voila, local: bool) -> Application:
    voila.voila_configuration = VoilaConfiguration(parent=voila)
    voila.setup_template_dirs()
    settings = voila.init_settings() | {
        "lessons": Path(voila.root_dir),
        "xsrf_cookies": True,
        # On loopback, refuse other host names: a web site could point its own at this machine.
        "allow_remote_access": not local or bool(voila.token),
        "log_function": lambda handler: None,
    }
    page: dict[str, Any] = {"voila_configuration": voila.voila_configuration}
    lesson = page | {"template_paths": voila.template_paths, "config": voila.config}
    routes = [
        ("/", handlers.Index, page),
        ("/login", handlers.Login),
        ("/voila/render/(.*)", handlers.Lesson, lesson),
        *(route for route in voila.init_handlers() if route[0].startswith(_KEPT_ROUTES)),
    ]
    return Application(
        routes, default_handler_class=handlers.Missing, default_handler_args=page, **settings
    )


def _stop_on_signal() -> asyncio.Event:
    stop = asyncio.Event()
    loop = asyncio.get_running_loop()
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        # nohup ignores SIGHUP, and means it.
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    return stop
