"""How a card's answers are written in a record, and what a card learns from them later."""

from dataclasses import dataclass
from typing import Any

from traitlets import HasTraits

from curvlab.experiments.snapshots import snapshot
from curvlab.questions import Challenge, Choice, Code, Exercise
from curvlab.questions.keys import stored_option
from curvlab.questions.kinds import Verdict
from curvlab.work.record import LONGEST_TEXT, Entry


def stored(exercise: Exercise, answer: Any, verdict: Verdict | None = None) -> dict[str, Any]:
    """The answer as a record holds it, but for `right`. For a challenge, `answer` is the lab."""
    if isinstance(exercise, Challenge):
        lab: Any = answer
        return {"given": snapshot(lab) if isinstance(answer, HasTraits) else {}}
    if isinstance(exercise, Choice):
        return stored_option(exercise, answer)
    text = verdict.reply if verdict and isinstance(exercise, Code) else answer
    return {"given": text[:LONGEST_TEXT]}


@dataclass(frozen=True)
class History:
    """What the entries of one question come to."""

    last: dict[str, Any]  # the last answer, as `stored` gives it, or nothing
    text: str  # for the box
    solved: bool
    hints: int
    solution_shown: bool

    @classmethod
    def of(cls, entries: list[Entry]) -> "History":
        """`entries` start with the oldest."""
        answers, hints, solutions, drafts = (
            [entry.value for entry in entries if entry.kind == kind]
            for kind in ("answer", "hint", "solution", "draft")
        )
        last = {k: v for answer in answers[-1:] for k, v in answer.items() if k != "right"}
        text = "".join(drafts) or (last["given"] if isinstance(last.get("given"), str) else "")
        solved = any(answer["right"] for answer in answers)
        return cls(last, text, solved, max(hints, default=0), solved or bool(solutions))
