"""An exercise that is answered with a Python function, in JupyterLab or on a static site."""

import functools
import inspect
import linecache
import re
import reprlib
import textwrap
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeAlias

import numpy as np

from curvlab._util import checks
from curvlab.methods.custom import as_step, private_copy, returning_lines
from curvlab.methods.state import State
from curvlab.questions.kinds import Exercise, Verdict, check_texts

Function: TypeAlias = Callable[..., Any]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Code(Exercise):
    """A function that must do as `answer` does, whose source ends the worked solution.

    `cases` maps a description to a trial, which takes the function and returns numbers.
    `mistakes` maps a function that a learner would write to the reply that it gets.
    """

    answer: Function
    cases: Mapping[str, Callable[[Function], Any]]
    mistakes: Mapping[Function, str] = field(default_factory=dict)
    tolerance: float = 1e-6

    title: ClassVar[str] = "Coding exercise"

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.mapping("cases", self.cases)
        checks.mapping("mistakes", self.mistakes)
        check_texts("mistakes", *self.mistakes.values())
        checks.number("tolerance", self.tolerance, least=0)
        if not self.cases:
            raise ValueError("cases is empty, so any function would pass.")
        if not all(map(callable, [self.answer, *self.cases.values(), *self.mistakes])):
            raise TypeError("answer, the values of cases and the keys of mistakes are functions.")

    @property
    def worked_solution(self) -> str:
        try:
            source = textwrap.dedent(inspect.getsource(self.answer))
        except (OSError, TypeError):
            return self.solution
        return f"{inspect.cleandoc(self.solution)}\n\n```python\n{self._pasteable(source)}```"

    def _pasteable(self, source: str) -> str:
        """With the imports that it needs, and without annotations, which would need more."""
        imports = [
            f"import {module.__name__}" + f" as {name}" * (name != module.__name__) + "\n\n"
            for name, module in inspect.getclosurevars(self.answer).globals.items()
            if inspect.ismodule(module)
        ]
        parameters = inspect.signature(self.answer).parameters.values()
        bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
        plain = re.sub(r"(?s)^(def \w+)\(.*?:\n", lambda head: f"{head[1]}{bare}:\n", source)
        return "".join([*sorted(imports), plain])

    def judge(self, answer: Function) -> Verdict:
        """`answer` is the student's function."""
        if not callable(answer):
            return Verdict("open", "Pass the function itself: its name, with no brackets.")
        expected = self._results(self.answer)
        results, first_miss = [], None
        for (case, trial), wanted in zip(self.cases.items(), expected, strict=True):
            watch = _Watch(answer)
            results.append(watch.run(trial))
            if watch.unanswered:
                return Verdict("open", _UNANSWERED)
            if watch.error:
                remark = f"{type(watch.error).__name__}: {watch.error}"
                return Verdict("wrong", f"It stops with an error on {case}.", remark, watch.line)
            if first_miss is None and not self._agrees(results[-1], wanted):
                remark = watch.no_step or f"It gives {_shown(results[-1])}, not {_shown(wanted)}."
                first_miss = case, remark, watch
        if first_miss is None:
            return Verdict("right")
        case, remark, watch = first_miss
        reply = f"It goes wrong on {case}."
        for mistake, words in self.mistakes.items():
            if all(map(self._agrees, results, self._results(mistake))):
                reply += f" {inspect.cleandoc(words)}"
                break
        return Verdict("wrong", reply, remark, watch.line)

    def _results(self, function: Function) -> list[Any]:
        with np.errstate(all="ignore"):
            return [trial(_on_copies(function)) for trial in self.cases.values()]

    def _agrees(self, result: Any, wanted: Any) -> bool:
        given, target = _numbers(result), _numbers(wanted)
        if target is None:
            raise TypeError(f"cases must return numbers, not {reprlib.repr(wanted)}.")
        if given is None or given.shape != target.shape:
            return False
        noise = 1e-13 * (np.abs(target[np.isfinite(target)]).max(initial=0) or 1)
        return np.allclose(given, target, rtol=self.tolerance, atol=noise, equal_nan=True)


_UNANSWERED = "Your function returns nothing yet. Finish it with `return`, and run it again."


class _Watch:
    """Sees what a student's function does, also inside `descend`, which keeps errors to itself."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self.code = getattr(inspect.unwrap(function), "__code__", None)
        self.error: Exception | None = None
        self.unanswered = False
        self.no_step = ""  # why a run could not use what a step rule returned
        self.line = ""

    def run(self, trial: Callable[[Function], Any]) -> Any:
        @functools.wraps(self.function)
        def watched(*arguments: Any, **keywords: Any) -> Any:
            try:
                returned = _on_copies(self.function)(*arguments, **keywords)
            except Exception as error:
                self._fail(error)
                raise
            self.unanswered |= returned is None or returned is ...
            if arguments and isinstance(arguments[0], State):
                self._note_step(returned)
            return returned

        with np.errstate(all="ignore"), returning_lines(self.function) as lines:
            try:
                result = trial(watched)
            except Exception as error:  # the trial could not use what it was given
                result, self.error = None, self.error or error
        if lines and not self.line:
            self._quote(lines[-1].lineno)
        return result

    def _note_step(self, returned: Any) -> None:
        try:
            as_step(returned)
        except ValueError as what:
            self.no_step = f"It {what}."

    def _fail(self, error: Exception) -> None:
        self.error = error
        self.unanswered |= isinstance(error, NotImplementedError)
        if self.code:
            frames = traceback.extract_tb(error.__traceback__)
            own = [frame.lineno for frame in frames if frame.filename == self.code.co_filename]
            # With no line of its own, the call itself failed: the arguments are wrong.
            self._quote(own[-1] if own else self.code.co_firstlineno)

    def _quote(self, number: Any) -> None:
        text = linecache.getline(self.code.co_filename, number).strip() if self.code else ""
        self.line = f"line {number}:  {text}" if text else ""


def _on_copies(function: Function) -> Function:
    """The same function, unable to alter what it is given, or later what it has returned."""

    @functools.wraps(function)
    def isolated(*arguments: Any, **keywords: Any) -> Any:
        return _copied(function(*_copied(arguments), **_copied(keywords)))

    return isolated


def _copied(value: Any) -> Any:
    if type(value) in (tuple, list):
        return type(value)(map(_copied, value))
    if type(value) is dict:
        return {key: _copied(entry) for key, entry in value.items()}
    if isinstance(value, State):
        return private_copy(value)
    if inspect.isfunction(value):  # a gradient, say, may return an array that the case keeps
        return _on_copies(value)
    return (
        value.copy() if isinstance(value, np.ndarray | set) or hasattr(value, "toarray") else value
    )


def _numbers(value: Any) -> Any:
    """As an array, in which 2.0 and [2.0] are alike. None if these are no real numbers."""
    with suppress(TypeError, ValueError, OverflowError):
        if np.asarray(value).dtype.kind in "biufO":
            return np.asarray(value, float).squeeze()
    return None


def _shown(value: Any) -> str:
    numbers = _numbers(value)
    if numbers is None:
        return reprlib.repr(value)
    digits: Any = {"float_kind": "{:.7g}".format}
    return " ".join(np.array2string(numbers, separator=", ", threshold=8, formatter=digits).split())
