"""The server extension that gives JupyterLab its script for lessons, and tells that what to run.

Outside the folder that `curvlab lab` manages, the script runs nothing.
"""

import os
from functools import partial
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import APIHandler, JupyterHandler
from jupyter_server.serverapp import ServerApp
from jupyter_server.utils import url_path_join
from tornado import web

from curvlab._util.lesson_names import COURSE_VARIABLE, lesson_name
from curvlab.hosts.study import cells_to_run, lesson_versions, trust
from curvlab.hosts.study.lesson_versions import Edition
from curvlab.widgets import assets

MANAGED = "curvlab_folder"  # among the web application's settings
_NAME = "curvlab-study"
_HERE = "../hosts/study/browser"


class Asset(JupyterHandler):
    """What a bundler would make of the plugin and its styles, were there one."""

    @web.authenticated
    def get(self, name: str) -> None:
        if name == "script.js":
            kind, text = "javascript", assets.classic_script(f"{_HERE}/plugin.js")
        else:
            kind, text = "css", assets.styles(f"{_HERE}/study.css")
        self.set_header("Content-Type", f"text/{kind}; charset=utf-8")
        self.set_header("Cache-Control", "no-cache")
        self.write(text)


class Plan(APIHandler):
    """Takes a notebook's path and its cells as they are on screen, and gives each cell's part."""

    @web.authenticated
    def post(self) -> None:
        body: Any = self.get_json_body()
        folder: Path | None = self.settings.get(MANAGED)
        record = lesson_versions.read_record(folder) if folder else {}
        try:
            name, cells = body["path"], body["cells"]
            if folder is None or name not in record:
                self.finish({"trusted": False, "parts": None, "managed": folder is not None})
                return
            editions = record[name], lesson_versions.released().get(name, Edition())
            handed_out = {cell for edition in editions for cell in edition.cells or ()}
            parts = list(cells_to_run.parts(cells, handed_out, partial(_is_students, folder, name)))
            reply = {
                "trusted": trust.is_trusted(folder / name, self.contents_manager.notary),
                "parts": parts,
                "managed": True,
                "needed": cells_to_run.needed(cells, parts),
                "solved": _solved(folder, name) if "yours" in parts else [],
            }
            self.finish(reply)
        except (KeyError, TypeError, AttributeError):
            raise web.HTTPError(400, "Send a notebook's path and its cells.") from None


def _solved(folder: Path, notebook: str) -> list[str]:
    """The keys of that lesson's exercises that have had a right answer."""
    from curvlab.work.file_store import FileStore  # it brings sympy, which would slow the start

    try:
        record = FileStore(folder, os.environ[COURSE_VARIABLE]).read()
    except (OSError, ValueError):  # the kernel tells the student
        return []
    answers = (e for e in record if e.kind == "answer" and e.value["right"])
    return [entry.item for entry in answers if entry.lesson == lesson_name(Path(notebook).name)]


def _is_students(folder: Path, notebook: str, module: str) -> bool:
    """Whether the kernel would find this module beside the notebook, and not as handed out."""
    beside = (folder / notebook).parent
    record = lesson_versions.read_record(folder)
    for path in [beside / f"{module}.py", *(beside / module).glob("**/*.py")]:
        name = path.relative_to(folder).as_posix()
        if path.is_file() and Edition.of(name, path.read_bytes()) != record.get(name):
            return True
    return False


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    home = url_path_join(server.base_url, _NAME)
    routes = [(rf"{home}/(script\.js|styles\.css)", Asset), (f"{home}/plan", Plan)]
    server.web_app.add_handlers(".*$", routes)
    earlier = server.web_app.settings.get("page_config_hook")  # JupyterHub has one

    def add_plugin(handler: JupyterHandler, config: dict[str, Any]) -> dict[str, Any]:
        config = earlier(handler, config) if earlier else config
        # JupyterLab looks under lab/extensions/NAME/, whose files it lets the browser cache.
        plugin = {"name": _NAME, "load": f"../../../{_NAME}/script.js", "extension": "./plugin"}
        others = [each for each in config["federated_extensions"] if each["name"] != _NAME]
        return config | {"federated_extensions": [*others, plugin]}

    server.web_app.settings["page_config_hook"] = add_plugin
