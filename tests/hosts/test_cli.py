"""What the command says when it will not start."""

import importlib.metadata
import socket

import pytest
from support.servers import INDEX, write_notebook

from curvlab.hosts import network
from curvlab.hosts.cli import main


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "given").mkdir()
    return str(write_notebook(tmp_path / "given" / INDEX).parent)


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@pytest.mark.parametrize("command", [[], ["lab"]])
def test_a_busy_port(command, folder, busy_port, capsys, tmp_path):
    assert main(["--port", str(busy_port), *command, "--lessons", folder]) == 1
    message = f"curvlab: port {busy_port} is in use. Choose another with --port.\n"
    assert capsys.readouterr().err == message
    assert not (tmp_path / "curvlab-lessons").exists()


def test_with_no_port_given_a_busy_one_is_passed_over(busy_port):
    assert busy_port < network.free_port(None, usual=busy_port) < busy_port + 50


@pytest.mark.parametrize("target", ["file", "file/below"])
def test_a_folder_that_cannot_be_written(target, folder, tmp_path, capsys):
    (tmp_path / "file").write_text("mine")
    assert main(["lab", target, "--port", "0", "--lessons", folder]) == 1
    assert capsys.readouterr().err.startswith(
        f"curvlab: cannot copy the lessons to {tmp_path / target}: "
    )
    assert (tmp_path / "file").read_text() == "mine"


@pytest.mark.parametrize(("name", "message"), [("absent", "no folder"), (".", "no notebooks")])
def test_a_folder_without_lessons(name, message, folder, capsys):
    assert main(["--lessons", name]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments",
    [
        ["--port", "http"],
        ["--port", "65536"],
        ["--seats", "0"],
        ["--idle-minutes", "nan"],
        ["--token", ""],
        ["--host", ""],
        ["--base-url", "uni.example/course"],
        ["--token", "x", "--no-token"],
        ["--host", "127.0.0.1", "lab"],
    ],
)
def test_a_bad_option_is_named(arguments, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["--lessons", "absent", *arguments])
    assert arguments[0] in capsys.readouterr().err.splitlines()[-1]


def test_the_version_is_the_installed_one(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"curvlab {importlib.metadata.version('curvlab')}\n"
