import numpy as np
import pytest
from matplotlib.colors import to_rgb
from support.labs import FakeBrowser, banners, finish

import curvlab as cl
from curvlab._util.tasks import complete
from curvlab.experiments.grids import basin_runs, phase_runs, threshold
from curvlab.experiments.settings import Settings
from curvlab.pictures.lab import picture_of
from curvlab.pictures.maps import basin_map, key_of
from curvlab.pictures.palette import BASIN_HUES


def test_the_basins_of_a_double_well_are_its_two_halves():
    settings = Settings.of("(x^2 - 1)^2 + y^2", lam=0.05, max_iter=300)
    limits = ((-1.5, 1.5), (-1, 1))
    runs = complete(basin_runs(settings, "fixed", limits, 6))
    assert runs.x[..., 0] == pytest.approx(np.tile([-1, -1, -1, 1, 1, 1], (6, 1)))
    picture = basin_map(settings, "fixed", limits, runs)
    assert sorted(meaning for _, meaning in key_of([picture])) == [
        "converges to (1, 0): 50%",
        "converges to (−1, 0): 50%",
    ]
    fastest = np.unravel_index(runs.iterations.argmin(), (6, 6))
    assert tuple(picture.cells.colours[fastest].round(6)) in [
        tuple(np.round(to_rgb(hue), 6)) for hue in BASIN_HUES
    ]


def test_the_phase_map_changes_at_theta_two():
    settings = Settings.of(cl.power(3), x0=0.8, estimate="exact", max_iter=200)
    h = 0.01 * 2000 ** ((np.arange(30) + 0.5) / 30)
    p = 1 + (np.arange(30)[:, None] + 0.5) / 10
    theta = h * 3 ** (p - 2) * 0.8 ** (2 * (p - 2)) / 2
    explicit, implicit = (
        complete(phase_runs(settings, name, "p", 30)) for name in ("explicit", "implicit")
    )
    assert ((explicit.status == "diverged") == (theta > 2))[10:].all()
    assert not (implicit.status == "diverged").any()
    assert theta[:, 0] * threshold(settings, p[:, 0]) / h[0] == pytest.approx(2)


def watched(kind, lab, *arguments, **options):
    chart = kind(lab, *arguments, **options)
    browser = FakeBrowser(chart)
    browser.tell("seen")
    return chart, browser


def test_a_map_is_revealed_in_place_of_a_lab_that_is_not_on_the_page():
    lab = cl.Lab(cl.beale(), max_iter=5)
    _, of_map = watched(cl.BasinMap, lab)
    lab.reveal()
    of_lab = FakeBrowser(lab)
    lab.reveal()
    assert (len(of_map.received("reveal")), len(of_lab.received("reveal"))) == (1, 1)


def test_a_map_sharpens_and_a_click_loads_its_run():
    lab = cl.Lab(cl.gallery.himmelblau(), max_iter=8, methods=["explicit"])
    chart, browser = watched(cl.BasinMap, lab, "bb")
    progress = []
    browser.live.observe(lambda change: progress.append(change.new["progress"]), "options")
    finish(chart._work)
    assert len(browser.received("picture")) == 3
    assert (progress, progress[-1]) == (sorted(progress), 1)
    browser.messages.clear()
    browser.tell("pick", panel="basins", at=[0.5, 1], awaited=True)
    assert [content["kind"] for content, _ in browser.messages] == ["picture", "done"]
    assert lab.runs["bb"].x[0].tolist() == [0.03, 5.47]  # half a cell of 11/180 inside
    assert not chart._work.busy  # a new start leaves the basins as they are


@pytest.mark.parametrize("cells", [20, 60, 180])
def test_a_click_anywhere_in_a_cell_opens_that_cells_run(cells):
    lab = cl.Lab(cl.beale(), methods=["bb"], first_step=1e-5, max_iter=40)
    basins, of_basins = watched(cl.BasinMap, lab, "bb")
    phases, of_phases = watched(cl.PhaseMap, lab, methods=["bb", "bb"])
    for chart, browser, panel in [
        (phases, of_phases, "phases of bb"),
        (basins, of_basins, "basins"),
    ]:
        while not chart._maps:  # the kernel has one sharpness, and the browser may show another
            chart._work._slice(chart._work._work)
        runs = complete(chart._runs(lab._session.settings, "bb", cells))
        for at in np.random.default_rng(cells).random((8, 2)).tolist():
            browser.tell("pick", panel=panel, at=at, cells=cells)
            row, column = int(at[1] * cells), int(at[0] * cells)
            assert lab.runs["bb"].x[-1].tolist() == runs.x[row, column].tolist()
            assert lab.runs["bb"].status == runs.status[row, column]
        lab.reset()


def test_a_map_and_the_lab_agree_on_a_run_that_is_all_but_there():
    # Each step halves x: after 20 it is 1e-6 from the minimiser, and the gradient is above tol.
    lab = cl.Lab(cl.quadratic(np.eye(2)), methods=["fixed"], lam=0.5, x0=(1, 1), max_iter=20)
    settings, limits = lab._session.settings, ((0, 2), (0, 2))
    chart = basin_map(settings, "fixed", limits, complete(basin_runs(settings, "fixed", limits, 1)))
    assert key_of([chart])[0][1] == "converges to (0, 0), or almost: 100%"
    assert picture_of(lab._session.outcome).lines[0].result == "almost there after 20 steps"


def test_a_suggestion_brings_back_the_map_that_it_speaks_of():
    lab = cl.Lab(cl.beale(), max_iter=3)
    basins, phases = cl.BasinMap(lab, "bb"), cl.PhaseMap(lab)
    basins.method, phases.against = "fixed", "eps"
    lab.load(h=2)
    assert (basins.method, phases.against) == ("bb", "p")


def test_a_new_setting_cancels_the_old_work():
    lab = cl.Lab(max_iter=3, estimate="exact")
    chart, browser = watched(cl.PhaseMap, lab, "eps")
    lab.max_iter = 4
    finish(chart._work)
    titles = [c["pictures"][0]["panels"][0]["description"] for c, _ in browser.received("picture")]
    assert len(titles) == 3
    assert all("after 4 steps" in title for title in titles)
    browser.tell("pick", panel="phases of implicit", at=[0, 0.5])
    assert (lab.h, lab.eps, lab.estimate) == (0.0102, 1.11e-8, "gradient")  # the middle of the cell


def test_a_students_rule_in_a_phase_map():
    settings = Settings.of(cl.power(2), max_iter=1, rules={"mine": lambda state, h, p: h / p})
    ends = complete(phase_runs(settings, "mine", "p", 2)).x[..., 0]
    # h is 0.01·2000^(1/4) and 0.01·2000^(3/4), to three digits.
    assert ends == pytest.approx(1 - 2 * np.array([0.0669, 2.99]) / [[1.75], [3.25]])


def test_a_map_says_when_it_cannot_be_drawn():
    lab = cl.Lab(cl.beale())
    chart, _ = watched(cl.BasinMap, lab)
    lab.phi = cl.power()
    assert "two or more variables" in banners(chart)
    with pytest.raises(ValueError, match="method"):
        cl.BasinMap(lab, "flow")
    with pytest.raises(ValueError, match="against"):
        cl.PhaseMap(lab, "h")
