"""The kinds of exercise, and the judging of an answer. There is no widget here."""

from curvlab.questions.coding import Code
from curvlab.questions.kinds import RIGHT, Challenge, Choice, Exercise, Option
from curvlab.questions.passages import TryThis
from curvlab.questions.typed import Formula, Number

__all__ = [
    "RIGHT",
    "Challenge",
    "Choice",
    "Code",
    "Exercise",
    "Formula",
    "Number",
    "Option",
    "TryThis",
]
