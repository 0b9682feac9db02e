"""What every exercise has, and the two kinds that need no typing."""

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, Final, Literal, Self, TypeAlias

from curvlab._util import checks
from curvlab._util.lesson_names import tidy

Settings: TypeAlias = Mapping[str, Any]  # keywords for `lab.set`

RIGHT: Final = True  # stands in place of a reply, beside the right option of a `Choice`


@dataclass(frozen=True)
class Verdict:
    """What an exercise says to an answer. One that could not be read is "open", not "wrong"."""

    outcome: Literal["right", "wrong", "open"]
    reply: str = ""  # Markdown, so only the author's words
    remark: str = ""  # plain text, which may quote the student
    code: str = ""  # plain text: the student's own line


@dataclass(frozen=True, eq=False, repr=False)
class Exercise(ABC):
    """A question, hints to give one at a time, and a worked solution: all Markdown with $LaTeX$.

    `reveal` holds settings that show the answer in the lab, offered after the first attempt.
    Answers are kept under `id`, or else under the prompt, which then cannot be reworded.
    """

    prompt: str
    _: KW_ONLY
    solution: str
    hints: Sequence[str] = ()
    reveal: Settings | None = None
    id: str | None = None

    title: ClassVar[str] = "Exercise"

    def __post_init__(self) -> None:
        if isinstance(self.hints, str):
            object.__setattr__(self, "hints", [self.hints])
        check_texts("prompt", self.prompt)
        check_texts("solution", self.solution)
        check_texts("hints", *self.hints)
        if self.reveal is not None:
            checks.mapping("reveal", self.reveal)
        if self.id is not None:
            check_texts("id", self.id)

    @abstractmethod
    def judge(self, answer: Any) -> Verdict:
        """Whether `answer` is right, and what to say to it."""

    @property
    def worked_solution(self) -> str:
        """The solution as it is shown."""
        return self.solution

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {reprlib.repr(self.prompt.strip())}>"


class Option(str):
    """The words of an option. Answers are kept under its `id`, so the words may change."""

    id: str

    def __new__(cls, text: str, id: str) -> Self:
        check_texts("text", text)
        check_texts("id", id)
        option = super().__new__(cls, text)
        option.id = tidy(id)
        return option

    def __getnewargs__(self) -> tuple[Any, ...]:
        return str(self), self.id


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Choice(Exercise):
    """One option among several. `options` maps each to its reply, and the right one to `RIGHT`."""

    options: Mapping[str, str | bool]

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.mapping("options", self.options)
        replies = [reply for reply in self.options.values() if reply is not RIGHT]
        if not 0 < len(replies) == len(self.options) - 1:
            raise ValueError("options must hold one RIGHT option, and at least one other.")
        check_texts("options", *self.options, *replies)
        for option in (each for each in self.options if isinstance(each, Option)):
            others = (other for other in self.options if other is not option)
            if any(option.id in (tidy(other), getattr(other, "id", None)) for other in others):
                raise ValueError(f"The id {option.id!r} is another option's id, or its words.")

    def judge(self, answer: int | None) -> Verdict:
        """`answer` counts the options from 0."""
        if answer is None:
            return Verdict("open", "Choose an option first.")
        replies = list(self.options.values())
        reply = replies[checks.count("answer", answer, most=len(replies) - 1)]
        return Verdict("wrong", reply) if isinstance(reply, str) else Verdict("right")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Challenge(Exercise):
    """A state to bring the lab into. `diagnose(lab)` says what is still off, or returns None.

    `start` sets the scene, and `answer` solves it from there. `mistakes` is for the tests: it maps
    words of a diagnosis to settings that, from `start`, must draw them.
    """

    diagnose: Callable[[Any], str | None]
    answer: Settings
    start: Settings = field(default_factory=dict)
    mistakes: Mapping[str, Settings] = field(default_factory=dict)

    title: ClassVar[str] = "Challenge"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.diagnose):
            raise TypeError("diagnose must be a function of the lab.")
        for name in ("answer", "start", "mistakes"):
            checks.mapping(name, getattr(self, name))

    def judge(self, answer: Any) -> Verdict:
        """`answer` is the lab, or with no widget the `Outcome` of its settings."""
        diagnosis = self.diagnose(answer)
        if diagnosis is None:
            return Verdict("right")
        check_texts("What diagnose returns, unless it is None,", diagnosis)
        return Verdict("wrong", diagnosis)


def check_texts(name: str, *texts: Any) -> None:
    """Refuse what is not text, and LaTeX that Python has mangled, as it does the \\t of \\theta."""
    for text in texts:
        if not isinstance(text, str):
            raise TypeError(f"{name} must be text, not {reprlib.repr(text)}.")
        if not text.strip():
            raise ValueError(f"{name} must not be empty.")
        if not set(text).isdisjoint("\a\b\f\r\t\v"):
            raise ValueError(f'{name} holds a control character. Write LaTeX as r"$\\theta$".')
