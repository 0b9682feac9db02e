"""How Voila turns a notebook into a lesson page, standalone or inside a Jupyter server.

This module is also the server extension that applies those settings on Binder and JupyterHub.
binder/curvlab.json turns it on.
"""

import os
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.serverapp import ServerApp
from jupyter_server.utils import url_path_join
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from traitlets.config import Config

from curvlab._util.lesson_names import course_of, lesson_name
from curvlab.hosts.server import asset_handlers, template_cache
from curvlab.page import outline, prerendered

SHARE = Path(__file__).parents[1] / "share"
# A kernel is started before its lesson is known. On a hub, it may be one without curvlab.
_BEGIN = """try:
    __import__("importlib").import_module("curvlab.widgets.work.work_session").begin({!r}, {!r})
except ImportError:
    pass"""


def configure_voila(config: Config) -> None:
    # Voila looks for templates on Jupyter's path alone. Extending the path here, instead of
    # installing data files, serves a checkout too, and leaves other uses of Voila as they were.
    add_to_search_path("JUPYTER_PATH", SHARE)
    config.VoilaExporter.markdown_renderer_class = "curvlab.page.prose.ProseRenderer"
    config.VoilaExporter.filters = {"compiled_once": template_cache.compiled_once}
    voila = config.VoilaConfiguration
    voila.template = "curvlab"
    voila.allow_template_override = "NO"
    voila.prelaunch_hook = _prepare_notebook
    voila.page_config_hook = _use_bundled_mathjax
    # The template shows an error's last line, and neither a traceback nor source.
    voila.show_tracebacks = True
    # Binder's image has these, for JupyterLab. A lesson would download them only to see them fail.
    voila.extension_denylist = [
        "@jupyter-notebook/lab-extension",
        "@jupyter-server/resource-usage",
        "jupyter-offlinenotebook",
    ]


def add_to_search_path(variable: str, folder: Path) -> None:
    others = [entry for entry in os.environ.get(variable, "").split(os.pathsep) if entry]
    os.environ[variable] = os.pathsep.join(dict.fromkeys([str(folder), *others]))


def _prepare_notebook(request: JupyterHandler, notebook: NotebookNode, cwd: str) -> NotebookNode:
    # Reading the token sets its cookie, without which a closing tab may not end its kernel.
    _ = request.xsrf_token
    path = Path(request.contents_manager.root_dir, (request.path_args[0] or "").lstrip("/"))
    course, lesson = course_of(path.parent), lesson_name(path.name)
    notebook.metadata["curvlab"] = {
        "name": course,
        "lesson": lesson,
        "title": outline.title_of(notebook, path.stem),
        "edition": asset_handlers.edition(),
        "outputs": prerendered.outputs_of(path),
        "recordings": asset_handlers.recordings_address(path),
        "full": getattr(request, "found_no_seat", False),
        **outline.contents(path.parent, path.name),
    }
    prerendered.prepare(path.parent, [path.name])
    notebook.cells = list(outline.shown_cells(notebook))
    if notebook.metadata.get("kernelspec", {}).get("language", "python") == "python":
        notebook.cells.insert(0, new_code_cell(_BEGIN.format(course, lesson)))
        if outputs := notebook.metadata["curvlab"]["outputs"]:
            outputs.insert(0, [])
    return notebook


def _use_bundled_mathjax(page_config: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Voila's script asks a CDN for MathJax unless both of these are null."""
    return page_config | {"fullMathjaxUrl": None, "mathjaxConfig": None}


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _link_jupyter_server_extension(server: ServerApp) -> None:
    """This comes before any extension loads, Voila included."""
    configure_voila(server.config)


def _load_jupyter_server_extension(server: ServerApp) -> None:
    routes = [
        (url_path_join(server.base_url, route), each) for route, each in asset_handlers.ROUTES
    ]
    server.web_app.add_handlers(".*$", routes)
