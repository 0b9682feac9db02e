"""What the kernel sends to the live layer."""

import numpy as np
import pytest
from support.labs import FakeBrowser, control, finish

import curvlab as cl
from curvlab.pictures.framing import landscape_limits


def compute_ahead(lab, browser, slider):
    browser.tell("hand", slider=slider)
    finish(lab._display.rest)
    finish(lab._display.ahead.work)
    return {p["stops"][p["index"]]: p for p in browser.pictures("ahead") if p["slider"] == slider}


def test_the_screen_equals_the_runs():
    lab = cl.Lab(cl.beale(), view=((-5, 5), (-10, 10)))
    points = FakeBrowser(lab).on_screen()["points"]
    for name, run in lab.runs.items():
        assert points["landscape", name][:, :2] * (10, 20) - (5, 10) == pytest.approx(
            run.x, abs=1e-5
        )


@pytest.mark.parametrize("phi", [cl.power(), cl.beale(), cl.shekel()], ids=str)
def test_the_drawn_flow_keeps_the_law(phi):
    flow = cl.Lab(phi)._session.outcome.drawn_flow
    logs = np.log(flow.grad_norm[flow.grad_norm > 1e-8])
    assert np.cumsum(np.abs(np.diff(logs))) == pytest.approx(flow.t[1 : len(logs)], abs=0.05)


