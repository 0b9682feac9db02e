"""What a picture says of its runs, and what it marks."""

import numpy as np
import pytest
from matplotlib.colors import to_rgb

import curvlab as cl
from curvlab.experiments.outcome import conduct
from curvlab.experiments.settings import Settings
from curvlab.pictures.lab import picture_of
from curvlab.pictures.palette import BASIN_HUES, LIGHT, OUTCOME_HUES


def picture(phi, **settings):
    return picture_of(conduct(Settings.of(phi, estimate="exact", **settings)))


@pytest.mark.parametrize(
    ("phi", "settings", "method", "result"),
    [
        (cl.power(4), dict(h=3), "explicit", "converges in 1 step"),
        (cl.power(4), dict(h=6), "explicit", "cycles"),
        (cl.power(4), dict(h=20), "explicit", "diverges"),
        (cl.power(4), {}, "fixed", "not there after 40 steps"),
        (cl.power(4), {}, "flow", f"converges at t = {np.log(4e8):.3g}"),
        (cl.beale(), dict(x0=(0, 1)), "explicit", "stops at a saddle"),
        (cl.beale(), dict(x0=(-2, 2)), "flow", "runs off"),
        (cl.shekel(), dict(x0=(8.1,) * 4, h=1), "implicit", "converges near (8, 8, 8, 8) in"),
    ],
)
def test_one_short_line_for_each_method(phi, settings, method, result):
    (line,) = picture(phi, methods=[method], **settings).lines
    assert line.result.startswith(result)


def test_a_run_that_another_covers_is_drawn_bolder():
    def swells(rule):
        panel = picture(
            cl.gallery.bowl(), rules={"mine": rule}, methods=["explicit", "mine"]
        ).panels[0]
        return [trace.swell for trace in panel.traces if trace.label]

    assert (swells(cl.Curvature()), swells(cl.Curvature(h=0.2))) == ([1, 0], [0, 0])


def test_the_end_of_a_failed_run_is_marked():
    traces = picture(cl.power(4), h=6).panels[0].traces
    ends = {trace.style: np.abs(trace.points).tolist() for trace in traces if "end" in trace.style}
    assert ends["explicit end"] == [[1, 1]]
    assert "implicit end" not in ends


def test_a_lesson_marks_a_point_a_line_and_a_region():
    marks = {"a": (0, 1), "b": [(0, 1), (2, 1)], "c": [(0, 0), (1, 0), (1, 1), (0, 0)]}
    traces = picture(cl.beale(), methods=[], marks=marks).panels[0].traces
    assert [(t.label, t.style) for t in traces if t.label] == [
        ("a", "marked point"),
        ("b", "marked line"),
        ("c", "marked region"),
    ]
    assert Settings.of(cl.power(4), marks={"on the graph": 0.5}).marks == {
        "on the graph": ((0.5, 1 / 16),)
    }
    assert Settings.of(cl.beale(), marks=marks).changed(phi=cl.shekel()).marks == {}
    with pytest.raises(ValueError, match=r"marks\['a'\] must be a point"):
        Settings.of(cl.beale(), marks={"a": (1, 2, 3)})


def test_no_hue_of_a_map_is_close_to_a_methods():
    methods = [
        to_rgb(LIGHT.styles[name].colour) for name in ("explicit", "implicit", "bb", "fixed")
    ]
    for hue in (*BASIN_HUES, *OUTCOME_HUES.values()):
        assert np.linalg.norm(np.subtract(methods, to_rgb(hue)), axis=1).min() > 0.25, hue


def test_a_search_for_minimisers_is_mentioned_only_if_it_found_none_or_several():
    assert picture(cl.objective("(x - 1)^2 + y^4"), methods=["explicit"]).notes == []
    (several,) = picture(cl.objective("(x^2 - 1)^2"), methods=["explicit"]).notes
    (none,) = picture(cl.objective("x + y"), methods=["explicit"]).notes
    assert "There may be more" in several
    assert "no minimiser" in none


def test_a_note_on_a_missing_ceiling_speaks_of_the_funnel():
    (note,) = picture(cl.beale(), methods=["implicit"], bound=True, metric="gradient").notes
    assert "not convex, so the funnel condition (H) fails" in note
