"""Real servers on free loopback ports, each with Jupyter settings of its own.

with voila(folder) as server:
    open_lesson(page, server.lesson("01-x.ipynb"))
"""

import contextlib
import json
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import nbformat
import psutil

ROOT = Path(__file__).resolve().parents[2]
LESSONS = ROOT / "lessons"
CURVLAB = (sys.executable, "-m", "curvlab")
INDEX = "00-start-here.ipynb"
TOKEN = "a-token-for-tests"
BINDER = json.loads((ROOT / "binder/curvlab.json").read_text())
_SCRIPTABLE = {"LabApp": {"expose_app_in_browser": True}}
# The search for language servers runs npm, which writes a log in the home folder.
_NO_NPM = {"LanguageServerManager": {"autodetect": False}}


@dataclass
class Server:
    url: str
    """Ends with a slash."""
    token: str
    process: psutil.Popen
    log_file: Path
    route: str = "voila/render/"

    def lesson(self, name=INDEX, **query):
        """The address of a notebook, with the token if there is one."""
        if self.token:
            query = {"token": self.token, **query}
        pairs = "&".join(f"{key}={quote(value)}" for key, value in query.items())
        return f"{self.url}{self.route}{quote(name)}{'?' * bool(pairs)}{pairs}"

    def log(self):
        return self.log_file.read_text(encoding="utf-8", errors="replace")

    def processes(self):
        """The server and all that it has started."""
        return [self.process, *self.process.children(recursive=True)]

    def interrupt(self):
        """Press Ctrl-C, and return the exit code."""
        if self.process.poll() is None:
            self.process.send_signal(getattr(signal, "CTRL_BREAK_EVENT", signal.SIGINT))
        return self.process.wait(20)


def write_notebook(path, *cells):
    """Save a notebook. A string is a code cell; `markdown` and `code` make the others."""
    notebook = nbformat.v4.new_notebook(
        cells=[code(cell) if isinstance(cell, str) else cell for cell in cells],
        metadata={
            "kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}
        },
    )
    nbformat.write(notebook, path)
    return path


def markdown(source, *tags):
    return nbformat.v4.new_markdown_cell(source, metadata={"tags": list(tags)})


def code(source, *tags):
    return nbformat.v4.new_code_cell(source, metadata={"tags": list(tags)})


def wait_until(condition, seconds, what="the condition"):
    """Poll `condition` until it gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextlib.contextmanager
def voila(lessons=None, *options, command=CURVLAB, env=None):
    """The `curvlab` command, serving the folder `lessons` or by default the course."""
    folder = ["--lessons", lessons] if lessons else []
    env = ({"CURVLAB_CACHE": "off"} if lessons else {}) | (env or {})  # to spare the processor
    with launch([*command, "--port", 0, "--no-browser", *folder, *options], env=env) as server:
        yield server


@contextlib.contextmanager
def jupyterlab(lessons=None, *, subshells=False, folder="copy", config=None, profile=None, port=0):
    """`curvlab lab`, on a copy of `lessons`. `subshells` moves widget messages to threads.

    Jupyter keeps whom it trusts and which tabs were open in the folder `profile`, if given.
    """
    files = {
        "config/jupyter_server_config.json": _SCRIPTABLE | _NO_NPM | (config or {}),
        "settings/@jupyterlab/apputils-extension/kernels-settings.jupyterlab-settings": {
            "commsOverSubshells": "perCommTarget" if subshells else "disabled"
        },
    }
    source = ["--lessons", lessons] if lessons else []
    arguments = [*CURVLAB, "lab", folder, "--port", port, "--no-browser", *source]
    lasting = {"JUPYTER_DATA_DIR": "data", "JUPYTERLAB_WORKSPACES_DIR": "workspaces"}
    env = {name: str(profile / inside) for name, inside in lasting.items()} if profile else {}
    with launch(arguments, files=files, env=env) as server:
        server.route = "lab/tree/"
        yield server


@contextlib.contextmanager
def voila_extension(root, prefix="/user/student/", *, python=sys.executable, enable=True):
    """Voila inside a Jupyter server under a URL prefix, as Binder and JupyterHub run it."""
    settings = {
        "ip": "127.0.0.1",
        "port": free_port(),
        "base_url": prefix,
        "root_dir": str(root),
        "open_browser": False,
        "allow_root": True,
        "jpserver_extensions": BINDER["ServerApp"]["jpserver_extensions"] if enable else {},
    }
    # JupyterLab is there too, and would ask for news and updates.
    lab = _SCRIPTABLE["LabApp"] | {
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    }
    files = {"config/jupyter_server_config.json": {"ServerApp": settings, "LabApp": lab} | _NO_NPM}
    arguments = [python, "-m", "jupyter_server"]
    env = {"JUPYTER_TOKEN": TOKEN}
    with launch(arguments, files=files, env=env, prefix=prefix, ready="is running at") as server:
        server.token = TOKEN
        yield server


@contextlib.contextmanager
def launch(arguments, *, files=None, env=None, prefix="/", ready="Ctrl-C"):
    """Run a server in an empty folder, from when it prints `ready` and an address."""
    with tempfile.TemporaryDirectory(prefix="curvlab-test-", ignore_cleanup_errors=True) as name:
        home = Path(name)
        for path, content in (files or {}).items():
            (home / path).parent.mkdir(parents=True, exist_ok=True)
            (home / path).write_text(json.dumps(content))
        log_file = home / "server.log"
        with log_file.open("wb") as log:
            process = psutil.Popen(
                list(map(str, arguments)),
                cwd=home,
                env=isolated_environment(home) | (env or {}),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        server = Server("", "", process, log_file)
        try:
            address = wait_until(lambda: _announced(server, ready), 90, "the server to start")
            server.url, server.token = address[1] + prefix, address[2] or ""
            yield server
        finally:
            _stop(server)


def isolated_environment(home):
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
        "CURVLAB_CACHE": "cache",
    }
    # A server must limit its kernels' threads by itself.
    inherited = {k: v for k, v in os.environ.items() if not re.match("JUPYTER|.*_THREADS$", k)}
    return inherited | {key: str(home / folder) for key, folder in folders.items()}


def _announced(server, ready):
    if server.process.poll() is not None:
        raise RuntimeError(f"The server stopped:\n{server.log()}")
    log = server.log()
    return ready in log and re.search(r"(http://[\w.\[\]:]+:\d+)/[^\s?]*(?:\?token=(\S+))?", log)


def _stop(server):
    if server.process.poll() is not None:
        return
    family = server.processes()
    server.process.terminate()
    with contextlib.suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
        server.process.wait(10)
    for process in family:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
