"""A student's own step rule: a plain function from the state to λ."""

import inspect
import reprlib
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from curvlab._util import checks
from curvlab._util.lanes import Scalar
from curvlab.methods.rules import Rule
from curvlab.methods.state import State


class RuleFailure(Exception):
    """A student's rule gave no step. The text says where, and becomes the run's message."""


class Custom(Rule):
    """Calls `function(state, **settings)`, for one run at a time."""

    def __init__(self, function: Callable[..., Any], **settings: Scalar) -> None:
        self.function = function
        vars(self).update(settings)  # where a batch looks for the settings of any rule

    @property
    def settings(self) -> dict[str, Scalar]:
        """The keywords that the function is called with."""
        return {name: value for name, value in vars(self).items() if name != "function"}

    @property
    def name(self) -> str:
        """The function's name, if it has one."""
        name = getattr(self.function, "__name__", "")
        return name if name.isidentifier() else "your rule"

    def __repr__(self) -> str:
        return self.name

    def __call__(self, state: State) -> float:
        try:
            returned = self.function(private_copy(state), **self.settings)
        except Exception as error:
            what = f"raised {type(error).__name__} ({error})"
            raise RuleFailure(self._report(state, what, _raising_line(error))) from error
        try:
            return as_step(returned)
        except ValueError as what:
            raise RuleFailure(self._report(state, str(what), self._returning_line(state))) from None

    def _report(self, state: State, what: str, line: traceback.FrameSummary | None) -> str:
        subject = f"your rule {self.name}" if self.name.isidentifier() else self.name
        place = f"; see line {line.lineno}" if line else ""
        quotation = f": {line.line}" if line and line.line else "."
        return f"At step {state.n} {subject} {what}{place}{quotation}"

    def _returning_line(self, state: State) -> traceback.FrameSummary | None:
        """The call is made once more, to see where it returns."""
        with suppress(Exception), returning_lines(self.function) as lines:
            self.function(private_copy(replace(state, phi=copy(state.phi))), **self.settings)
        return lines[-1] if lines else None


@contextmanager
def returning_lines(function: Callable[..., Any]) -> Iterator[list[traceback.FrameSummary]]:
    """Collects the line of each return from `function`, which leaves no traceback."""
    code, lines = getattr(inspect.unwrap(function), "__code__", None), []

    def note(frame: Any, event: str, _: Any) -> None:
        if event == "return" and code and frame.f_code is code:
            lines.append(traceback.FrameSummary(code.co_filename, frame.f_lineno, ""))

    earlier = sys.getprofile()
    sys.setprofile(earlier or note)  # leave a real profiler undisturbed
    try:
        yield lines
    finally:
        sys.setprofile(earlier)


def as_step(returned: Any) -> float:
    """What a rule returned, as λ. The text of a ValueError follows on from "your rule"."""
    with suppress(TypeError, ValueError):
        return checks.number("λ", np.squeeze(returned), above=0)
    shown = returned.tolist() if isinstance(returned, np.generic | np.ndarray) else returned
    raise ValueError(f"returned {reprlib.repr(shown)}, but λ must be one positive, finite number")


def as_rule(rule: Any, **offered: Scalar) -> Rule:
    """`rule` as a `Rule`. A function receives those `offered` settings that it names."""
    if isinstance(rule, Rule):
        return rule
    if isinstance(rule, type) and issubclass(rule, Rule):
        raise TypeError(f"rule must be an instance: write {rule.__name__}(...) with brackets.")
    if not callable(rule):
        raise TypeError(
            "rule must be a step rule such as cl.Curvature(), or a function of the state, "
            f"not {reprlib.repr(rule)}."
        )
    return Custom(rule, **{name: offered[name] for name in offered if name in settings_of(rule)})


def settings_of(function: Callable[..., Any]) -> list[str]:
    """The names of a rule's arguments after the state."""
    try:
        return list(inspect.signature(function).parameters)[1:]
    except ValueError:  # some built-in functions have no signature
        return []


def private_copy(state: State) -> State:
    """So that a line such as `g /= 2` cannot alter the run."""
    arrays = ("x", "gradient", "previous_x", "previous_gradient")
    return replace(state, **{name: copy(getattr(state, name)) for name in arrays})


def _raising_line(error: Exception) -> traceback.FrameSummary | None:
    """The deepest line in the student's own file, not in a library that it called."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    return next((f for f in reversed(frames) if f.filename == frames[0].filename), None)
