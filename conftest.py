"""What the tests and the lessons share: their surroundings, their order, and nbval's kernels."""

import compileall
import gc
import os
import tempfile
from pathlib import Path

import pytest
from nbval.plugin import IPyNbCell

_FOLDER_VARIABLES = (
    "CURVLAB_CACHE",
    "IPYTHONDIR",
    "JUPYTER_CONFIG_DIR",
    "JUPYTER_DATA_DIR",
    "JUPYTER_RUNTIME_DIR",
    "MPLCONFIGDIR",
    "PIP_CACHE_DIR",
    "npm_config_cache",
)
_THREAD_VARIABLES = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"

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


def pytest_configure(config):
    """Workers, servers and kernels inherit these settings, so none writes to the home folder."""
    if hasattr(config, "workerinput"):
        return
    home = tempfile.TemporaryDirectory(prefix="curvlab-tests-", ignore_cleanup_errors=True)
    config.add_cleanup(home.cleanup)
    os.environ.update({name: str(Path(home.name, name.lower())) for name in _FOLDER_VARIABLES})
    # The other processors have workers of their own.
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    # Under PYTHONDONTWRITEBYTECODE, every kernel would compile the package again.
    compileall.compile_dir(config.rootpath / "curvlab", quiet=2)


def pytest_collection_modifyitems(items):
    """Long files go first, so that the workers finish together.

    The whole course is built as a site only once the server has prerendered it, for both.
    """
    first = "tests/lessons/test_in_browser", "tests/hosts/test_site", "tests/lessons/test_on_static"
    in_browser = {item.path for item in items if item.get_closest_marker("browser")}
    items.sort(
        key=lambda item: [
            *(not item.nodeid.startswith(start) for start in first),
            item.path not in in_browser,
        ]
    )


def pytest_collection_finish():
    gc.freeze()  # or each collection of garbage would look through every imported module


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """nbval runs a lesson in a kernel of its own, where a failing widget callback only logs."""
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
