"""As much of IPython as ipywidgets, curvlab and a lesson's cells use. The whole would add 3 MB."""

import sys
from collections.abc import Callable
from types import ModuleType, SimpleNamespace
from typing import Any


class _Text:
    mime_type = "text/plain"

    def __init__(self, data: str) -> None:
        self.data = data

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {self.mime_type: self.data}


def install(get_request: Callable[[], dict[str, Any]], display: Callable[..., None]) -> None:
    """`get_request` describes the message that is being handled, as a kernel's `get_parent`."""
    shell = SimpleNamespace(
        kernel=SimpleNamespace(get_parent=get_request),
        events=SimpleNamespace(trigger=lambda *_: None),
    )
    kinds = {"Markdown": "text/markdown", "HTML": "text/html", "Latex": "text/markdown"}
    names = {name: type(name, (_Text,), {"mime_type": kind}) for name, kind in kinds.items()}
    members: dict[str, dict[str, Any]] = {
        "IPython": {"get_ipython": lambda: shell},
        "IPython.display": {**names, "display": display, "clear_output": lambda **_: None},
        "IPython.core": {},
        "IPython.core.interactiveshell": {"InteractiveShell": object},
    }
    for name, content in members.items():
        vars(sys.modules.setdefault(name, ModuleType(name))).update(content, __path__=[])
