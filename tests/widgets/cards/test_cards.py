"""What a card shows when."""

import json
from dataclasses import replace

import pytest
from support.exercises import FakeLab, alternate, factor, passage, prediction, ratio

import curvlab as cl
from curvlab.exercises import RIGHT, Choice, ask, try_this


def click(widget, action, value=None):
    widget._handle_custom_msg({"kind": action, "value": value}, [])


def test_typed_text_is_neither_run_nor_marked_up(tmp_path):
    card = ask(factor)
    for text in (f"open({str(tmp_path / 'ran')!r}, 'w')", "<b>h</b>"):
        assert card.submit(text).outcome == "open"
        assert card.state["verdict"]["reply"] == card.state["reading"] == ""
    assert not list(tmp_path.iterdir())


def test_help_comes_one_piece_at_a_time_and_not_before_it_is_asked_for():
    card = ask(ratio)
    sent = json.dumps([card.content, card.state, card._repr_mimebundle_()])
    assert not any(secret in sent for secret in ("8/27", ">27<", "0.296", "a cube", "itself"))
    seen = []
    for _ in range(3):
        seen.append((card.state["help"], len(card.state["hints"]), card.state["solution"]))
        click(card, "help")
    assert seen == [("Hint", 0, ""), ("Another hint", 1, ""), ("Show the solution", 2, "")]
    assert "<mn>27</mn>" in card.state["solution"]


def test_a_prediction_is_revealed_only_after_it_is_made():
    card = ask(prediction, lab := FakeLab())
    click(card, "check")
    assert card.state["scenes"] == lab.calls == []
    click(card, "check", 0)
    assert "one step already" in card.state["verdict"]["reply"]
    assert lab.calls == [{"h": 6}]
    click(card, "check", 1)  # the lab is the student's again
    click(card, "scene", "See it in the picture")
    assert lab.calls == [{"h": 6}, {"h": 6}, "reveal"]
    click(card, "edit")
    assert card.state["verdict"] is None
    assert r"- It alternates between $\pm x_0$" in card._repr_mimebundle_()[0]["text/markdown"]


def test_an_option_is_never_a_list_or_html():
    card = ask(Choice("?", options={"1. Up": RIGHT, "- a <b>": "No."}, solution="!"))
    assert card.content["options"] == ["1. Up", "- a &lt;b&gt;"]


def test_a_challenge_offers_its_settings_with_the_solution():
    card = ask(alternate, lab := FakeLab())
    assert card.state["scenes"] == ["Set up the lab"]
    card.help()
    card.help()
    click(card, "scene", "Load the solution")
    assert lab.calls == [{**alternate.start, "h": 6}, "reveal"]


@pytest.mark.expects_error
def test_a_failing_callback_shows_and_logs(caplog):
    card = ask(replace(alternate, diagnose=lambda lab: 1 / 0), FakeLab())
    click(card, "check")
    assert "division by zero" in card.error
    assert "ZeroDivisionError" in caplog.text


def test_buttons_in_prose_set_the_lab():
    shown = try_this(lab := FakeLab(), passage.text + " $f[x](y)$", **passage.cases)
    assert shown.content["passage"].count("<button") == 2
    click(shown, "press", "big")
    assert lab.calls == [{"h": 2}, "reveal"]
    assert shown._repr_mimebundle_()[0]["text/markdown"] == (
        "Now **double $h$** and watch the iterates, then **go back**. $f[x](y)$"
    )


@pytest.mark.parametrize(("h", "change"), [(6, {"h": 5}), (5, {"x0": 0.5}), (5, {"a": 3})])
def test_a_verdict_on_a_challenge_ends_with_the_settings_that_it_judged(h, change):
    card = ask(alternate, lab := cl.Lab(**{**alternate.start, "h": h}))
    click(card, "check")
    lab.step = 2  # only a way of looking
    assert card.state["verdict"]["outcome"] == ("right" if h == 6 else "wrong")
    lab.set(**change)
    assert (card.state["verdict"], card.state["solved"]) == (None, h == 6)
    card.close()
    lab.h = 1


def test_what_settles_a_question():
    choice, number = ask(prediction, FakeLab()), ask(ratio)
    click(choice, "check", 0)
    click(number, "check", "2/3")
    assert (choice.state["settled"], number.state["settled"]) == (True, False)
    click(number, "show all", True)
    assert (bool(number.state["solution"]), number.state["settled"]) == (True, False)
    click(number, "show all", False)
    assert number.state["solution"] == ""
    click(number, "check", "8/27")
    assert number.state["settled"]
