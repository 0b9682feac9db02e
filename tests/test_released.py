"""What was released at 1e01f8f and 13ea741 keeps working.

Add to tests/data/released, never edit it.
"""

import http.client
import inspect
import json
import re
import subprocess
import sys
from contextlib import closing
from functools import cache, reduce
from pathlib import Path
from unittest.mock import Mock
from urllib.parse import urlsplit

import pytest
from jupyter_server.extension.manager import ExtensionPackage
from support.servers import INDEX, markdown, voila, write_notebook

import curvlab as cl
from curvlab.course import bank

_DATA = Path(__file__).parent / "data/released"
RELEASED = json.loads((_DATA / "interface.json").read_text(encoding="utf-8"))
SECOND = json.loads((_DATA / "13ea741/interface.json").read_text(encoding="utf-8"))
LESSONS = json.loads((_DATA / "lesson-code.json").read_text(encoding="utf-8"))


def arguments(function):
    """Each argument as [name, kind, default]."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


@cache
def flags(*command):
    asked = [sys.executable, "-m", "curvlab", *command, "--help"]
    text = subprocess.run(asked, capture_output=True, text=True, check=True).stdout
    return sorted(set(re.findall(r"--[a-z-]+", text)))


def status_of(server, path):
    """Of a plain GET, with no redirect followed."""
    with closing(http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=60)) as connection:
        connection.request("GET", path)
        return connection.getresponse().status


def breaks(old, new):
    """Why a call that fitted the arguments `old` might not fit `new`."""
    by_position = [entry for entry in old if "POSITIONAL" in entry[1]]
    if [entry[:2] for entry in new[: len(by_position)]] != [entry[:2] for entry in by_position]:
        yield "the order has changed"
    now = {name: default for name, _, default in new}
    for name, _, default in old:
        if name not in now or default not in (None, now[name]):
            yield f"{name} is gone, or has another default"
    for name, kind, default in new:
        if default is None and "VAR" not in kind and name not in [entry[0] for entry in old]:
            yield f"{name} is new and required"


@pytest.mark.parametrize("released", [RELEASED, SECOND], ids=["1e01f8f", "13ea741"])
def test_names_arguments_keys_figures_and_flags(released):
    for name, old in released["calls"].items():
        found = reduce(getattr, name.split("."), cl)
        assert old is None or not list(breaks(old, arguments(found))), name
    assert set(released["statuses"]) <= set(cl.Status)
    assert set(released["settings"]) <= set(cl.Lab.class_trait_names())
    kinds = {key: type(bank.find(key)).__name__ for key in released["exercises"]}
    assert kinds == released["exercises"]
    for command, old in released["flags"].items():
        assert set(old) <= set(flags(*command.split()))


@pytest.mark.parametrize(
    "new", [lambda b, a=1: 0, lambda a: 0, lambda a, b=2: 0, lambda a, b=1, *, c: 0]
)
def test_a_break_would_be_seen(new):
    old = arguments(lambda a, b=1: 0)
    assert list(breaks(old, arguments(new)))
    assert not list(breaks(old, arguments(lambda a, b=1, c=2: 0)))


@pytest.mark.parametrize("source", SECOND["results"])
def test_the_attributes_and_methods_of_what_a_call_returns(source):
    result = eval(source, {"cl": cl})
    for name, old in SECOND["results"][source].items():
        found = getattr(result, name)
        assert old is None or not list(breaks(old, arguments(found))), name


@pytest.mark.parametrize("module", SECOND["modules"])
def test_the_documented_paths_of_the_exercises(module):
    names = {}
    exec(f"from {module} import *", names)
    for name in RELEASED["calls"] | SECOND["calls"]:
        if (short := name.removeprefix("exercises.")) != name and "." not in short:
            assert names[short] is getattr(cl.exercises, short)


@pytest.mark.parametrize("name", SECOND["extensions"])
def test_the_server_extensions_that_hubs_name_add_their_routes(name):
    (point,) = ExtensionPackage(name=name, enabled=True).extension_points.values()
    assert point.validate()
    server = Mock(base_url="/", web_app=Mock(settings={}))
    point.module._load_jupyter_server_extension(server)
    routes = [route[0] for call in server.web_app.add_handlers.mock_calls for route in call.args[1]]
    for old in SECOND["extensions"][name]:  # a pattern, or one address
        assert old in routes or any(re.fullmatch(route, old) for route in routes)


def test_the_routes_of_the_command_answer_as_they_did(tmp_path):
    write_notebook(tmp_path / INDEX, markdown("# Start\n\n[Notes](notes.pdf)"))
    (tmp_path / "notes.pdf").write_bytes(b"%PDF")
    with voila(tmp_path) as server:
        assert {path: status_of(server, path) for path in SECOND["routes"]} == SECOND["routes"]


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_released_lesson_runs_and_its_own_checks_hold(lesson):
    names = {}
    for cell in LESSONS[lesson]:
        exec(cell, names)
    assert names["cl"] is cl
