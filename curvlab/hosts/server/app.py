"""Voila, cut down to serve one folder of lessons to a class."""

import asyncio
import logging
import mimetypes
import os
import re
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

from jupyter_server.auth.login import LoginFormHandler
from nbconvert.filters.ansi import strip_ansi
from tornado.httpserver import HTTPServer
from tornado.web import Application, RedirectHandler
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration

from curvlab.hosts import network, warn
from curvlab.hosts.kernel_manager import encrypt_if_possible
from curvlab.hosts.private_api import use_selector_loops
from curvlab.hosts.server import contents_manager, page_handlers, reverse_proxy, windows_event_loop
from curvlab.hosts.server.asset_handlers import ROUTES
from curvlab.hosts.server.extension import configure_voila
from curvlab.hosts.server.kernel_pool import KernelPool, WarmPython
from curvlab.page import notebooks, prerendered
from curvlab.widgets.lab.link_address import CLASS_ADDRESS

# Of Voila's routes, those that a lesson needs. Its file browser and contents API are left out.
_KEPT_ROUTES = (
    "/api/kernels/",
    "/voila/api/shutdown/",
    "/voila/api/themes/",
    "/voila/labextensions/",
    "/voila/static/",
    "/voila/templates/",
)
# Windows' registry may give these any type, and a browser runs no script that is called text.
_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".svg": "image/svg+xml",
    ".webp": "image/webp",
}


def serve(
    folder: Path,
    listener: socket.socket,
    *,
    base: network.BaseUrl,
    token: str,
    seats: int,
    idle_minutes: float,
    open_browser: bool,
) -> None:
    """Serve `folder` until interrupted."""
    config = Config()
    configure_voila(config)
    encrypt_if_possible(config)
    config.VoilaConfiguration.http_keep_alive_timeout = 2
    config.VoilaExecutor.on_cell_error = _show_traceback
    config.VoilaConfiguration.multi_kernel_manager_class = KernelPool
    config.VoilaConfiguration.kernel_spec_manager_class = WarmPython
    config.KernelPool.seats = seats
    config.KernelPool.idle_seconds = 60 * idle_minutes
    # A restarted kernel would know none of its page's widgets.
    config.KernelManager.autorestart = False
    # The limits stop a runaway print; a lab's pictures would trip them and be lost.
    config.ZMQChannelsWebsocketConnection.limit_rate = False
    logging.getLogger("tornado").setLevel(logging.ERROR)

    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)
    for fault in contents_manager.faults(folder):
        warn(fault)

    addresses = network.addresses(listener, base)
    # A link that is copied on this machine must name it as the others know it.
    os.environ[CLASS_ADDRESS] = addresses[1] if addresses[1:] else addresses[0]
    query = f"?{urlencode({'token': token})}" if token else ""
    urls = [address + query for address in addresses]
    with tempfile.TemporaryDirectory(prefix="curvlab-") as connection_dir:
        # A TCP port chosen for a kernel can be taken before the kernel binds it, most of all in a
        # rush. A socket file cannot, but its whole path must fit in about 100 bytes.
        if sys.platform == "linux" and len(os.fsencode(connection_dir)) <= 50:
            config.KernelManager.transport = "ipc"
        # Not `initialize`, which would run any voila.py in the current folder.
        voila = Voila(
            config=config,
            root_dir=str(folder),
            base_url=base.path,
            server_url="/",
            token=token,
            connection_dir=connection_dir,
            log_level=logging.ERROR,
        )
        use_selector_loops(voila)
        with asyncio.Runner(loop_factory=windows_event_loop.new_loop) as runner:
            runner.run(_run(voila, listener, base, urls, open_browser))


async def _run(
    voila: Voila,
    listener: socket.socket,
    base: network.BaseUrl,
    urls: list[str],
    open_browser: bool,
) -> None:
    stop = _stop_on_signal()
    # A proxy's X-Forwarded-Proto keeps the login cookie to HTTPS.
    server = HTTPServer(_application(voila, base, network.is_local(listener)), xheaders=True)
    server.add_socket(listener)
    maintenance = asyncio.create_task(voila.kernel_manager.maintain())
    try:
        print(f"The lessons are at {' and '.join(urls)}\nPress Ctrl-C to stop.")
        if open_browser:
            threading.Thread(target=webbrowser.open, args=urls[:1], daemon=True).start()
        prerendered.prepare(folder := Path(voila.root_dir), notebooks.in_folder(folder))
        await stop.wait()
    finally:
        server.stop()
        maintenance.cancel()
        await voila.kernel_manager.close()
        await _cancel_other_tasks()


async def _cancel_other_tasks() -> None:
    """asyncio.run cancels each only once, which a websocket that is just opening outlives."""
    # Work that is cut short here is no fault to report.
    asyncio.get_running_loop().set_exception_handler(lambda *_: None)
    while others := asyncio.all_tasks() - {asyncio.current_task()}:
        for task in others:
            task.cancel()
        await asyncio.wait(others, timeout=0.2)


def _application(voila: Voila, base: network.BaseUrl, local: bool) -> Application:
    voila.voila_configuration = VoilaConfiguration(parent=voila)
    voila.setup_template_dirs()
    settings = voila.init_settings() | {
        "lessons": Path(voila.root_dir),
        "contents_manager": contents_manager.Contents(Path(voila.root_dir)),
        "xsrf_cookies": True,
        "xsrf_cookie_kwargs": {"path": base.path},
        # On loopback, refuse other host names: a web site could point its own at this machine.
        "allow_remote_access": not local or bool(voila.token),
        "local_hostnames": ["localhost", urlsplit(base.origin).hostname],
        "allow_origin": base.origin,
        # Or nginx would hold a page back until all its cells have run.
        "headers": {"X-Accel-Buffering": "no"},
        "log_function": reverse_proxy.explain_refusal,
    }
    # Jupyter's own login and error pages give way to the course's.
    settings["jinja2_env"] = settings["voila_jinja2_env"]
    page: dict[str, Any] = {"voila_configuration": voila.voila_configuration}
    lesson = page | {"template_paths": voila.template_paths, "config": voila.config}
    routes: list[Any] = [
        ("/", page_handlers.Index, page),
        *((f"/{route}", handler) for route, handler in ROUTES),
        ("/login", LoginFormHandler),
        ("/voila/render/(.*)", page_handlers.Lesson, lesson),
        ("/voila/files/(.*)", page_handlers.Attachment, {"path": voila.root_dir}),
        (r"/api/kernels/(?P<kernel_id>[\w-]+)/channels", page_handlers.Channels),
        *(route for route in voila.init_handlers() if route[0].startswith(_KEPT_ROUTES)),
    ]
    if prefix := re.escape(base.path.rstrip("/")):
        routes = [(prefix + pattern, *rest) for pattern, *rest in routes]
        routes.append((prefix, RedirectHandler, {"url": base.path, "permanent": False}))
    return reverse_proxy.PrefixedApplication(
        routes, default_handler_class=page_handlers.Missing, default_handler_args=page, **settings
    )


def _show_traceback(execute_reply: dict[str, Any], **_: Any) -> None:
    lines = execute_reply["content"].get("traceback", [])
    print("A lesson's cell failed:", *map(strip_ansi, lines), sep="\n", file=sys.stderr)


def _stop_on_signal() -> asyncio.Event:
    stop = asyncio.Event()
    loop = asyncio.get_running_loop()
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        # Under nohup, SIGHUP must stay ignored.
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    return stop
