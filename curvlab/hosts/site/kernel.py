"""The kernel of a page on a static site. It runs under Pyodide, in the browser's worker."""

import ast
import io
import json
import linecache
import os
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from itertools import count
from typing import Any

import comm

from curvlab.hosts.site import ipython_stand_in
from curvlab.widgets.output_metadata import WIDGET

LESSONS = "/course/lessons"
LONGEST_PRINT = 20_000
_MAGIC = re.compile(r"^%(matplotlib|config|load_ext|autoreload|pip|conda)\b.*", re.MULTILINE)
_ELSEWHERE = "A browser's Python has NumPy and sympy only. For the rest, use `curvlab lab`."
Output = dict[str, str]  # one of "widget", "html", "text" and "error"


class Kernel:
    """`post` takes a widget's message to the page, as JSON and a list of buffers."""

    def __init__(self, course: str, lesson: str, post: Callable[[str, list[bytes]], None]) -> None:
        self._post, self._names = post, {"__name__": "__main__", "display": self._display}
        self._request: dict[str, Any] = {}
        self._outputs: list[Output] = []
        self._runs = count(1)
        os.makedirs(LESSONS, exist_ok=True)
        os.chdir(LESSONS)
        sys.path.append(LESSONS)
        os.environ["CURVLAB_SITE"] = "1"
        ipython_stand_in.install(lambda: self._request, self._display)
        comm.create_comm = type(
            "Comm", (comm.base_comm.BaseComm,), {"publish_msg": self._publisher()}
        )

        from curvlab.widgets.work.work_session import begin

        begin(course, lesson)

    def receive(self, text: str, buffers: list[Any]) -> str:
        """Handle one request of the page, and return the reply."""
        request = json.loads(text)
        outputs: list[Output] = []
        is_cell = request["kind"] in ("lesson cell", "own code")
        self._request = {
            "msg_type": "execute_request" if is_cell else "comm_msg",
            "header": {"msg_id": request["id"]},
            "metadata": {"cellId": request.get("cell")},
        }
        if request["kind"] == "lesson cell":
            outputs = self.run_lesson_cell(request["source"])
        elif request["kind"] == "own code":
            outputs = self.run_own_code(request["source"])
        else:
            message = {"content": request["content"], "buffers": buffers}
            getattr(comm.get_comm_manager(), request["kind"])(None, "", message)
        self._request = {}
        return json.dumps({"kind": "reply", "parent": request["id"], "outputs": outputs})

    def run_lesson_cell(self, source: str) -> list[Output]:
        """A statement that fails, such as one that needs pyplot, does not stop the others."""
        self._outputs, file = [], self._remember(source)
        with self._reporting(file):
            statements = list(_one_by_one(ast.parse(_MAGIC.sub("", source), file).body))
            for statement in statements:
                with self._reporting(file):
                    self._execute([statement], file, show=statement is statements[-1])
        return self._outputs

    def run_own_code(self, source: str) -> list[Output]:
        """As a notebook would."""
        self._outputs, file = [], self._remember(source)
        with self._reporting(file):
            statements = ast.parse(source, file).body
            self._execute(statements, file, show=not source.rstrip().endswith(";"))
        return self._outputs

    def _execute(self, statements: list[ast.stmt], file: str, show: bool) -> None:
        last = statements[-1] if show and statements else None
        body = statements[:-1] if isinstance(last, ast.Expr) else statements
        exec(compile(ast.Module(body, []), file, "exec"), self._names)
        if isinstance(last, ast.Expr):
            value = eval(compile(ast.Expression(last.value), file, "eval"), self._names)
            if value is not None:
                self._display(value)

    def _remember(self, source: str) -> str:
        """A name for this code, under which an error can quote its lines."""
        file = f"<cell {next(self._runs)}>"
        linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
        return file

    @contextmanager
    def _reporting(self, file: str) -> Iterator[None]:
        printed, place = _Printed(), len(self._outputs)
        try:
            with redirect_stdout(printed), redirect_stderr(printed):
                yield
        except BaseException as error:  # exit() too must leave the lesson running
            self._outputs.append({"error": _explain(error, file)})
        if text := printed.getvalue():
            self._outputs.insert(place, {"text": text})

    def _display(self, *values: Any, **_: object) -> None:
        self._outputs += map(_output_of, values)

    def _publisher(self) -> Callable[..., None]:
        def publish(
            sender: Any, kind: str, data: Any, metadata: Any, buffers: Any, **_: Any
        ) -> None:
            message = {"kind": kind, "content": {"comm_id": sender.comm_id, "data": data}}
            message |= {
                "metadata": metadata,
                "parent": self._request.get("header", {}).get("msg_id"),
            }
            text = json.dumps(message, default=lambda value: value.tolist())  # for NumPy's types
            self._post(text, [bytes(buffer) for buffer in buffers or ()])

        return publish


class _Printed(io.StringIO):
    """An endless loop that prints must not fill the memory."""

    def write(self, text: str) -> int:
        room = LONGEST_PRINT - self.tell()
        if room >= 0:
            super().write(text if len(text) <= room else f"{text[:room]}\n[The rest is left out.]")
        return len(text)


def _one_by_one(statements: list[ast.stmt]) -> Iterator[ast.stmt]:
    """With `import a, b` as two, so that a missing `a` does not cost `b`."""
    for statement in statements:
        if isinstance(statement, ast.Import):
            yield from (ast.copy_location(ast.Import([n]), statement) for n in statement.names)
        else:
            yield statement


def _output_of(value: Any) -> Output:
    from curvlab.widgets.markdown import as_html

    def shown_as(kind: str) -> Any:
        method = None if isinstance(value, type) else getattr(value, f"_repr_{kind}_", None)
        return method() if callable(method) else None

    bundle = shown_as("mimebundle") or {}
    bundle = bundle[0] if isinstance(bundle, tuple) else bundle
    if WIDGET in bundle:
        return {"widget": bundle[WIDGET]["model_id"]}
    if html := bundle.get("text/html") or shown_as("html"):
        return {"html": html}
    if markdown := bundle.get("text/markdown") or shown_as("markdown") or shown_as("latex"):
        return {"html": as_html(markdown)}
    return {"text": repr(value)[:LONGEST_PRINT]}


def _explain(error: BaseException, file: str) -> str:
    """The error, under the last line of the cell's own that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == file]
    words = f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and error.filename == file:
        lines, words = [error.lineno], f"{type(error).__name__}: {error.msg}"
    if isinstance(error, ModuleNotFoundError):
        words = f"No module named {error.name!r}. {_ELSEWHERE}"
    if not lines or not (number := lines[-1]):
        return words
    return f"line {number}:  {linecache.getline(file, number).strip()}\n{words}"
