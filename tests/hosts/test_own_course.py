"""An instructor's own folder, with its files as editors and Windows save them."""

import base64
import io
import json
import sys

import pytest
from PIL import Image
from support.servers import markdown, voila, write_notebook
from support.student import Student, session

from curvlab.page import notebooks

# As on a Windows whose registry calls scripts text.
WRONG_TYPES = (
    "import mimetypes, sys; mimetypes.add_type('text/plain', '.js');"
    "from curvlab.hosts import cli; sys.exit(cli.main())"
)
PIXEL = io.BytesIO()
Image.new("L", (1, 1)).save(PIXEL, "png")
PASTED = base64.b64encode(PIXEL.getvalue()).decode()


def saved(cell=None, **notebook):
    cells = [{"cell_type": "markdown", "source": ["# Leçon €\r\n", "Two"]} | (cell or {})]
    return json.dumps({"nbformat": 4, "cells": cells} | notebook, ensure_ascii=False, indent=1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_notebook_in_any_encoding(tmp_path, encoding):
    (tmp_path / "a.ipynb").write_text(saved(), encoding=encoding, newline="\r\n")
    assert notebooks.read(tmp_path / "a.ipynb").cells[0].source == "# Leçon €\nTwo"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ('{\n"cells": [\n<<<<<<< HEAD', "line 3, column 1"),
        ("[1]", "no cells"),
        ("[" * 100_000, "nested"),
        (saved({"cell_type": "MARKDOWN"}), "cell 1 has the type 'MARKDOWN'"),
        (saved({"source": 7}), "source of cell 1"),
        (saved({"metadata": {"tags": "check"}}), "cell 1 → metadata → tags"),
        (saved({"attachments": {"a.png": 1}}), "cell 1 → attachments"),
        (saved(cells=[None]), "not laid out"),
        (saved({"cell_type": "code"}, metadata={"kernelspec": {"language": "R"}}), "in R"),
    ],
    ids=lambda value: value[:20],
)
def test_why_a_notebook_cannot_be_read(tmp_path, text, cause):
    (tmp_path / "a.ipynb").write_text(text, encoding="utf-8")
    with pytest.raises(notebooks.Unreadable, match=cause):
        notebooks.read(tmp_path / "a.ipynb")


def test_lessons_are_in_the_order_that_people_count(tmp_path):
    names = [notebooks.INDEX, "0.ipynb", "week 2.IPYNB", "Week 10.ipynb", "Week 10b.ipynb"]
    for name in [*names, "._week 2.ipynb", "week 1.ipynb.bak"]:
        (tmp_path / name).touch()
    (tmp_path / "folder.ipynb").mkdir()
    assert notebooks.in_folder(tmp_path) == names


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "files").mkdir()
    for name in ["files/week 1.PDF", "data.csv", "table.xlsx", "solutions.pdf", ".env"]:
        (folder / name).write_text(name)
    for name in ["random.py", "numpy.py", "curvlab.py"]:
        (folder / name).write_text("raise SystemExit")
    (folder / "mine.py").write_text("GREETING = 'hello from mine'")
    prose = markdown(
        "# First\n[Notes](files\\week%201.PDF#page=2), <a href='./data.csv'>data</a>, [table][1], "
        "[code](mine.py), [key](.env), [gone](gone.pdf), `[not yet](solutions.pdf)`\n\n"
        "![](attachment:a%20b.png) <img src='attachment:a b.png'> ![](attachment:lost.png) "
        "![](../outside.png)\n\n[1]: table.xlsx"
    )
    prose.attachments = {"a b.png": {"image/png": PASTED}}
    write_notebook(
        folder / "1.ipynb",
        prose,
        markdown("[Solutions](solutions.pdf)", "jupyter-only"),
        "import mine, random; print(mine.GREETING, random.randrange(1))",
        "import matplotlib.pyplot as plt; plt.plot([1, 2]); plt.show()",
        "plt.plot([2, 1]);",
    )
    (folder / "2.IPYNB").write_text(saved(), encoding="utf-16")
    (folder / "3.ipynb").write_text(saved({"cell_type": "MARKDOWN"}), encoding="utf-8")
    with voila(folder, command=(sys.executable, "-c", WRONG_TYPES)) as server:
        yield server


def get(server, path):
    with session() as http:
        return http.get(server.url + path, timeout=60)


def test_a_lesson_has_its_modules_figures_and_pasted_pictures(server):
    with Student(server, "1.ipynb") as student:
        assert student.errors == []
        assert "hello from mine 0" in student.html
        assert student.html.count("Figure size") == 2
        assert student.html.count(f'src="data:image/png;base64,{PASTED}"') == 2
        assert 'rel="next" href="2.IPYNB" title="Le' in student.html
        student.leave()
    assert "<title>Leçon €" in get(server, "voila/render/2.IPYNB").content.decode()


@pytest.mark.parametrize(
    "name", ["files/week 1.PDF", "files%5Cweek 1.PDF", "data.csv", "table.xlsx"]
)
def test_a_linked_file_is_served(server, name):
    assert get(server, f"voila/render/{name}").text == name.replace("%5C", "/")


@pytest.mark.parametrize("name", ["solutions.pdf", "mine.py", ".env", "1.ipynb", "2.IPYNB"])
def test_sources_and_files_with_no_link_are_not(server, name):
    assert get(server, f"voila/files/{name}").status_code == 404


def test_the_terminal_names_each_fault_once(server):
    assert "may be damaged" in get(server, "voila/render/3.ipynb").text
    for fault in ["cannot serve 3.ipynb: cell 1", "gone.pdf, which is missing", "to mine.py, but"]:
        assert server.log().count(fault) == 1


def test_a_playground_is_lent_for_copied_links(server):
    with Student(server, "playground.ipynb") as student:
        assert any(state.get("follows_links") for state in student.widgets().values())
        student.leave()


def test_scripts_are_sent_as_scripts(server):
    assert "javascript" in get(server, "voila/static/voila.js").headers["Content-Type"]
