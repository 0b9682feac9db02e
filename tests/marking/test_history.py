"""From cards to marks: questions that are edited later, and solutions seen under Show all."""

import copy
from dataclasses import replace
from types import SimpleNamespace

import pytest

from curvlab.exercises import RIGHT, Choice, Number, Option, ask
from curvlab.marking.marks import Marker
from curvlab.marking.syllabus import Question
from curvlab.questions.keys import key_of
from curvlab.widgets.work.work_session import WorkSession, kept_by
from curvlab.work.record_file import read_record

CUBE = Number("Cube 2.", answer=8, hints=["Twice 4."], solution="Eight.")
UP, DOWN = Option("Up", id="a"), Option("Down", id="b")


def choice(wrong, right, prompt="Which way?", **more):
    return Choice(prompt, options={wrong: "No.", right: RIGHT}, solution="Down.", **more)


class Reader:
    """A student whose work goes through a file at each reload."""

    def __init__(self):
        self.keeper = WorkSession("c", "one")

    def opens(self, exercise):
        saved = read_record(self.keeper.record.as_text().encode(), "c")
        with kept_by(WorkSession("c", "one")) as self.keeper:
            card = ask(exercise)
        self.keeper.adopt(saved, wholly=True)
        return card

    def mark(self, exercise):
        question = Question("one", key_of(exercise), "Q1", "One", exercise, None)
        student = SimpleNamespace(record=self.keeper.record, notes=[])
        marked = Marker([question]).mark(student)
        self.notes = " ".join(marked.notes)
        return marked.marks[question]


def show_all(card, on):
    card._handle_custom_msg({"kind": "show all", "value": on}, [])


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (choice(UP, DOWN, id="way"), choice(Option("Down", "a"), Option("Up", "b"), "?", id="way")),
        (choice("Up", "Down"), choice(Option("Rise", "Up"), Option("Fall", "Down"))),
        (choice("Up", "Down"), choice("Up", "Down", "Where to?", id="Which\n way?")),
        (choice("Up", "Down"), choice(UP, DOWN)),
        (choice(UP, DOWN), choice("Up", "Down")),
    ],
    ids=["ids", "old words as ids", "old prompt as id", "ids added", "ids removed"],
)
def test_answers_outlive_an_edit(before, after):
    after = replace(after, options=dict(reversed(after.options.items())))
    reader = Reader()
    reader.opens(before).submit(0)
    card = reader.opens(copy.deepcopy(after))
    assert (card.state["chosen"], card.verdict.reply) == (1, "No.")
    card.submit(1)  # the same option again, which is no new try
    card.submit(0)
    assert [each.right for each in reader.mark(after).tries] == [False, True]
    assert not reader.notes


@pytest.mark.parametrize(
    "after", [choice("Up", "Down!"), choice("Up", Option("Fall", "c")), choice("Up", "Down", "?")]
)
def test_new_words_with_no_id_are_not_guessed_at(after):
    reader = Reader()
    reader.opens(choice("Up", "Down")).submit(1)
    assert reader.opens(after).state["chosen"] is None
    assert not reader.mark(after).tries
    assert reader.notes


def test_a_wrong_option_that_is_gone_still_came_first():
    reader, after = Reader(), choice("Sideways", "Down")
    reader.opens(choice("Up", "Down")).submit(0)
    reader.opens(after).submit(1)
    mark = reader.mark(after)
    assert (mark.right, mark.right_at_once) == (True, False)


def test_ids_that_could_be_confused_are_refused():
    for other in (Option("Down", id="a"), "a"):
        with pytest.raises(ValueError, match="The id 'a' is another option's"):
            choice(UP, other)
    with pytest.raises(TypeError, match="id must be text"):
        replace(CUBE, id=1)
    with kept_by(WorkSession()):
        ask(replace(CUBE, id="q"))
        with pytest.raises(ValueError, match=r"The id 'q' is taken by .*Cube 2"):
            ask(choice(UP, DOWN, id="q"))


@pytest.mark.parametrize(("exercise", "answer"), [(CUBE, "8"), (choice(UP, DOWN), 1)])
@pytest.mark.parametrize("then", ["on", "off", "reload", "afresh", "afresh, off"])
def test_an_answer_after_show_all_is_after_the_solution(exercise, answer, then):
    reader = Reader()
    show_all(card := reader.opens(exercise), True)
    if "afresh" in then:
        reader.keeper.adopt([], wholly=True)
        assert not reader.keeper.record
    if "off" in then:
        show_all(card, False)
    if then == "reload":
        card = reader.opens(exercise)
    assert bool(card.state["solution"]) == (then in ("on", "afresh"))
    assert not card.state["settled"]
    card.submit(answer)
    mark = reader.mark(exercise)
    assert (mark.right, mark.copied, mark.right_at_once, reader.notes) == (True, True, False, "")


def test_show_all_after_the_answer_costs_nothing():
    reader = Reader()
    show_all(card := reader.opens(CUBE), False)
    card.submit("8")
    show_all(card, True)
    card.submit("2^3")
    assert reader.mark(CUBE).right_at_once
