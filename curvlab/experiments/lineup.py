"""The methods of a lab: the rule and scheme behind each name, and the settings that it heeds."""

from typing import Any

from curvlab.experiments.registry import RIVALS, TUNINGS, tunings_of
from curvlab.experiments.settings import Settings
from curvlab.methods.custom import as_rule, settings_of
from curvlab.methods.rules import (
    BarzilaiBorwein,
    Curvature,
    Fixed,
    GradientDifference,
    Rule,
    ValueDifference,
)

STEP_SETTINGS = ("h", "p", "eps", "lam")


def method(settings: Settings, name: str, **varied: Any) -> tuple[Rule, str]:
    """The rule and scheme. `varied` replaces settings that have a slider, by arrays if need be."""
    if name in settings.rivals:
        own = {
            TUNINGS[key].keyword: varied.get(key, getattr(settings, key))
            for key in tunings_of(name)
        }
        if name == "safeguarded":
            own["rule"], _ = method(settings, "bb", **varied)
        return RIVALS[name].build(**own), "explicit"
    given = {key: varied.get(key, getattr(settings, key)) for key in STEP_SETTINGS}
    h, p, eps, lam = (given[key] for key in STEP_SETTINGS)
    if name in settings.rules:
        rule, scheme = settings.rules[name]
        return as_rule(rule, **given), scheme
    if name == "fixed":
        return Fixed(lam), "explicit"
    if name == "bb":
        return BarzilaiBorwein(h, p, settings.first_step), "explicit"
    if settings.estimate == "exact":
        return Curvature(h, p), name
    if settings.estimate == "value":
        return ValueDifference(h, p, eps), name
    return GradientDifference(h, p, "previous" if settings.estimate == "previous" else eps), name


def heeded(settings: Settings, name: str) -> set[str]:
    """The settings that change what this method, or the flow, does."""
    if name == "flow":
        return {"phi", "x0", "p", "max_iter", "t_end", "tol"}
    common = {"phi", "x0", "max_iter", "tol"}
    if name in settings.rules:
        rule, _ = settings.rules[name]
        named = [] if isinstance(rule, Rule) else settings_of(rule)
        return common | {"rules"} | {key for key in STEP_SETTINGS if key in named}
    if name in RIVALS:
        return {*tunings_of(name), *(heeded(settings, "bb") if name == "safeguarded" else common)}
    if name == "fixed":
        return common | {"lam"}
    if name == "bb":
        return common | {"h", "p", "first_step"}
    probe = {"eps"} if settings.estimate in ("gradient", "value") else set()
    return common | {"h", "p", "estimate"} | probe


def active(settings: Settings) -> set[str]:
    """The settings that change anything on show."""
    names = {"phi", "x0"}.union(*(heeded(settings, name) for name in settings.methods))
    return names | {"h"} if "flow" in settings.methods else names  # the flow is read at t = nh