@pytest.mark.parametrize(
    ("slider", "label"), [("h", "h"), ("p", "p"), ("eps", "ε"), ("lam", "λ"), ("phi.a", "a")]
)
def test_pictures_computed_ahead_equal_those_at_rest(slider, label):
    phi = cl.power() if label == "a" else cl.beale()
    methods = ["explicit", "implicit", "bb", "fixed", "flow", "mine"]
    lab = cl.Lab(phi, max_iter=30, rules={"mine": lambda state, h: h * 1e-6}, methods=methods)
    browser = FakeBrowser(lab)
    ahead = compute_ahead(lab, browser, slider)
    handle = control(lab, label)
    assert sorted(ahead) == list(range(len(handle.options)))
    for index in (3, len(ahead) // 2, len(ahead) - 1):
        sent = len(browser.received("picture"))
        handle.index = index
        assert len(browser.received("picture")) == sent  # the browser draws this one itself
        finish(lab._display.rest)
        rest = browser.on_screen()
        assert (rest["stops"][slider], rest["epochs"][slider]) == (index, ahead[index]["epoch"])
        assert [x for x in rest["lines"] if x["method"] != "flow"] == [
            x for x in ahead[index]["lines"] if x["method"] != "flow"
        ]
        for (panel, style), points in rest["points"].items():
            if style != "flow" or slider != "p":  # one pass for every p places its nodes otherwise
                assert ahead[index]["points"][panel, style].tolist() == points.tolist()


def test_any_other_change_outdates_the_pictures():
    lab = cl.Lab(max_iter=5)
    browser = FakeBrowser(lab)
    epoch = compute_ahead(lab, browser, "h")[0]["epoch"]
    lab.x0 = 0.5
    assert browser.on_screen()["epochs"]["h"] != epoch
    control(lab, "h").value = 2
    assert browser.on_screen()["stops"]["h"] == control(lab, "h").index


def test_a_drag_paints_no_new_backdrop():
    lab = cl.Lab(cl.beale(), view=(-5, 5))
    browser = FakeBrowser(lab)
    lab.h = 0.5
    browser.tell("pick", panel="landscape", at=[0.25, 0.75])
    assert lab.x0 == (-2.5, 2.5)
    assert [len(content["backdrops"]) for content, _ in browser.received("picture")] == [2, 0, 0]


def test_a_dragged_start_gets_its_runs_at_once_and_its_exact_picture_at_rest():
    lab = cl.Lab(cl.beale(), view=(-5, 5))
    browser = FakeBrowser(lab)
    browser.tell("pick", panel="landscape", at=[0.25, 0.25])
    dragged = browser.on_screen()["points"]
    assert ("landscape", "flow") not in dragged
    finish(lab._display.rest)
    fresh = FakeBrowser(cl.Lab(cl.beale(), view=(-5, 5), x0=(-2.5, -2.5))).on_screen()["points"]
    np.testing.assert_equal(browser.on_screen()["points"], fresh)
    for name in ("explicit", "implicit", "bb"):
        path, whole = dragged["landscape", name], fresh["landscape", name]
        np.testing.assert_equal(path, whole[: len(path)])
        assert path[-1, :2] == pytest.approx(whole[-1, :2], abs=1 / 500)


def test_a_drag_leaves_out_only_steps_that_are_within_a_pixel_of_the_end():
    lab = cl.Lab(cl.shekel(), view=(0, 10))
    browser = FakeBrowser(lab)
    seen_by_a_program = []
    lab.observe(lambda _: seen_by_a_program.append(lab.runs["implicit"].status), "x0")
    browser.tell("pick", panel="landscape", at=[0.5, 0.1])
    dragged = browser.on_screen()
    finish(lab._display.rest)
    for name in ("explicit", "implicit"):
        short = dragged["points"]["landscape", name][:, :2]
        whole = browser.on_screen()["points"]["landscape", name][:, :2]
        assert len(short) < len(whole) / 2
        assert short.tolist() == whole[: len(short)].tolist()
        assert np.abs(whole[len(short) :] - short[-1]).max() < 1 / 500
    assert dragged["lines"][0]["result"].startswith("at a minimiser by step")
    assert browser.on_screen()["lines"][0]["result"].startswith("converges")
    assert seen_by_a_program == ["converged"]


def test_a_drag_leaves_a_run_that_is_far_outside_the_picture_and_says_so():
    lab = cl.Lab("-x + y^2", methods="fixed", lam=0.5, view=(-1, 1), max_iter=100)
    browser = FakeBrowser(lab)
    browser.tell("pick", panel="landscape", at=[0.5, 0.5])
    assert browser.on_screen()["lines"][0]["result"] == "far out of sight by step 33…"
    finish(lab._display.rest)
    assert browser.on_screen()["lines"][0]["result"] == "not there after 100 steps"
    assert lab.runs["fixed"].x[-1].tolist() == [50, 0]


def test_a_drag_on_a_map_leaves_the_lab_until_rest():
    lab = cl.Lab(cl.beale(), view=(-5, 5), max_iter=5)
    chart = cl.BasinMap(lab)
    of_lab, of_map = FakeBrowser(lab), FakeBrowser(chart)
    of_map.tell("seen")
    finish(chart._work)
    sent = len(of_lab.received("picture"))
    of_map.tell("pick", panel="basins", at=[0.3, 0.7], cells=2)
    assert of_map.on_screen()["points"]["basins", "start"][0, :2].tolist() == [0.25, 0.75]
    assert len(of_lab.received("picture")) == sent
    finish(lab._display.rest)
    assert of_lab.on_screen()["points"]["landscape", "start"][0, :2].tolist() == [0.25, 0.75]


def test_the_nearest_stops_come_first_and_do_not_wait_for_the_others():
    lab = cl.Lab(cl.beale(), max_iter=5)
    browser = FakeBrowser(lab)
    compute_ahead(lab, browser, "h")
    here = control(lab, "h").index
    parcels = [content["stops"] for content, _ in browser.received("ahead")]
    assert [stop for parcel in parcels for stop in parcel][:3] == [here, here - 1, here + 1]
    assert len(parcels[0]) <= 3
    distances = [abs(stop - here) for parcel in parcels for stop in parcel]
    assert distances == sorted(distances)


def test_a_blow_up_keeps_its_times():
    lab = cl.Lab(h=20, estimate="exact", zoom={"time": ((0, 100), (-1, 1))})
    times = 100 * FakeBrowser(lab).on_screen()["points"]["time", "explicit"][:, 0]
    assert times == pytest.approx(20 * np.arange(len(lab.runs["explicit"].x)))


def test_a_path_in_the_plane_ends_once_it_has_left_for_good():
    lab = cl.Lab(cl.quadratic(np.eye(2)), x0=(1, 0.5), lam=11, methods=["fixed"], view=(-1, 1))
    x = 2 * FakeBrowser(lab).on_screen()["points"]["landscape", "fixed"][:, 0] - 1
    assert x[:-1] == pytest.approx([1, -10, 100, -1000])
    assert x[-1] > 1000


def test_a_click_on_shekel_starts_in_the_plane():
    lab = cl.Lab(cl.shekel(), view=(0, 10), max_iter=5)
    FakeBrowser(lab).tell("pick", panel="landscape", at=[0.2, 0.7])
    assert lab.x0 == (2, 7, 2, 7)


def test_the_crop_holds_still_under_a_hand_and_follows_a_new_start():
    lab = cl.Lab(cl.beale())
    browser = FakeBrowser(lab)
    first = landscape_limits(lab._session.settings)
    assert first[0][0] < -4 < 3 < first[0][1] < 5.5
    assert first[1][0] < -5 < 0.5 < first[1][1] < 3.5
    lab.h = 0.1
    browser.tell("pick", panel="landscape", at=[0.9, 0.9])
    assert landscape_limits(lab._session.settings) == first
    lab.x0 = (1, 4)
    assert landscape_limits(lab._session.settings)[1][1] > 4


def test_x_is_drawn_against_steps_unless_there_is_a_flow_to_keep_time_with():
    lab = cl.Lab(h=0.5, methods=["explicit"], max_iter=10, t_end=20)
    browser = FakeBrowser(lab)

    def place_of_step_10():
        return browser.on_screen()["points"]["time", "explicit"][10, 0]

    assert place_of_step_10() == pytest.approx(1)
    lab._display._on_zoom({"time": ((0, 40), (-1, 1))})
    assert lab.zoom["time"][0] == (0, 20)
    assert place_of_step_10() == pytest.approx(10 / 40)
    lab.set(methods=["explicit", "flow"], zoom={})
    assert place_of_step_10() == pytest.approx((5 + 0.8) / 20.8)
