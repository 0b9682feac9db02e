"""The lessons' own figures and tables. Each module `lessonNN` lists its figures in `__all__`."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import Any


@cache
def _figures() -> dict[str, Any]:
    names = [found.name for found in pkgutil.iter_modules(__path__)]
    modules = [import_module(f"{__name__}.{name}") for name in names if name.startswith("lesson")]
    return {name: getattr(module, name) for module in modules for name in module.__all__}


def __getattr__(name: str) -> Any:
    if name.startswith(("_", "lesson")) or name not in _figures():
        raise AttributeError(f"The course has no figure {name!r}.")
    return _figures()[name]


def __dir__() -> list[str]:
    return list(_figures())
