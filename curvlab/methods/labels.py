"""Short names for methods, for tables and legends."""

from dataclasses import fields, is_dataclass
from typing import Any

from curvlab.methods.rules import Rule


def name_of(rule: Rule, scheme: str = "explicit") -> str:
    """As it would be typed, with only the settings that are not the defaults."""
    return _shown(rule) + ("" if scheme == "explicit" else f", {scheme}")


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:g}"
    if not isinstance(value, Rule):
        return getattr(value, "__name__", repr(value))
    if not is_dataclass(value):
        return str(getattr(value, "name", type(value).__name__))
    settings = [
        _shown(setting) if isinstance(setting, Rule) else f"{field.name}={_shown(setting)}"
        for field in fields(value)
        if (setting := getattr(value, field.name)) != field.default
    ]
    return type(value).__name__ + (f"({', '.join(settings)})" if settings else "")
