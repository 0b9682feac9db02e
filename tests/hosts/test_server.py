"""The `curvlab` command as a host: who gets in, to what, and for how long."""

import sys
import time

import psutil
import pytest
from support.servers import CURVLAB, INDEX, launch, voila, wait_until, write_notebook
from support.student import Student, session

from curvlab.hosts.server import fork_server

NEVER_FORK = (
    "import sys; from curvlab.hosts import cli; from curvlab.hosts.server import fork_server;"
    "fork_server.AVAILABLE = False; sys.exit(cli.main())"
)


@pytest.fixture(scope="module")
def server(small_course):
    with voila(small_course, "--host", "127.0.0.1", "--seats", 2) as server:
        yield server


def get(server, path, **options):
    with session() as http:
        return http.get(server.url + path, params={"token": server.token}, **options)


def facts(student):
    """The process id, BLAS threads and Python of a student's kernel."""
    label = next(w for w in student.widgets().values() if w["_model_name"] == "LabelModel")
    return label["value"].split(" ", 2)


def test_the_root_leads_to_the_index(server):
    reply = get(server, "", allow_redirects=False)
    assert reply.headers["Location"] == f"/voila/render/{INDEX}"


@pytest.mark.parametrize("path", ["", f"voila/render/{INDEX}", "voila/files/picture.svg"])
def test_host_asks_for_a_token(server, path):
    with session() as http:
        assert "Join the class" in http.get(server.url + path, params={"token": "wrong"}).text


@pytest.mark.parametrize(
    "path",
    [
        "voila/render/drafts/exam.ipynb",
        "voila/render/absent.ipynb",
        "voila/render/marks.csv",
        f"voila/files/{INDEX}",
        "voila/files/.hidden.svg",
        "voila/tree",
        "voila/api/contents",
        "api/contents",
        "api/kernels",
        "lab",
    ],
)
def test_nothing_but_the_lessons_is_served(server, path):
    reply = get(server, path)
    assert reply.status_code in (403, 404)
    assert "private" not in reply.text
    assert "curvlab-notice" in reply.text


def test_a_lessons_pictures_are_served(server):
    assert get(server, "voila/render/picture.svg").text == "<svg/>"


def test_a_page_can_move_widgets_but_run_no_code(server):
    with Student(server, INDEX) as student:
        student.send("execute_request", {"code": "h.value = 7", "silent": False})
        sliders = {key: w for key, w in student.widgets().items() if w.get("description") == "h"}
        ((slider, state),) = sliders.items()
        assert state["value"] == 1
        assert student.set(slider, value=3)[0]["state"] == {"value": "$h^2 = 9$"}
        student.leave()


def test_pictures_reach_a_client_on_the_older_protocol(server, small_course):
    write_notebook(small_course / "image.ipynb", "import ipywidgets; ipywidgets.Image(value=b'x')")
    with Student(server, "image.ipynb", protocol=None) as student:
        assert "ImageModel" in [state["_model_name"] for state in student.widgets().values()]
        student.leave()


def test_a_full_class_and_the_ways_to_leave_it(server):
    with Student(server, INDEX) as first, Student(server, INDEX) as second:
        assert facts(first)[0] != facts(second)[0]
        refused = get(server, f"voila/render/{INDEX}")
        assert refused.status_code == 503
        assert "The class is full" in refused.text

        assert first.leave(_xsrf="").status_code == 403
        assert first.has_kernel()
        assert first.leave().status_code == 204
        with Student(server, INDEX) as third:
            third.leave()

        # A browser that crashes says no goodbye.
        kernel = psutil.Process(int(facts(second)[0]))
        second.socket.shutdown()
        wait_until(lambda: not kernel.is_running(), 10, "the kernel to end")


def test_a_page_closed_while_it_loads_frees_its_kernel(server, small_course):
    slow = ["import os; print(f'[{os.getpid()}]')", "import time; time.sleep(600)"]
    write_notebook(small_course / "slow.ipynb", *slow)
    with get(server, "voila/render/slow.ipynb", stream=True) as reply:
        line = next(line for line in reply.iter_lines(chunk_size=None) if b"<pre>[" in line)
    kernel = psutil.Process(int(line.split(b"[")[1].rstrip(b"]")))
    wait_until(lambda: not kernel.is_running(), 10, "the kernel to end")


def test_logging_in_keeps_a_links_settings(page, server):
    page.goto(server.url + "#h=2")
    for token in ["wröng", server.token]:
        page.get_by_label("token").fill(token)
        with page.expect_navigation(wait_until="commit"):
            page.get_by_role("button", name="Join").click()
    assert page.url == f"{server.url}voila/render/{INDEX}#h=2"


@pytest.mark.parametrize(
    ("command", "options"),
    [(CURVLAB, []), ((sys.executable, "-c", NEVER_FORK), ["--host", "127.0.0.1", "--no-token"])],
    ids=["usual", "without-fork"],
)
def test_from_start_to_ctrl_c(small_course, command, options):
    another_python = {"argv": ["no-such-python"], "display_name": "Mine", "language": "python"}
    arguments = [*command, "--port", 0, "--lessons", small_course, *options]
    browser = f"'{sys.executable}' -c 'import sys; print(sys.argv[1])' %s"
    files = {"data/kernels/python3/kernel.json": another_python}
    with launch(
        [*arguments, "--idle-minutes", 0.04], files=files, env={"BROWSER": browser}
    ) as server:
        assert (server.url.rpartition(":")[0], server.token) == ("http://127.0.0.1", "")
        refused = get(server, "", headers={"Host": "another.example"})
        assert (refused.status_code, "--base-url" in refused.text) == (403, True)
        with Student(server, INDEX) as student:
            assert facts(student)[1:] == ["1", sys.executable]
            for _ in range(8):  # for longer than it may stand idle
                time.sleep(0.4)
                student.widgets()
            assert student.has_kernel()
            wait_until(lambda: not student.has_kernel(), 10, "the idle kernel to be culled")

        # Stop just as a page connects.
        with Student(server, INDEX):
            processes = server.processes()
            assert len(processes) > 1
            assert server.interrupt() == 0
        assert [process for process in processes if process.is_running()] == []
        assert server.log().splitlines() == [
            f"The lessons are at {server.url}",
            "Press Ctrl-C to stop.",
            server.url,
            "curvlab: refused a request for the host 'another.example'. If that is your proxy, "
            "give its whole address with --base-url, or ask for a token with --token.",
            "curvlab has stopped.",
        ]


@pytest.mark.skipif(not fork_server.AVAILABLE, reason="counts the processes of a forking server")
def test_progress_and_ctrl_c_before_any_kernel_exists(small_course):
    with voila(small_course) as server:
        (warming_up,) = wait_until(server.process.children, 10)
        wait_until(lambda: "--fork" in warming_up.cmdline(), 10)
        warming_up.suspend()  # or it might be warm before the page is asked for
        with get(server, "", stream=True) as reply:
            lines = reply.iter_lines(chunk_size=None)
            assert any(b"<progress" in line for line in lines)
            assert server.process.children() == [warming_up]
            assert server.interrupt() == 0
        assert not warming_up.is_running()
        assert server.log().splitlines()[2:] == ["curvlab has stopped."]
