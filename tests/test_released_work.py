"""Work that 13ea741 saved keeps its cards and its marks, however the course is reworded.

That commit made the files in data/released/13ea741. `all-right` answers all 67 marked questions.
`every-option` also has each wrong option and listed mistake, hints, solutions and coding.
"""

import csv
import json
import shutil
from contextlib import closing
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

import curvlab as cl
from curvlab.course import bank
from curvlab.exercises import RIGHT, Choice, Option
from curvlab.hosts.cli import main
from curvlab.questions import Exercise
from curvlab.questions.keys import option_index
from curvlab.widgets.cards.card import Card
from curvlab.widgets.work.work_session import WorkSession, kept_by
from curvlab.work.record_file import read_record

DATA = Path(__file__).parent / "data/released/13ea741"
FILES = ["all-right", "every-option"]
EXERCISES = {
    key: entry
    for lesson in bank.lessons()
    for key, entry in bank.entries(lesson).items()
    if isinstance(entry, Exercise)
}
CHOICES = {key: entry for key, entry in EXERCISES.items() if isinstance(entry, Choice)}


def reworded(exercise):
    """With a new prompt. The options change places, and each takes its neighbour's words."""
    changes = {"prompt": "Other words."}
    if isinstance(exercise, Choice):
        old = list(exercise.options)
        pairs = [(Option(old[n - 1], o.id), exercise.options[o]) for n, o in enumerate(old)]
        changes["options"] = dict(reversed(pairs))
    return replace(exercise, **changes)


@pytest.fixture(params=["as it is", "reworded"])
def wording(request, monkeypatch):
    for key, exercise in EXERCISES.items() if request.param == "reworded" else ():
        lesson, name = key.split(".")
        module = import_module(f"curvlab.course.lesson{lesson}")
        monkeypatch.setattr(module, name, reworded(exercise))


def record_of(name):
    return read_record((DATA / f"{name}.json").read_bytes(), "curvlab")


def marks_in(path):
    """Without the words of answers and of lessons' titles, and the total, which may all change."""
    with path.open(encoding="utf-8-sig", newline="") as text:
        (row,) = csv.DictReader(text)
    return {k: v for k, v in row.items() if not k.startswith(("answer ", "right in ", "out of"))}


@pytest.mark.parametrize("name", FILES)
def test_the_marks_are_the_same(name, wording, tmp_path):
    (handed_in := tmp_path / name).mkdir()
    shutil.copy(DATA / f"{name}.json", handed_in)
    assert main(["mark", str(handed_in), "--out", str(tmp_path)]) == 0
    then, now = (marks_in(folder / f"{name}-marks.csv") for folder in (DATA, tmp_path))
    assert then["tried"] == "67"
    assert {head: now.get(head) for head in then} == then


@pytest.mark.parametrize("name", FILES)
def test_the_cards_are_the_same(name, wording):
    record, now = record_of(name), {}
    then = json.loads((DATA / f"{name}-cards.json").read_text(encoding="utf-8"))
    lessons = {entry.item: entry.lesson for entry in record}
    with closing(cl.Lab()) as lab:
        for key in then:
            with kept_by(WorkSession("curvlab", lessons[key])) as work:
                card = Card(bank.find(key), lab, key)
                work.adopt(record, wholly=True)  # as a browser's store arrives
            state = card.state
            now[key] = {
                "outcome": state["verdict"] and state["verdict"]["outcome"],
                "text": state["kept"]["text"],
                "hints": len(state["hints"]),
                "solution": bool(state["solution"]),
                "solved": state["solved"],
                "settled": state["settled"],
            }
            card.close()
    assert now == then


def test_every_released_option_is_still_there_under_its_id():
    answers = [e for e in record_of("every-option") if e.kind == "answer" and e.item in CHOICES]
    found = set()
    for entry in answers:
        ids = set()
        for choice in (CHOICES[entry.item], reworded(CHOICES[entry.item])):
            index = option_index(choice, entry.value)
            assert index is not None, entry
            option, reply = list(choice.options.items())[index]
            assert (reply is RIGHT) == entry.value["right"], entry
            ids.add((entry.item, option.id))
        assert len(ids) == 1, entry
        found |= ids
    assert len(found) == len({(entry.item, entry.value["given"]) for entry in answers}) == 111


def test_every_option_of_the_course_has_an_id():
    assert not [o for c in CHOICES.values() for o in c.options if not isinstance(o, Option)]


def test_a_lab_or_slider_finds_the_state_that_was_kept_for_it():
    """The keys are digests of how each figure opens, so a new setting must not change them."""
    then = json.loads((DATA / "figure-keys.json").read_text(encoding="utf-8"))
    now = {}
    for source in then:
        with kept_by(WorkSession()) as work, closing(eval(source, {"cl": cl})) as figure:
            figure._keep()
            (now[source],) = work.keys
    assert now == then
