"""A notebook as the HTML of a static page, and as the cells that the browser is to run."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import jinja2
from nbconvert.filters.ansi import strip_ansi
from nbconvert.filters.markdown_mistune import MarkdownWithMath
from nbformat import NotebookNode

from curvlab._util.lesson_names import course_of, lesson_name
from curvlab.page import notebooks, outline
from curvlab.page.prerendered import Outputs
from curvlab.page.prose import ProseRenderer
from curvlab.questions.keys import digest_key
from curvlab.widgets.output_metadata import WIDGET

_HERE = Path(__file__).parent
_LINK_TO_NOTEBOOK = re.compile(r"""(?<=href=["'])(?:\./)?([^"'/:#?<>]+)\.(?i:ipynb)(?=[#?"'])""")
_CHECK = re.compile(r"""\bcheck\(\s*(?:["']([^"']{1,100})["'])?""")


@dataclass
class Page:
    """`cells` have their prerendered outputs, their `number` in the notebook, and any `editor`."""

    notebook: Path
    facts: dict[str, Any]
    cells: list[NotebookNode]

    @property
    def file(self) -> str:
        return f"{self.notebook.stem}.html"

    def program(self) -> dict[str, Any]:
        """What runs when the page opens. Of an editor's cell, only an exercise as it was set."""
        runs = (c for c in self.cells if c.cell_type == "code" and c.get("runs", True))
        cells = [{"number": cell.number, "source": cell.source} for cell in runs]
        return {"course": self.facts["name"], "lesson": self.facts["lesson"], "cells": cells}


def page_of(notebook: Path, folder: Path, outputs: Outputs) -> Page:
    """`outputs` are those of the cells that a served page shows. `folder` holds the course."""
    content = notebooks.read(notebook)
    facts = {"name": course_of(folder), "lesson": lesson_name(notebook.name)}
    facts |= {"title": outline.title_of(content, notebook.stem)}
    cells = list(_cells(content.cells, iter(outputs)))
    return Page(notebook, facts | outline.contents(folder, notebook.name), cells)


def as_html(page: Page, **site: Any) -> bytes:
    """`site` holds the names of the site's folders, and is handed to the page's script."""
    templates = [_HERE, _HERE.parent / "share/voila/templates/curvlab"]
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(templates))
    environment.filters |= {"markdown2html": _markdown, "strip_ansi": strip_ansi}
    template = environment.get_template("site.html.j2")
    text = template.render(course=page.facts, cells=page.cells, site=site | page.program())
    return _LINK_TO_NOTEBOOK.sub(r"\1.html", text).encode()


def _cells(cells: list[NotebookNode], outputs: Iterator[list[Any]]) -> Iterator[NotebookNode]:
    """Code that only JupyterLab shows gets an editor here, with the prose that introduces it."""
    keys: set[str] = set()
    for number, (cell, following) in enumerate(zip(cells, [*cells[1:], None], strict=True), 1):
        for piece in outline.shown_cells(NotebookNode(cells=[cell])):
            yield NotebookNode(piece, number=number, outputs=list(map(_shown, next(outputs))))
        if _is_editable(cell):
            check = _CHECK.search(cell.source)
            keys.add(key := digest_key("code", (check and check[1]) or cell.source, keys))
            yield NotebookNode(cell, number=number, editor=key, runs=bool(check))
        elif _tags(cell) == {"jupyter-only"} and following and _is_editable(following):
            yield NotebookNode(cell, number=number)


def _tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", ())) & {*outline.HIDDEN_TAGS, "how-to-start"}


def _is_editable(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and _tags(cell) == {"jupyter-only"}


def _shown(output: dict[str, Any]) -> dict[str, Any]:
    """With the HTML for what no widget will replace."""
    data = output.get("data", {})
    if not data or data.keys() & {WIDGET, "text/markdown", "image/png"}:
        return output
    if "image/jpeg" in data:
        markup = f'<img src="data:image/jpeg;base64,{html.escape(data["image/jpeg"])}" alt="">'
    elif "text/latex" in data and "text/html" not in data:
        markup = _markdown(data["text/latex"])
    else:
        plain = f"<pre>{html.escape(data.get('text/plain', ''))}</pre>"
        markup = data.get("image/svg+xml") or data.get("text/html") or plain
    return output | {"html": f'<div class="jp-RenderedHTMLCommon">{markup}</div>'}


def _markdown(source: str, attachments: Any = None) -> str:
    no_inlining = SimpleNamespace(file_exists=lambda _: False)
    renderer = ProseRenderer(no_inlining, escape=False, attachments=attachments or {})
    return MarkdownWithMath(renderer=renderer).render(source)
