"""A saved lesson is whole, small and linked, before anything has run."""

import nbformat
import pytest
from support.notebooks import NOTEBOOKS, faults, name_of
from support.servers import INDEX, code, markdown, write_notebook


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name_of)
def test_the_saved_notebook_has_no_fault(path):
    assert not list(faults(path)), "python tools/refresh_lessons.py mends the stored outputs"


def ran(source, *tags, **data):
    cell = code(source, *tags)
    cell.execution_count = 1
    cell.outputs = [nbformat.v4.new_output("display_data", data)] if data else []
    return cell


LINKS = markdown(f"[Index]({INDEX}) [Next](02-b.ipynb#top) $f[x](y)$ [Paper](https://example.org)")
WIDGET = {"application/vnd.jupyter.widget-view+json": {"model_id": "1"}}


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ([LINKS, ran("lab = cl.Lab(phi)\nlab", **{"image/png": "AAAA"})], None),
        ([LINKS, ran("lab = cl.Lab(phi)\nlab", **{"text/plain": "Lab"})], "no stored picture"),
        ([LINKS, ran("(lab := cl.Lab(phi))")], "no stored picture"),
        ([LINKS, ran("slider", **WIDGET)], "stores a widget"),
        ([LINKS, code("1 + 1")], "execution counts"),
        ([LINKS, ran("1 + 1", "nbval-skip")], "excused"),
        ([LINKS, ran("a\nb\nc\nd")], "more than 3 lines"),
        ([LINKS, markdown("x" * 600_000)], "over 600 kB"),
        ([LINKS, markdown("[Gone](03-c.ipynb)")], "links to 03-c.ipynb"),
        ([markdown(f"[Index]({INDEX})")], "no link to 02-b.ipynb"),
    ],
)
def test_each_fault_is_found(tmp_path, cells, fault):
    for name in (INDEX, "02-b.ipynb"):
        write_notebook(tmp_path / name)
    found = list(faults(write_notebook(tmp_path / "01-a.ipynb", *cells)))
    assert [fault in text for text in found] == [True] * bool(fault), found
