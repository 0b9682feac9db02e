"""An exercise on the page. The browser gets a reply, hint or solution only once it is earned."""

import inspect
from contextlib import suppress
from typing import Any

from traitlets import HasTraits

from curvlab import checks
from curvlab.experiments.settings import NAMES
from curvlab.notation.mathml import mathml
from curvlab.questions.coding import Code
from curvlab.questions.kinds import Challenge, Choice, Exercise, Settings, Verdict
from curvlab.questions.names import key_of, option_index
from curvlab.questions.record import Entry
from curvlab.questions.typed import Typed
from curvlab.widgets.cards.history import History, given
from curvlab.widgets.cards.prose import Prose, check_lab
from curvlab.widgets.markup import as_html, as_label
from curvlab.widgets.placing import placing
from curvlab.widgets.work.keeper import Asked, keeper


class Card(Prose):
    """One student's progress through one exercise. `key` is the bank's, if it is from there."""

    def __init__(self, exercise: Exercise, lab: Any = None, key: str | None = None) -> None:
        if exercise.reveal or isinstance(exercise, Challenge):
            check_lab(lab)
        self.exercise = exercise
        self.verdict: Verdict | None = None
        self._checks = 0
        self._attempted = self._solved = self._solution_shown = False
        self._show_all = False  # the page's switch, which earns nothing
        self._hints_shown = 0
        self._reading = ""
        self._last: Any = None  # the last answer, as the record has it
        self._chosen: int | None = None
        self._kept_text: dict[str, Any] = {"text": "", "n": 0}
        role = "challenge" if isinstance(exercise, Challenge) else "question"
        own = keeper()
        content = _question(exercise) | {"channel": own.channel and own.channel.address}
        super().__init__(role, content, _still(exercise), lab)
        # Only now has the card that this one replaces let go of its key.
        self._key = key or key_of(exercise, taken=own.keys)
        self._watched = role == "challenge" and isinstance(lab, HasTraits)
        if self._watched:
            lab.observe(self._forget_verdict, [*NAMES, "parameters"])
        asked = Asked(exercise, lab, key is not None, counts=not isinstance(exercise, Code))
        self._ledger = own.enrol(self._key, self._restore, asked)
        self._publish()

    def submit(self, answer: Any = None) -> Verdict:
        """Check an answer, as the button does. A challenge needs none: it looks at the lab."""
        judged = self.lab if isinstance(self.exercise, Challenge) else answer
        self.verdict = verdict = self.exercise.judge(judged)
        self._checks += 1
        self._chosen = answer if isinstance(self.exercise, Choice) else None
        if verdict.outcome != "open":
            self._note_answer(given(self.exercise, judged, verdict), verdict.outcome == "right")
        self._attempted |= verdict.outcome != "open"
        self._solved |= verdict.outcome == "right"
        self._solution_shown |= self._solved
        self._read(answer)
        self._publish()
        return verdict

    def help(self) -> None:
        """Show the next hint, or after the last one the worked solution."""
        if self._hints_shown < len(self.exercise.hints):
            self._hints_shown += 1
            self._ledger.note("hint", self._hints_shown)
        elif self._help_on_offer():
            self._solution_shown = True
            self._ledger.note("solution", True)
        self._publish()

    def close(self) -> None:
        if getattr(self, "_watched", None) and self.comm is not None:
            self.lab.unobserve(self._forget_verdict, [*NAMES, "parameters"])
        if hasattr(self, "_ledger"):
            self._ledger.close()
        super().close()

    def _note_answer(self, answer: Any, right: bool) -> None:
        if answer != self._last or (right and not self._solved):
            self._last = answer
            self._ledger.note("answer", {"given": answer, "right": right})

    def _restore(self, entries: list[Entry]) -> None:
        past, exercise = History.of(entries), self.exercise
        self._last, self._attempted, self._solved = past.last, past.last is not None, past.solved
        self._hints_shown = min(past.hints, len(exercise.hints))
        self._solution_shown = past.solution_shown
        if isinstance(exercise, Challenge):
            stands = past.last == given(exercise, self.lab)
            self.verdict = exercise.judge(self.lab) if stands else None
        elif isinstance(exercise, Choice):
            self._chosen = option_index(exercise, str(past.last)) if self._attempted else None
            self.verdict = None if self._chosen is None else exercise.judge(self._chosen)
        elif isinstance(exercise, Typed):
            self.verdict = exercise.judge(past.text) if past.text == past.last else None
            self._kept_text = {"text": past.text, "n": self._kept_text["n"] + 1}
            self._read(past.text)
        self._publish()

    def _placing(self) -> dict[str, Any]:
        counted = {} if isinstance(self.exercise, Code) else {"key": self._key}
        return placing(self._role, self.lab, **counted)

    def _forget_verdict(self, _: object) -> None:
        """It was about other settings."""
        if self.verdict:
            self.verdict = None
            self._publish()

    def _act(self, action: str, value: Any) -> None:
        if action in ("check", "help"):
            was_open = not self._is_settled
            if action == "check":
                self.submit(value)
            else:
                self.help()
            # What is now uncovered speaks of the outcome, so the lab must show it.
            if was_open and self._is_settled and self.exercise.reveal:
                self._load(self.exercise.reveal)
        elif action == "edit":  # the verdict was about another answer
            self.verdict = None
            self._read(value)
            self._publish()
        elif action == "show all":
            self._show_all = bool(value)
            self._publish()
        else:
            scenes = self._scenes()
            self._load(scenes[checks.choice("value", value, scenes)])
            self.lab.reveal()

    def _read(self, text: Any) -> None:
        self._reading = ""
        if isinstance(self.exercise, Typed):
            with suppress(ValueError):  # half-typed text is no mistake
                self._reading = mathml(self.exercise.reading(text), explained=False) or ""

    def _help_on_offer(self) -> str:
        hints = len(self.exercise.hints)
        if self._solution_shown or self._show_all:
            return ""
        if self._hints_shown < hints:
            return "Another hint" if self._hints_shown else "Hint"
        return "Show the solution" if hints or self._attempted else ""

    def _scenes(self) -> dict[str, Settings]:
        """The buttons that set the lab, by label."""
        exercise, scenes = self.exercise, {}
        if isinstance(exercise, Challenge):
            if exercise.start:
                scenes["Set up the lab"] = exercise.start
            if self._solution_shown or self._show_all:
                scenes["Load the solution"] = {**exercise.start, **exercise.answer}
        if exercise.reveal and (self._attempted or self._solution_shown or self._show_all):
            scenes["See it in the picture"] = exercise.reveal
        return scenes

    @property
    def _is_settled(self) -> bool:
        """Whether what follows can spoil it no more."""
        return self._solution_shown or (self._attempted and isinstance(self.exercise, Choice))

    def _publish(self) -> None:
        exercise, verdict = self.exercise, self.verdict
        open_book = self._solution_shown or self._show_all
        self.state = {
            # The count makes a repeated verdict a change, which a screen reader announces.
            "verdict": verdict
            and vars(verdict) | {"reply": as_html(verdict.reply), "n": self._checks},
            "key": self._key,
            "chosen": self._chosen,
            "kept": self._kept_text,
            "reading": self._reading,
            "hints": [as_html(hint) for hint in exercise.hints[: self._hints_shown]],
            "solution": as_html(exercise.worked_solution) if open_book else "",
            "solved": self._solved,
            "settled": self._is_settled,
            "help": self._help_on_offer(),
            "scenes": list(self._scenes()),
        }


def _title(exercise: Exercise) -> str:
    return "Predict" if exercise.reveal and not isinstance(exercise, Challenge) else exercise.title


def _question(exercise: Exercise) -> dict[str, Any]:
    question: dict[str, Any] = {"title": _title(exercise), "prompt": as_html(exercise.prompt)}
    if isinstance(exercise, Choice):
        question |= {"options": list(map(as_label, exercise.options))}
    elif isinstance(exercise, Typed):
        question |= {"advice": exercise.advice, "check": "Check"}
    elif isinstance(exercise, Challenge):
        question |= {"check": "Check the lab"}
    return question


def _still(exercise: Exercise) -> str:
    """The question without its answer, for a notebook that is not running."""
    lines = [f"**{_title(exercise)}.** {inspect.cleandoc(exercise.prompt)}"]
    if isinstance(exercise, Choice):
        lines += ["", *(f"- {' '.join(option.split())}" for option in exercise.options)]
    return "\n".join(lines)
