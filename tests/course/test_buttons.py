"""A button shows what its words say, whatever the reader has done to the lab before."""

import pytest
from support.labs import banners
from support.notebooks import NOTEBOOKS, code_cells, name_of, read, tags

import curvlab as cl
from curvlab.experiments.settings import NAMES
from curvlab.widgets.cards.try_this import Suggestions


def cards_of(path, monkeypatch):
    """The questions and suggestions of a lesson that have a lab."""
    cards, names, ask = [], {}, cl.exercises.ask
    monkeypatch.setattr(
        cl.exercises, "ask", lambda key, lab=None: lab and cards.append(ask(key, lab))
    )
    for cell in code_cells(read(path)):
        if not tags(cell) & {"check", "jupyter-only"}:
            exec(cell.source, names)
    return cards


def buttons_of(card):
    """The action and name of each button, and the settings that it promises."""
    if isinstance(card, Suggestions):
        return [("press", *case) for case in card.passage.cases.items()]
    card._act("show all", True)
    return [("scene", *scene) for scene in card._scenes().items()]


def shown(settings):
    """The settings, and those that the picture is cropped for."""
    return [
        {name: getattr(each, name) for name in NAMES} | {"phi": each.phi.recipe}
        for each in (settings, settings.framed_for or settings)
    ]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name_of)
def test_a_button_does_not_depend_on_what_the_reader_did(path, monkeypatch):
    for card in cards_of(path, monkeypatch):
        lab, session = card.lab, card.lab._session
        first, large = session.initial, session.first_look.large
        for action, name, promise in buttons_of(card):
            for function in ({}, {"phi": cl.beale()}, {"phi": cl.power(3)}):
                lab.set(**function, p=3, h=7, eps=0.1, max_iter=3, estimate="value", view=(5, 6))
                lab.set(methods=["adam"], metric="gap", clock="evaluations", step=1, large="time")
                card._handle_custom_msg({"kind": action, "value": name}, [])
                assert (card.error, banners(lab)) == ("", "")
                assert shown(session.settings) == shown(first.changed(**promise)), name
                assert (lab.step, lab.mode, lab.large) == (None, "live", large)
            if name in ("Set up the lab", "Load the solution"):
                assert (card.exercise.judge(lab).outcome == "right") == (name != "Set up the lab")
