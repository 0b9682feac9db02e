"""Which rule each method of a lab has under some settings, and which settings it heeds."""

from typing import Any

from curvlab.experiments.registry import METHODS, STEP_SETTINGS, tunings_of
from curvlab.experiments.settings import Settings
from curvlab.methods.custom import as_rule, settings_of
from curvlab.methods.rules import Rule


def method(settings: Settings, name: str, **varied: Any) -> tuple[Rule, str]:
    """The rule and scheme. `varied` replaces settings that have a slider, by arrays if need be."""
    values = vars(settings) | varied
    if name in settings.rules:
        rule, scheme = settings.rules[name]
        return as_rule(rule, **{key: values[key] for key in STEP_SETTINGS}), scheme
    record = METHODS[name]
    own = {keyword: values[f"{name}_{keyword}"] for keyword in record.tunings}
    return record.build(**{key: values[key] for key in record.shares}, **own), record.scheme


def heeded(settings: Settings, name: str) -> set[str]:
    """The settings that change what this method, or the flow, does."""
    common = {"phi", "x0", "max_iter", "tol"}
    if name in settings.rules:
        rule, _ = settings.rules[name]
        named = [] if isinstance(rule, Rule) else settings_of(rule)
        return common | {"rules"} | {key for key in STEP_SETTINGS if key in named}
    unused = set() if settings.estimate in ("gradient", "value") else {"eps"}
    return (common | {*METHODS[name].shares, *tunings_of(name)}) - unused


def active(settings: Settings) -> set[str]:
    """The settings that change anything on show."""
    names = {"phi", "x0"}.union(*(heeded(settings, name) for name in settings.methods))
    return names | {"h"} if "flow" in settings.methods else names  # the flow is read at t = nh
