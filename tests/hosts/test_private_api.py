"""What curvlab relies on that its libraries do not promise. A failure names the file to mend."""

import inspect
import re
from importlib.util import find_spec
from pathlib import Path

import jupyterlab
import pytest
from jupyter_client.manager import KernelManager
from jupyter_core.paths import jupyter_path
from voila.app import Voila

import curvlab

PACKAGE = Path(curvlab.__file__).parent


def test_hosts_private_api_can_choose_how_a_kernel_is_launched():
    assert "self._async_launch_kernel(" in inspect.getsource(KernelManager._async_start_kernel)
    assert "kernel_cmd" in inspect.signature(KernelManager._async_launch_kernel).parameters


def test_hosts_private_api_can_choose_voilas_event_loop():
    assert "WindowsSelectorEventLoopPolicy" in inspect.getsource(Voila._init_asyncio_patch)


def test_ipympl_view_can_see_the_messages_of_ipympls_canvas_and_toolbar():
    source = Path(find_spec("ipympl").origin).with_name("backend_nbagg.py").read_text("utf-8")
    assert "self.on_msg(self._handle_message)" in source
    assert "self.on_msg(self.canvas._handle_message)" in source


@pytest.mark.parametrize(
    ("ours", "theirs", "pattern"),
    [
        ("widgets/live/sliders.js", "labextensions/@jupyter-widgets", "_msg_buffer"),
        (
            "hosts/server/browser/voila_page.js",
            "voila/labextensions/@voila-dashboards",
            "voila/api/shutdown",
        ),
        ("hosts/study/browser/plugin.js", Path(jupyterlab.__file__).parent, "_JUPYTERLAB"),
    ],
    ids=["sliders.js: held moves", "voila_page.js: beforeunload", "plugin.js: containers"],
)
def test_a_script_finds_what_it_reaches_for(ours, theirs, pattern):
    assert pattern in (PACKAGE / ours).read_text(encoding="utf-8")
    scripts = (file for folder in jupyter_path() for file in Path(folder, theirs).rglob("*.js"))
    assert any(pattern.encode() in file.read_bytes() for file in scripts)


def test_no_other_module_of_a_host_uses_a_private_member():
    private = re.compile(r"(?<!self)\._(?!replace|util)[a-z]\w*|\b_async_\w+|_kernel_connections")
    users = {
        file.name
        for file in (PACKAGE / "hosts").rglob("*.py")
        if private.search(file.read_text(encoding="utf-8"))
    }
    assert users == {"private_api.py"}
