"""Kernels share a result only if it is the one that each would have worked out."""

import os
from dataclasses import dataclass, replace

import numpy as np
import pytest

import curvlab as cl
from curvlab import commons, rush
from curvlab.experiments import outcome
from curvlab.experiments.settings import Settings
from curvlab.objectives import survey
from curvlab.plots import easel
from curvlab.plots.axes import Box, Screen
from curvlab.plots.picture import picture_of
from curvlab.slices import complete
from curvlab.widgets.maps.maps import BasinMap

SCREEN = Screen((Box(0, 0, 200, 150),) * 3)


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv(commons.FOLDER, str(tmp_path))
    return tmp_path


def shown(formula="a x^2 + y^4", screen=SCREEN, a=1, **settings):
    """All that a lab sends for one picture, from a φ that is built anew as another kernel's is."""
    phi = cl.objective(formula, a=a, start=(1, 1), view=(-2, 2))
    picture = picture_of(outcome.conduct(Settings.of(phi, max_iter=5, **settings)))
    return [
        (easel.paint(panel.backdrop, screen, i), [trace.points.tolist() for trace in panel.traces])
        for i, panel in enumerate(picture.panels)
    ], picture.lines


def mapped(method="explicit", **settings):
    lab = cl.Lab(cl.gallery.himmelblau(), max_iter=20, **settings)
    (chart,) = complete(BasinMap(lab, method)._compute(lab._session.settings, 6))
    return chart.cells.colours.tolist()


def test_a_second_kernel_neither_paints_nor_searches_nor_integrates_nor_maps(folder, monkeypatch):
    first = shown(), mapped()
    for module, name in ((easel, "_easel"), (survey, "minimisers_in"), (outcome, "flows")):
        monkeypatch.setattr(module, name, None)
    monkeypatch.setattr(BasinMap, "_runs", lambda *_: iter(()))
    assert (shown(), mapped()) == first


@pytest.mark.parametrize(
    ("show", "change"),
    [
        (shown, {"formula": "a x^2 + (y - 1)^4"}),
        (shown, {"a": 3}),
        (shown, {"x0": (1, 0.5)}),
        (shown, {"p": 2.5}),
        (shown, {"metric": "step"}),
        (shown, {"view": (-3, 3)}),
        (shown, {"screen": replace(SCREEN, theme="dark")}),
        (shown, {"screen": replace(SCREEN, density=2)}),
        (shown, {"screen": Screen((Box(0, 0, 201, 150),) * 3)}),
        (mapped, {"h": 0.3}),
        (mapped, {"method": "bb"}),
        (mapped, {"view": (-1, 1)}),
    ],
)
def test_what_another_left_never_stands_in_for_a_different_picture(
    show, change, monkeypatch, tmp_path
):
    alone = show(**change)
    monkeypatch.setenv(commons.FOLDER, str(tmp_path))
    assert show() != alone
    assert show(**change) == alone


def test_in_a_rush_runs_are_shared_too_and_keep_their_function(folder, monkeypatch):
    monkeypatch.setenv(rush.SIGN, str(folder / "rush"))
    rush.declare(True)
    for h in (1, 2):
        assert cl.Lab(h=h, estimate="exact").runs["explicit"].x[1] == pytest.approx(1 - h / 3)
    monkeypatch.setattr(outcome, "descend", None)
    run = cl.Lab(h=1, estimate="exact").runs["explicit"]
    assert run.x[1] == pytest.approx(2 / 3)
    assert len(run.plot().axes) == 2  # the graph of φ, beside the history


def test_nothing_that_rests_on_a_users_python_is_shared(folder):
    @dataclass
    class Mine(cl.Fixed):
        pass

    for key in (cl.objective(lambda x: x @ x, dim=2), Mine(0.1), len, np.arange(3)):
        assert [commons.shared(key, lambda n=n: n) for n in (1, 2)] == [1, 2]
    assert [commons.shared(cl.Fixed(0.1), lambda n=n: n) for n in (1, 2)] == [1, 1]


@pytest.mark.parametrize(("limit", "value"), [("MOST_RESULTS", 2), ("MOST_BYTES", 2500)])
def test_the_result_that_was_wanted_longest_ago_makes_room(folder, monkeypatch, limit, value):
    monkeypatch.setattr(commons, limit, value)
    for key in "abac":
        commons.shared(key, lambda: bytes(1000))
        for file in folder.iterdir():  # a file's clock may be coarser than this loop
            os.utime(file, (0, file.stat().st_mtime - 1))
    assert [commons.shared(key, list) != [] for key in "cab"] == [True, True, False]


def test_a_huge_result_leaves_the_others_in_place(folder, monkeypatch):
    monkeypatch.setattr(commons, "MOST_BYTES", 2500)
    commons.shared("small", lambda: 1)
    assert commons.shared("huge", lambda: bytes(3000)) == bytes(3000)
    assert commons.shared("small", lambda: 2) == 1


def test_a_folder_that_is_gone_is_made_again(folder):
    folder.rmdir()
    assert [commons.shared("key", lambda n=n: n) for n in (3, 4)] == [3, 3]


def test_a_damaged_result_is_worked_out_again(folder):
    commons.shared("key", lambda: "right")
    (file,) = folder.iterdir()
    whole = file.read_bytes()
    for damaged in (b"", whole[:-1], whole[:12], whole.replace(b"right", b"wrong")):
        file.write_bytes(damaged)
        assert commons.shared("key", lambda: "right") == "right"
        assert file.read_bytes() == whole
