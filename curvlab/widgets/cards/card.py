"""An exercise on the page. The browser gets a reply, hint or solution only once it is earned."""

import inspect
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from traitlets import HasTraits

from curvlab._util import checks
from curvlab.experiments.settings import NAMES
from curvlab.notation.answers import Accepted
from curvlab.notation.mathml import mathml
from curvlab.questions.coding import Code
from curvlab.questions.keys import key_of, option_index, shown_item
from curvlab.questions.kinds import Challenge, Choice, Exercise, Settings, Verdict
from curvlab.questions.typed import Typed
from curvlab.widgets.background_task import BackgroundTask
from curvlab.widgets.cards.answer_history import History, stored
from curvlab.widgets.cards.card_base import CardBase, check_lab
from curvlab.widgets.markdown import as_html, as_label
from curvlab.widgets.output_metadata import SOLVED, placing
from curvlab.widgets.work.work_session import Asked, WorkSession, current_work
from curvlab.work.record import Entry


class Card(CardBase):
    """One student's progress through one exercise. `key` is the bank's, if it is from there."""

    def __init__(self, exercise: Exercise, lab: Any = None, key: str | None = None) -> None:
        if exercise.reveal or isinstance(exercise, Challenge):
            check_lab(lab)
        self.exercise = exercise
        self.verdict: Verdict | None = None
        self._checks = 0
        self._attempted = self._solved = self._solution_shown = False
        self._show_all = False  # the page's switch, which settles nothing
        self._hints_shown = 0
        self._reading = ""
        self._last: dict[str, Any] = {}  # the last answer, as the record has it
        self._chosen: int | None = None
        self._kept_text: dict[str, Any] = {"text": "", "n": 0}
        self._judging = BackgroundTask(lambda text: setattr(self, "error", text))
        role = "challenge" if isinstance(exercise, Challenge) else "question"
        own = current_work()
        content = _question(exercise) | {"channel": own.channel and own.channel.address}
        super().__init__(role, content, _still(exercise), lab)
        # Only now has the card that this one replaces let go of its key.
        self._key = key or _own_key(exercise, own)
        self._watched = role == "challenge" and isinstance(lab, HasTraits)
        if self._watched:
            lab.observe(self._forget_verdict, [*NAMES, "parameters"])
        asked = Asked(exercise, lab, key is not None, counts=not isinstance(exercise, Code))
        self._record = own.enrol(self._key, self._restore, asked)
        self._shown = own.enrol(shown_item(self._key), lambda _: None)
        self._publish()

    def submit(self, answer: Any = None) -> Verdict:
        """Check an answer, as the button does. A challenge needs none: it looks at the lab."""
        judged = self.lab if isinstance(self.exercise, Challenge) else answer
        self.verdict = verdict = self.exercise.judge(judged)
        self._checks += 1
        self._chosen = answer if isinstance(self.exercise, Choice) else None
        if verdict.outcome != "open":
            self._note_show_all()
            self._note_answer(stored(self.exercise, judged, verdict), verdict.outcome == "right")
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
            self._record.note("hint", self._hints_shown)
        elif self._help_on_offer():
            self._solution_shown = True
            self._record.note("solution", True)
        self._publish()

    def close(self) -> None:
        if getattr(self, "_watched", None) and self.comm is not None:
            self.lab.unobserve(self._forget_verdict, [*NAMES, "parameters"])
        if hasattr(self, "_record"):
            self._record.close()
            self._shown.close()
        super().close()

    def _note_answer(self, answer: dict[str, Any], right: bool) -> None:
        if answer != self._last or (right and not self._solved):
            self._last = answer
            self._record.note("answer", answer | {"right": right})

    def _note_show_all(self) -> None:
        """For the marks. Not only when it is switched on, as the work may be erased meanwhile."""
        if self._show_all and not (self._solution_shown or self._shown.shown):
            self._shown.note("solution", True)

    def _restore(self, entries: list[Entry]) -> None:
        past, exercise = History.of(entries), self.exercise
        self._last, self._attempted, self._solved = past.last, bool(past.last), past.solved
        self._hints_shown = min(past.hints, len(exercise.hints))
        self._solution_shown = past.solution_shown
        text = past.text if isinstance(exercise, Typed) else ""
        self._kept_text = {"text": text, "n": self._kept_text["n"] + 1}
        if isinstance(exercise, Challenge):
            self.verdict = None
            if past.last == stored(exercise, self.lab):
                self._judging.run(self._judge_again())
        elif isinstance(exercise, Choice):
            self._chosen = option_index(exercise, past.last) if self._attempted else None
            self.verdict = None if self._chosen is None else exercise.judge(self._chosen)
        elif isinstance(exercise, Typed):
            stands = past.text == past.last.get("given")
            self.verdict = exercise.judge(Accepted(past.text)) if stands else None
            self._read(past.text)
        elif not self._attempted and self.verdict and self.verdict.outcome != "open":
            self.verdict = None  # of code, whose answers have been forgotten
        self._publish()

    def _runs_of_lab(self) -> Iterator[None]:
        """A challenge reads them, and they may take long."""
        if isinstance(self.exercise, Challenge) and hasattr(self.lab, "_session"):
            yield from self.lab._session.computing()

    def _judge_again(self) -> Iterator[None]:
        yield from self._runs_of_lab()
        self.verdict = self.exercise.judge(self.lab)
        self._publish()

    def _placing(self) -> dict[str, Any]:
        counted = {} if isinstance(self.exercise, Code) else {"key": self._key}
        solved = {SOLVED: {"key": self._key}} if self._solved and not counted else {}
        return placing(self._role, self.lab, **counted) | solved

    def _forget_verdict(self, _: object) -> None:
        """It was about other settings."""
        self._judging.cancel()
        if self.verdict:
            self.verdict = None
            self._publish()

    def _check_or_help(self, kind: str, value: Any) -> Iterator[None]:
        was_open = not self._is_settled
        if kind == "check":
            yield from self._runs_of_lab()
            self.submit(value)
        else:
            self.help()
        # What is now uncovered speaks of the outcome, so the lab must show it.
        if was_open and self._is_settled and self.exercise.reveal:
            self._load(self.exercise.reveal)

    def _act(self, kind: str, value: Any) -> None:
        if kind in ("check", "help"):
            self._judging.run(self._check_or_help(kind, value))
        elif kind == "edit":  # the verdict was about another answer
            self.verdict = None
            self._read(value)
            self._publish()
        elif kind == "show all":
            self._note_show_all()
            self._show_all = bool(value)
            self._note_show_all()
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


def _own_key(exercise: Exercise, own: WorkSession) -> str:
    """Two questions with one id would swap their answers when they swap places."""
    for other in (widget.asked.exercise for widget in own.widgets if widget.asked):
        if exercise.id and other.id == exercise.id and other.prompt != exercise.prompt:
            advice = "If you have deleted that one, restart the kernel."
            raise ValueError(f"The id {exercise.id!r} is taken by {other!r}. {advice}")
    return key_of(exercise, taken=own.keys)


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
