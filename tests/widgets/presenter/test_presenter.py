import re

import numpy as np
import pytest

import curvlab as cl
from curvlab.notation.glossary import SYMBOLS


def test_each_scene_stands_alone_and_reset_returns_to_it():
    talk = cl.Presenter([cl.Scene("One", phi=cl.beale(), h=2), cl.Scene("Two", p=3)])
    talk.scene = 1
    talk.lab.x0 = (1, 1)
    talk.lab.reset()
    assert (talk.lab.phi, talk.lab.h, talk.lab.p, talk.lab.x0) == (cl.beale(), 1, 3, (-4, -5))


def test_a_bad_scene_is_named_before_the_talk():
    with pytest.raises(ValueError, match="Scene 'Two': h must be greater than 0"):
        cl.Presenter([cl.Scene("One"), cl.Scene("Two", h=0)])


def test_the_tour_shows_what_it_says():
    scenes = cl.figures.tour_scenes()
    tour = cl.Presenter(scenes)

    def runs(words, **settings):
        (tour.scene,) = (n for n, scene in enumerate(scenes) if words in scene.title)
        tour.lab.reset()
        tour.lab.set(**settings)
        return tour.lab.runs

    assert (np.diff(runs("crawls")["fixed"].x[:, 0], 2) > 0).all()
    assert runs("Divide")["explicit"].x[:, 0] == pytest.approx((2 / 3) ** np.arange(18))
    assert runs("has a limit")["explicit"].status == "cycling"
    assert runs("has a limit", h=8)["explicit"].status == "diverged"
    assert runs("has none")["implicit"].status == "converged"
    assert [run.status == "converged" for run in runs("exponent").values()] == [False, True]
    best, shorter = (runs("zigzag", h=h)["explicit"] for h in (1, 0.8))
    assert best.status == shorter.status == "converged"
    assert best.grad_norm[80] > 100 * shorter.grad_norm[min(80, len(shorter.steps))]
    assert runs("Walk")["fixed"].status == "converged"
    late = runs("one step late")
    assert len(late["bb"].steps) < len(late["explicit"].steps) / 4
    assert (np.diff(late["bb"].grad_norm) > 0).any()
    assert runs("No second derivatives")["fixed"].grad_norm[-1] > 100
    assert -4 < runs("every start")["explicit"].x[-1, 0] < -2
    assert tour.lab.flow.status == "diverged"
    slopes = runs("negative")["explicit"].grad_norm
    assert 900 < slopes.max() / slopes[0] < 1000
    race = runs("any good")
    assert race.pop("explicit").status == race.pop("armijo").status == "max_iter"
    assert sorted(race, key=lambda m: sum(race[m].evaluations)) == ["newton", "safeguarded", "cg"]
    assert {run.status for run in runs("remember").values()} == {"converged"}


@pytest.mark.parametrize("symbol", "hpελκg")
def test_the_tour_names_each_symbol_where_it_first_uses_it(symbol):
    notes = (scene.note for scene in cl.figures.tour_scenes())
    first = next(note for note in notes if re.search(rf"\b{symbol}\b", note))
    assert SYMBOLS[symbol].name in first
