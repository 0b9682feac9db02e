"""The server under a path prefix, behind a small proxy that is set up well or badly."""

import contextlib
import re
import select
import socket
import socketserver
import threading
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
import websocket
from playwright.sync_api import expect
from support.browser import new_page, wait_for_lab
from support.servers import INDEX, markdown, voila, wait_until, write_notebook
from support.student import Student, session

# The server has a route of this name too, which a stripped path must not be mistaken for.
PREFIX = "/curvlab/"


class Relay(socketserver.StreamRequestHandler):
    """One request a connection, with the proxy's `edits` made to its head."""

    rbufsize = 0

    def handle(self):
        head = b""
        while (line := self.rfile.readline()).strip():
            head += line
        if not re.match(rb"\w+ " + PREFIX[:-1].encode(), head):
            return
        for pattern, replacement in self.server.edits:
            head = re.sub(pattern, replacement, head)
        head = re.sub(rb"Connection: keep-alive", b"Connection: close", head)
        with socket.create_connection(self.server.behind) as behind, contextlib.suppress(OSError):
            behind.sendall(head + b"\r\n")
            other = {behind: self.request, self.request: behind}
            while data := (source := select.select(list(other), [], [])[0][0]).recv(65536):
                other[source].sendall(data)


class Proxy(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64
    edits = ()


STRIP_PREFIX = (rb"^(\w+) " + PREFIX.encode(), rb"\1 /")
OWN_HOST = (rb"\nHost: [^\r]*", b"\nHost: 127.0.0.1:1")
NO_WEBSOCKETS = (rb"\r\nUpgrade: [^\r]*", b"")


@pytest.fixture(scope="module")
def proxy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proxied")
    write_notebook(folder / INDEX, markdown("# Words\n[Notes](notes.txt)"))
    write_notebook(folder / "lab.ipynb", "import curvlab as cl; cl.Lab('x^6', controls='all')")
    (folder / "notes.txt").write_text("notes")
    with Proxy(("127.0.0.1", 0), Relay) as proxy:
        url = f"http://127.0.0.1:{proxy.server_address[1]}{PREFIX}"
        with voila(folder, "--base-url", url) as server:
            proxy.behind = ("127.0.0.1", urlsplit(server.url).port)
            proxy.course = replace(server, url=url)
            threading.Thread(target=proxy.serve_forever, daemon=True).start()
            yield proxy
            proxy.shutdown()


@pytest.mark.parametrize("edits", [[], [STRIP_PREFIX, OWN_HOST]], ids=["passed", "stripped"])
def test_every_address_stays_under_the_prefix(proxy, edits):
    proxy.edits, course = edits, proxy.course
    assert course.url in course.log()
    with session() as http:
        assert "Join the class" in http.get(course.url).text
    with Student(course, INDEX) as student:
        assert student.has_kernel()
        assert student.http.get(f"{course.url}voila/render/notes.txt").text == "notes"
        assert {cookie.path for cookie in student.http.cookies} == {PREFIX}
        for path in re.findall(r'(?:src|href)="(/[^"]*)"', student.html):
            assert student.http.get(course.url.removesuffix(PREFIX) + path).ok
        assert student.leave().status_code == 204


def test_the_terminal_says_that_websockets_do_not_pass(proxy):
    proxy.edits = [NO_WEBSOCKETS]
    with pytest.raises(websocket.WebSocketBadStatusException):
        Student(proxy.course, INDEX)
    wait_until(lambda: "must pass websockets" in proxy.course.log(), 10)


def test_a_link_from_a_course_with_no_playground_opens_for_its_receiver(proxy, page, browser):
    proxy.edits, course = [], proxy.course
    page.goto(course.lesson("lab.ipynb"))
    lab = wait_for_lab(page)
    lab.get_by_role("button", name="More").click()
    lab.get_by_role("button", name="Copy link").click()
    copied = lab.get_by_label("The copied text")
    expect(copied).to_have_value(re.compile(re.escape(course.url)), timeout=60_000)
    with new_page(browser) as receiver:
        sent = []
        receiver.on("websocket", lambda socket: socket.on("framesent", lambda f: sent.append(f)))
        receiver.goto(copied.input_value())
        receiver.get_by_label("token").fill(course.token)
        receiver.get_by_role("button", name="Join").click()
        expect(receiver.get_by_label("Formula").first).to_have_value("x^6", timeout=60_000)
        # Only the first news of the stored work may move a lab, or it would undo the link.
        wait_for_lab(receiver)
        wait_until(lambda: receiver.evaluate("true") and "wholly" in repr(sent), 60)
        first, *later = re.findall(r'"wholly":(true|false)', repr(sent))
        assert (first, later.count("true")) == ("true", 0)
