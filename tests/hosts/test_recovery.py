"""A server outlasts the loss of its temporary files, and none of its processes outlasts it."""

import contextlib
import shutil
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pytest
from support.servers import INDEX, jupyterlab, voila, wait_until, write_notebook
from support.student import Student, session

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's processes and sockets")
# Busy in C, where no thread of Python's can notice that the server has gone.
STUCK = "open(f'.stuck-{__import__(\"os\").getpid()}', 'w').close(); 9**9**9**9"


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


def kill_and_find_survivors(server):
    server.process.suspend()  # so that it starts nothing that is not counted
    family = server.processes()[1:]
    assert family
    server.process.kill()
    with contextlib.suppress(TimeoutError):
        wait_until(lambda: not any(map(is_alive, family)), 3)
    survivors = {process: process.cmdline() for process in family if is_alive(process)}
    for process in survivors:
        process.kill()
    return list(survivors.values())


@on_linux
def test_removed_temporary_files_are_made_again(small_course):
    with (
        tempfile.TemporaryDirectory() as name,  # short enough for the path of a socket
        voila(small_course, env={"TMPDIR": name}) as server,
        Student(server, INDEX) as seated,
    ):

        def spare_is_ready():
            sockets = Path(name).glob("*/*-ipc-*")
            return sum(seated.kernel_id not in socket.name for socket in sockets) == 5

        for lost in (".", "*/*.json", "*/*-ipc-*"):
            wait_until(spare_is_ready, 60)
            time.sleep(1)  # the server looks over its kernels twice a second
            for path in [Path(name)] if lost == "." else list(Path(name).glob(lost)):
                shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
            with Student(server, INDEX) as student:
                assert student.widgets()
                assert student.errors == []
                student.leave()
            assert seated.widgets()
        assert [path.stat().st_mode & 0o777 for path in Path(name).glob("curvlab-*")] == [0o700]
        assert server.interrupt() == 0
        assert server.log().splitlines()[2:] == ["curvlab has stopped."]


@on_linux
def test_jupyterlab_starts_and_restarts_kernels_without_its_runtime_folder(small_course):
    with jupyterlab(small_course) as server, session() as http:
        http.params = {"token": server.token}
        runtime, kernels = server.log_file.with_name("runtime"), f"{server.url}api/kernels"
        shutil.rmtree(runtime)
        started = http.post(kernels)
        assert started.status_code == 201
        wait_until(lambda: server.processes()[1].num_threads() > 5, 60, "the kernel's sockets")
        shutil.rmtree(runtime)
        assert http.post(f"{kernels}/{started.json()['id']}/restart", timeout=60).status_code == 200
        assert http.post(kernels).status_code == 201
        assert kill_and_find_survivors(server) == []


@on_linux
@pytest.mark.parametrize("moment", ["at the start", "deep in a cell"])
def test_no_process_outlives_a_killed_server(tmp_path, moment):
    folder = tmp_path / "lessons"
    folder.mkdir()
    write_notebook(folder / INDEX, "import curvlab", STUCK)
    env = {"CURVLAB_CACHE": str(tmp_path / "cache")}
    with voila(folder, env=env) as server, session() as http:
        wait_until(lambda: len(server.processes()) > 2, 30, "the rehearsal and the fork server")
        with http.get(server.lesson(), stream=True):
            if moment == "deep in a cell":
                wait_until(
                    lambda: len(list(folder.glob(".stuck-*"))) == 2, 240, "page and rehearsal"
                )
            assert kill_and_find_survivors(server) == []
