"""Module paths that were released, and whose modules have moved since."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "curvlab.course.page": "curvlab.hosts.server.extension",
    "curvlab.serving": "curvlab.hosts",
    "curvlab.serving.cli": "curvlab.hosts.cli",
    "curvlab.serving.page": "curvlab.hosts.server.extension",
    "curvlab.serving.study": "curvlab.hosts.study",
    "curvlab.serving.study.extension": "curvlab.hosts.study.extension",
    "curvlab.widgets.exercises": "curvlab.exercises",
}


class MovedModules(MetaPathFinder, Loader):
    """Gives the module itself under its old name."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
