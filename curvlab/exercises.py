"""Exercises that answer back, and buttons in the prose that set a lab."""

from collections.abc import Callable, Mapping
from typing import Any

from curvlab.course import bank
from curvlab.questions import (
    RIGHT,
    Challenge,
    Choice,
    Code,
    Exercise,
    Formula,
    Number,
    Option,
    TryThis,
)
from curvlab.widgets.cards.card import Card
from curvlab.widgets.cards.try_this import Suggestions

__all__ = [
    "RIGHT",
    "Challenge",
    "Choice",
    "Code",
    "Formula",
    "Number",
    "Option",
    "TryThis",
    "ask",
    "check",
    "try_this",
]


def ask(exercise: str | Exercise | TryThis, lab: Any = None) -> Card | Suggestions:
    """Show an exercise of the course, such as "01.ratio", or one of your own."""
    found = bank.find(exercise) if isinstance(exercise, str) else exercise
    if isinstance(found, TryThis):
        return Suggestions(found, lab)
    if isinstance(found, Code):
        raise TypeError("exercise is answered in code: use check(exercise, your_function).")
    if not isinstance(found, Exercise):
        raise TypeError(f"exercise must be a key or an exercise, not {type(found).__name__}.")
    return Card(found, lab, exercise if isinstance(exercise, str) else None)


def check(exercise: str | Code, function: Callable[..., Any]) -> Card:
    """Try `function` on a coding exercise. Whatever it does, the notebook runs on."""
    found = bank.find(exercise) if isinstance(exercise, str) else exercise
    if not isinstance(found, Code):
        raise TypeError("exercise is not a coding exercise: use ask(exercise).")
    card = Card(found, key=exercise if isinstance(exercise, str) else None)
    card.submit(function)
    return card


def try_this(lab: Any, text: str, /, **cases: Mapping[str, Any]) -> Suggestions:
    """Markdown in which `[label](name)` is a button that gives `lab` the settings `name=`."""
    return Suggestions(TryThis(text, **cases), lab)
