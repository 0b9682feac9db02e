"""JupyterLab on a student's own copy of the lessons."""

import logging
import os
import secrets
import signal
import warnings
from pathlib import Path
from urllib.parse import quote

from jupyter_server.serverapp import ServerApp
from jupyterlab.labapp import LabApp
from traitlets.config import Config

from curvlab.course import lessons, network
from curvlab.course.kernels import ThisPython, encrypt_if_possible
from curvlab.course.page import SHARE, add_to_search_path, configure_voila


def open_jupyterlab(folder: Path, port: int, open_browser: bool) -> None:
    """Run JupyterLab until interrupted."""
    landing = f"/lab/tree/{quote(lessons.notebooks(folder)[0])}"
    config = Config()
    configure_voila(config)
    encrypt_if_possible(config)
    # Defaults in share/labconfig: no offer of news, and widget messages on the main thread.
    add_to_search_path("JUPYTER_CONFIG_PATH", SHARE)
    config.ServerApp.update(
        ip=network.LOOPBACK,
        port=port,
        port_retries=0,
        root_dir=str(folder),
        default_url=landing,
        open_browser=open_browser,
        kernel_spec_manager_class=ThisPython,
        log_level=logging.ERROR,
        # Root is usual in a container, and the server listens on loopback behind a token.
        allow_root=True,
    )
    # By default these three call home: for news, for updates, and to list extensions.
    config.LabApp.update(
        news_url=None,
        check_for_updates_class="jupyterlab.NeverCheckForUpdate",
        extension_manager="readonly",
        default_url=landing,
        log_level=logging.ERROR,
    )
    # A token that Jupyter makes up itself is announced a second time, as a critical message.
    config.IdentityProvider.token = os.environ.get("JUPYTER_TOKEN") or secrets.token_hex(24)
    config.ServerApp.jpserver_extensions = {"jupyterlab": True}
    server = ServerApp.instance(config=config)
    # Voila turns on warnings about Jupyter's own deprecations, which no student can act on.
    with warnings.catch_warnings(record=True):
        server.initialize(argv=[], starter_extension=LabApp.name)
    # Jupyter would ask "are you sure?" at a log level that is not shown.
    signal.signal(signal.SIGINT, lambda *_: server.stop(from_signal=True))

    token = server.identity_provider.token
    url = f"http://{network.LOOPBACK}:{port}{landing}" + (f"?token={token}" if token else "")
    # From inside the loop, so that the address works as soon as it is shown.
    server.io_loop.add_callback(print, f"JupyterLab is at {url}\nPress Ctrl-C to stop.")
    server.start()
