"""A light stand-in for a browser: it loads a Voila page and speaks the widget protocol."""

import json
import re
import time
import uuid

import requests
import websocket
from jupyter_server.services.kernels.connection.base import (
    deserialize_binary_message,
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)

PATIENCE = 90
_PARTS = ("header", "parent_header", "metadata", "content")


def session():
    """An HTTP session that goes straight to loopback, whatever proxy is set."""
    http = requests.Session()
    http.trust_env = False
    return http


class Student:
    def __init__(self, server, lesson, protocol="v1.kernel.websocket.jupyter.org"):
        self.server = server
        self.http = session()
        reply = self.http.get(server.lesson(lesson), timeout=PATIENCE, stream=True)
        reply.raise_for_status()
        received, self.readable_at = b"", None
        for chunk in reply.iter_content(None):
            received += chunk
            if not self.readable_at and b"curvlabPage.open()" in received:
                self.readable_at = time.monotonic()
        self.html, self.readable_at = received.decode(), self.readable_at or time.monotonic()
        named = re.search(r'"kernelId": "([\w-]+)"', self.html)
        assert named, f"The page got no kernel. The server said:\n{server.log()}"
        self.kernel_id = named[1]
        self.errors = re.findall(r"curvlab-cell-error.*?<pre>(.*?)</pre>", self.html, re.DOTALL)
        self.socket = websocket.create_connection(
            f"ws{self._kernel_url[4:]}/channels?session_id={uuid.uuid4()}",
            cookie="; ".join(f"{name}={value}" for name, value in self.http.cookies.items()),
            timeout=PATIENCE,
            subprotocols=protocol and [protocol],
            http_no_proxy=["*"],
            skip_utf8_validation=True,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()
        self.http.close()

    def has_kernel(self):
        return self.http.get(self._kernel_url).status_code == 200

    def widgets(self):
        """The state of each widget, by id, in the order of their making."""
        comm = {"comm_id": uuid.uuid4().hex}
        control = comm | {"target_name": "jupyter.widget.control", "data": {}}
        self.ask("comm_open", control, metadata={"version": "1.0.0"})
        for data in self.ask("comm_msg", comm | {"data": {"method": "request_states"}}):
            if data["method"] == "update_states":
                return {key: widget["state"] for key, widget in data["states"].items()}
        raise RuntimeError("The kernel did not list its widgets.")

    def set(self, widget_id, **state):
        """Change a widget, and return the widget messages that the kernel sent in answer."""
        data = {"method": "update", "state": state, "buffer_paths": []}
        answers = self.ask("comm_msg", {"comm_id": widget_id, "data": data})
        return [answer for answer in answers if answer["method"] != "echo_update"]

    def tell(self, widget_id, **content):
        """Send a widget one of its own messages, and return the kernel's answers."""
        data = {"method": "custom", "content": content}
        return self.ask("comm_msg", {"comm_id": widget_id, "data": data})

    def ask(self, kind, content, metadata=None):
        """Send a message, and collect widget messages until the kernel has dealt with it."""
        request = self.send(kind, content, metadata)
        answers = []
        while True:
            message = self._receive()
            body = message["content"]
            if message["header"]["msg_type"] == "comm_msg":
                answers.append(body["data"])
            elif "traceback" in body or body.get("name") == "stderr":
                self.errors.append(body)
            elif body.get("execution_state") == "idle" and (
                message["parent_header"].get("msg_id") == request
            ):
                return answers

    def next_message(self):
        """The next that the kernel sends unasked, in a list, if it is a widget's."""
        message = self._receive()
        return [message["content"]["data"]] if message["header"]["msg_type"] == "comm_msg" else []

    def send(self, kind, content, metadata=None):
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "version": "5.3", "session": ""}
        message = dict(zip(_PARTS, [header, {}, metadata or {}, content], strict=True))
        if self.socket.subprotocol:
            parts = [json.dumps(part).encode() for part in message.values()]
            self.socket.send_binary(serialize_msg_to_ws_v1(parts, "shell"))
        else:
            self.socket.send(json.dumps(message | {"channel": "shell"}))
        return header["msg_id"]

    def leave(self, **form):
        """Send what a closing tab sends."""
        url = f"{self.server.url}voila/api/shutdown/{self.kernel_id}"
        return self.http.post(url, data={"_xsrf": self.http.cookies.get("_xsrf")} | form)

    def _receive(self):
        raw = self.socket.recv()
        if self.socket.subprotocol:
            _, parts = deserialize_msg_from_ws_v1(raw)
            return dict(zip(_PARTS, map(json.loads, parts), strict=False))
        return json.loads(raw) if isinstance(raw, str) else deserialize_binary_message(raw)

    @property
    def _kernel_url(self):
        return f"{self.server.url}api/kernels/{self.kernel_id}"
