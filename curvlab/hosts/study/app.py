"""JupyterLab on a student's own copy of the lessons."""

import os
import secrets
import signal
import warnings
from pathlib import Path
from urllib.parse import quote

from jupyter_client.kernelspec import KernelSpec
from jupyter_server.serverapp import ServerApp
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from jupyterlab.labapp import LabApp
from traitlets.config import Config

from curvlab._util.lesson_names import COURSE_VARIABLE, FOLDER_VARIABLE, course_of
from curvlab.hosts import kernel_manager, network
from curvlab.hosts.kernel_manager import ThisPython, encrypt_if_possible
from curvlab.hosts.server.extension import SHARE, add_to_search_path
from curvlab.hosts.study import copy_lessons, extension, trust
from curvlab.page import notebooks

_SOURCE_VARIABLE = "CURVLAB_LESSONS"
# Last on the path, so that an author's random.py hides nothing. Subfolders may have modules too.
_FIND_MODULES = (
    "(lambda os, sys: sys.path.extend("
    f"os.path.normpath(os.path.join(os.environ[{_SOURCE_VARIABLE!r}], inside))"
    f" for inside in [os.path.relpath(os.getcwd(), os.environ[{FOLDER_VARIABLE!r}]), '']"
    "))(__import__('os'), __import__('sys'))"
)


class StudentsPython(ThisPython):
    """Imports the author's modules from where they are, since they are not copied."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        spec = super().get_kernel_spec(kernel_name)
        spec.argv = [*spec.argv, f"--IPKernelApp.code_to_run={_FIND_MODULES}"]
        return spec


class StudentsFiles(AsyncLargeFileManager):
    """Settings under this name win over a user's settings for any of its base classes."""


def study(source: Path, folder: Path, port: int, open_browser: bool) -> None:
    """Bring `folder` up to date from `source`, and run JupyterLab there until interrupted."""
    print(copy_lessons.copy(source, folder))
    landing = f"/lab/tree/{quote(notebooks.in_folder(folder)[0])}"
    folder = folder.resolve()
    os.environ[FOLDER_VARIABLE] = str(folder)
    os.environ[COURSE_VARIABLE] = course_of(source)
    os.environ[_SOURCE_VARIABLE] = str(source)
    config = Config()
    encrypt_if_possible(config)
    # Defaults in share/labconfig: no news, widget messages on the main thread, every cell drawn.
    add_to_search_path("JUPYTER_CONFIG_PATH", SHARE)
    config.ServerApp.jpserver_extensions = dict.fromkeys(
        ["jupyterlab", "curvlab.hosts.server.extension", extension.__name__], True
    )
    # A token that Jupyter makes up itself is announced a second time, as a critical message.
    token = secrets.token_hex(24)
    # As a command line, these win over the user's own Jupyter configuration.
    arguments = [
        f"--ServerApp.ip={network.LOOPBACK}",
        f"--ServerApp.port={port}",
        "--ServerApp.port_retries=0",
        "--ServerApp.base_url=/",
        f"--ServerApp.root_dir={folder}",
        f"--ServerApp.preferred_dir={folder}",
        f"--ServerApp.contents_manager_class={__name__}.StudentsFiles",
        f"--StudentsFiles.root_dir={folder}",
        "--StudentsFiles.preferred_dir=/",
        f"--AsyncMappingKernelManager.root_dir={folder}",
        f"--AsyncMappingKernelManager.kernel_manager_class={kernel_manager.__name__}.KernelManager",
        f"--ServerApp.default_url={landing}",
        f"--ServerApp.open_browser={open_browser}",
        f"--ServerApp.kernel_spec_manager_class={__name__}.StudentsPython",
        "--ServerApp.log_level=ERROR",
        f"--IdentityProvider.token={token}",
        # Root is usual in a container, and the server listens on loopback behind a token.
        "--ServerApp.allow_root=True",
        f"--LabApp.default_url={landing}",
        "--LabApp.log_level=ERROR",
        # By default these three use the internet: for news, for updates, and to list extensions.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    server = ServerApp.instance(config=config)
    # Voila turns on warnings about Jupyter's own deprecations, which no student can act on.
    with warnings.catch_warnings(record=True):
        server.initialize(argv=arguments, starter_extension=LabApp.name)
    server.web_app.settings[extension.MANAGED] = folder
    # The check for a rebuild would call Node.
    server.web_app.settings["page_config_data"]["buildCheck"] = False
    trust.sign_copies(source, folder, server.contents_manager.notary)
    # Jupyter would ask "are you sure?" at a log level that is not shown.
    signal.signal(signal.SIGINT, lambda *_: server.stop(from_signal=True))

    url = f"http://{network.LOOPBACK}:{port}{landing}?token={token}"
    # From inside the loop, so that the address works as soon as it is shown.
    server.io_loop.add_callback(print, f"JupyterLab is at {url}\nPress Ctrl-C to stop.")
    server.start()
