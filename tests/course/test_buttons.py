"""A button shows what its words say, whichever button of the same lab was pressed before it."""

from collections import defaultdict
from itertools import permutations

import pytest
from support.notebooks import NOTEBOOKS, code_cells, name_of, read, tags

import curvlab as cl
from curvlab.course import bank
from curvlab.experiments.step_rules import heeded


def buttons_of(path, monkeypatch):
    """For each lab of a lesson, the settings behind each of its buttons."""
    buttons, names = defaultdict(dict), {}

    def ask(key, lab=None):
        entry = bank.find(key)
        if isinstance(entry, cl.exercises.TryThis):
            cases = entry.cases
        elif isinstance(entry, cl.exercises.Challenge):
            cases = {"start": entry.start, "answer": {**entry.start, **entry.answer}}
        else:
            cases = {"reveal": entry.reveal} if entry.reveal else {}
        for name, settings in cases.items():
            buttons[lab][f"{key}: {name}"] = settings

    monkeypatch.setattr(cl.exercises, "ask", ask)
    for cell in code_cells(read(path)):
        if not tags(cell) & {"check", "jupyter-only"}:
            exec(cell.source, names)
    return buttons


def shown(settings):
    """What decides the runs that are on show, and how they are plotted."""
    names = {"methods", "metric", "clock"}.union(*(heeded(settings, m) for m in settings.methods))
    return {name: getattr(settings, name) for name in names} | {"phi": settings.phi.recipe}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name_of)
def test_a_button_does_not_depend_on_the_one_before(path, monkeypatch):
    leaks = defaultdict(set)
    for lab, buttons in buttons_of(path, monkeypatch).items():
        first = lab._session.initial
        for earlier, name in permutations(buttons, 2):
            alone = shown(first.changed(**buttons[name]))
            after = shown(first.changed(**buttons[earlier]).changed(**buttons[name]))
            for setting in alone.keys() & after.keys():
                if alone[setting] != after[setting]:
                    leaks[name].add(setting)
    assert not leaks, dict(leaks)
