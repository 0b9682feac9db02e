"""The names under which a question and a chosen option are kept."""

import hashlib
from collections.abc import Container, Mapping
from itertools import count
from typing import Any

from curvlab._util.lesson_names import tidy
from curvlab.questions.kinds import Choice, Exercise, Option


def key_of(exercise: Exercise, taken: Container[str] = ()) -> str:
    """For an exercise from outside the bank. Mending its answer or its hints leaves it the same."""
    return digest_key("question", tidy(exercise.id or exercise.prompt), taken)


def digest_key(prefix: str, text: str, taken: Container[str]) -> str:
    """A short name for `text`, with a number added if a twin has taken it."""
    key = f"{prefix}-{_digest(text)}"
    return next(name for n in count(1) if (name := key + f"-{n}" * (n > 1)) not in taken)


def shown_item(key: str) -> str:
    """The item that notes a solution seen under "Show all". Under `key` it would open the card."""
    return f"{key}/shown"


def stored_option(choice: Choice, index: int) -> dict[str, str]:
    """A chosen option as an answer holds it: by its words and its id, never by its place."""
    option = list(choice.options)[index]
    return {"given": tidy(option)} | ({"option": option.id} if isinstance(option, Option) else {})


def option_index(choice: Choice, answer: Mapping[str, Any]) -> int | None:
    """The option that a stored answer chose, if it is still there. Similar words are no match."""
    words = tidy(str(answer["given"]))
    ids = [getattr(option, "id", None) for option in choice.options]
    # An option that had no id is given its old words as one. In the course, it is their digest.
    for name in (answer.get("option") or words, _digest(words)):
        if name in ids:
            return ids.index(name)
    texts = [tidy(option) for option in choice.options]
    return texts.index(words) if words in texts else None


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
