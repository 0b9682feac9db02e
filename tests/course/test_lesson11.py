import numpy as np
import pytest
from support.labs import FakeBrowser, finish

import curvlab as cl
from curvlab.course import lesson11


@pytest.fixture
def two_problems(monkeypatch):
    """Newton solves a quadratic in one step, and conjugate gradients in two."""
    monkeypatch.setattr(lesson11, "_tables", [])
    monkeypatch.setattr(
        cl.gallery, "standard_problems", lambda: [cl.gallery.bowl(10), cl.gallery.bowl(30)]
    )


@pytest.mark.usefixtures("two_problems")
def test_the_race_waits_until_its_figure_is_seen():
    figure = cl.figures.standard_profile()
    browser = FakeBrowser(figure)
    assert not lesson11._tables
    browser.tell("seen")
    finish(figure._work)
    assert len(lesson11._tables) == 2
    assert figure._picture.notes == ["Problems raced: 2 of 16."]


@pytest.mark.usefixtures("two_problems")
def test_the_profile_counts_the_runs_up_to_the_ruler():
    cl.figures.standard_profile().figure()
    for tau, counted in ((1, {"newton"}), (1.9, {"newton"}), (2, {"newton", "cg"})):
        picture = lesson11.profile_picture("steps", tau)
        assert {line.method for line in picture.lines if line.result == "2 within τ"} == counted
    dots = [trace.points for trace in picture.panels[1].traces if trace.method == "cg"]
    assert np.vstack(dots).tolist() == [[2, 1], [2, 2]]


@pytest.mark.parametrize(
    ("copies", "armijo"),
    [
        (1, "It solves 1 in all, and fails on row 2, {hard}."),
        (2, "It solves 1 in all: row 1, {easy}."),
    ],
)
def test_a_method_names_the_problems_that_set_it_apart(monkeypatch, copies, armijo):
    """Steepest descent needs some K steps for each digit, and Newton one in all."""
    easy, hard = cl.gallery.bowl(2), cl.quadratic([[1, 0], [0, 1e4]])
    monkeypatch.setattr(lesson11, "_tables", [])
    monkeypatch.setattr(cl.gallery, "standard_problems", lambda: [easy] + [hard] * copies)
    list(lesson11.race_the_rest())
    said = {line.method: line.message for line in lesson11.profile_picture("steps", 2).lines}
    assert said["armijo"] == armijo.format(easy=easy.name, hard=hard.name)
    assert said["newton"] == f"It solves {1 + copies} in all."


def test_the_profile_has_a_row_for_each_standard_problem():
    assert len(cl.gallery.standard_problems()) == lesson11._PROBLEMS
