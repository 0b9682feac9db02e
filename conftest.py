"""nbval runs the lessons in kernels of their own, where a failing widget callback only logs."""

import pytest
from nbval.plugin import IPyNbCell

_LISTEN = """
import logging as _logging, logging.handlers as _handlers
_curvlab_errors = _handlers.BufferingHandler(capacity=10**9)
_curvlab_errors.setLevel(_logging.ERROR)
_logging.getLogger("curvlab").addHandler(_curvlab_errors)
"""
_REPORT = """
_logged = [_curvlab_errors.format(_record) for _record in _curvlab_errors.buffer]
_curvlab_errors.flush()
assert not _logged, "\\n".join(_logged)
"""


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    if not isinstance(item, IPyNbCell):
        return (yield)
    notebook = item.parent
    if getattr(notebook, "listening_to", None) is not notebook.kernel:
        notebook.listening_to = notebook.kernel
        _run_unseen(item, _LISTEN)
    result = yield
    _run_unseen(item, _REPORT)
    return result


def _run_unseen(item, source):
    reply = item.parent.kernel.kc.execute(
        source, silent=True, stop_on_error=False, reply=True, timeout=60
    )["content"]
    if reply["status"] != "ok":
        item.raise_cell_error("curvlab logged an error", reply["evalue"])
