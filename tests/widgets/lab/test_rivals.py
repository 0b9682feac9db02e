"""The standard methods in a lab: their switches, sliders, links, maps and looks."""

import itertools

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from support.labs import FakeBrowser, control, finish, press

import curvlab as cl
from curvlab._util.tasks import complete
from curvlab.course.lesson11 import FIELD
from curvlab.experiments.grids import phase_runs
from curvlab.experiments.links import as_link, as_python, read_link
from curvlab.experiments.outcome import conduct, sweep
from curvlab.experiments.registry import RIVALS, TUNINGS
from curvlab.experiments.settings import Settings
from curvlab.experiments.sliders import sliders_of
from curvlab.experiments.snapshots import restored, snapshot
from curvlab.pictures.lab import picture_of
from curvlab.pictures.maps import FAILURES
from curvlab.pictures.palette import BASIN_HUES, OUTCOME_HUES, THEMES

TUNED = dict(
    armijo_first_step=0.3,
    armijo_shrink=0.2,
    safeguarded_memory=2,
    adaptive_first_step=1e-3,
    heavy_ball_lam=2e-4,
    heavy_ball_beta=0.5,
    nesterov_lam=3e-4,
    nesterov_beta=0.6,
    adam_lam=0.02,
    adam_beta=0.7,
    newton_h=0.8,
)


def tuned():
    return Settings.of(cl.gallery.rosenbrock(), methods=[*RIVALS], max_iter=25, h=1, **TUNED)


def test_each_setting_reaches_its_own_rival():
    rules = {
        "armijo": cl.rivals.Armijo(0.3, 0.2),
        "safeguarded": cl.rivals.Safeguarded(cl.BarzilaiBorwein(), 2),
        "adaptive": cl.rivals.Adaptive(1e-3),
        "heavy_ball": cl.rivals.HeavyBall(2e-4, 0.5),
        "nesterov": cl.rivals.Nesterov(3e-4, 0.6),
        "adam": cl.rivals.Adam(0.02, 0.7),
        "newton": cl.rivals.Newton(0.8),
        "cg": cl.rivals.ConjugateGradient(),
    }
    for name, run in conduct(tuned()).runs.items():
        alone = cl.descend(cl.gallery.rosenbrock(), (-1.2, 1), rules.pop(name), max_iter=25)
        assert np.array_equal(run.x, alone.x), name
    assert not rules


@pytest.mark.parametrize("name", [*TUNINGS, "h"])
def test_runs_swept_ahead_equal_those_at_rest(name):
    base = conduct(tuned())
    slider = sliders_of(base.settings)[name]
    ahead = dict(filter(None, sweep(base, slider)))
    for index in (0, len(slider.stops) // 2, len(slider.stops) - 1):
        for method, run in conduct(
            base.settings.changed(**{name: slider.stops[index]})
        ).runs.items():
            swept = ahead[index].runs[method]
            assert np.array_equal(swept.x, run.x), method
            assert np.array_equal(swept.evaluations_so_far, run.evaluations_so_far), method


def test_the_menu_adds_a_rival_with_its_sliders():
    lab = cl.Lab(cl.beale(), methods=["bb"], max_iter=5)
    press(lab, "menu")
    control(lab, "Heavy ball").value = True
    control(lab, "Fixed step").value = True
    control(lab, "β of Heavy ball").index = 0
    assert lab.methods == ("bb", "fixed", "heavy_ball")
    assert np.array_equal(lab.runs["heavy_ball"].x, lab.runs["fixed"].x)
    lab.reset()
    assert "heavy_ball_beta" not in lab._controls.sliders


def test_a_rivals_slider_can_stand_in_front():
    lab = cl.Lab(methods=["safeguarded", "adam"], controls=["safeguarded_memory"])
    control(lab, "Value of M of Safeguarded BB").value = "3"
    assert ([*lab._controls.sliders], lab.safeguarded_memory) == (["safeguarded_memory"], 3)


@pytest.mark.parametrize(
    "bad",
    [dict(adam_beta=1), dict(armijo_shrink=0), dict(safeguarded_memory=2.5), dict(newton_h=0)],
)
def test_a_bad_setting_is_refused_by_name(bad):
    with pytest.raises((ValueError, TypeError), match=next(iter(bad))):
        cl.Lab(**bad)


@pytest.mark.parametrize("methods", [[*RIVALS], ["bb"]])
def test_rivals_travel_in_links_code_and_snapshots(methods):
    settings = tuned().changed(methods=methods, clock="evaluations")
    code, _, call = as_python(settings).partition("cl.Lab")
    assert code == "import curvlab as cl\n\n"
    copies = (
        Settings.of(settings.phi, **read_link(as_link(settings))),
        eval("Settings.of" + call),
        restored(snapshot(settings), Settings.of(cl.beale())),
    )
    assert [copy.differences(settings) for copy in copies] == [set()] * 3


def test_a_rule_with_a_rivals_name_takes_its_place():
    def newton(state):
        return 0.25

    lab = cl.Lab("x^2", x0=1, methods=["newton"])
    assert lab.runs["newton"].x[1] == 0
    lab.rules = newton
    assert (lab.methods, lab.runs["newton"].x[1]) == (("newton",), 0.5)
    (line,) = picture_of(lab._session.outcome).lines
    assert (line.label, line.style) == ("newton", "rule0")


def test_progress_against_evaluations():
    methods = ["explicit", "fixed", "flow"]
    settings = Settings.of(
        cl.power(4), methods=methods, max_iter=3, clock="evaluations", bound=True
    )
    traces = picture_of(conduct(settings.changed(h=0.001))).panels[-1].traces
    assert {trace.style: trace.points[:, 0].tolist() for trace in traces} == {
        "fixed": [1, 2, 3, 4],
        "explicit": [1, 3, 5, 7],  # a probe and a new gradient at each step
        "explicit bound": [1, 3, 5, 7],
    }


def test_the_map_of_the_heavy_ball_has_polyaks_border():
    # On x²/2 it converges just where λ < 2(1 + β).
    settings = Settings.of(cl.quadratic([[1]]), x0=1, max_iter=3000)
    runs = complete(phase_runs(settings, "heavy_ball", "p", 21))
    middles = (np.arange(21) + 0.5) / 21
    lam, beta = np.meshgrid(10 ** (7 * middles - 6), 0.99 * middles)
    brisk = lam > 0.05
    assert np.array_equal((runs.status == "converged")[brisk], (lam < 2 * (1 + beta))[brisk])


def test_a_click_on_a_rivals_map_sets_its_own_sliders():
    lab = cl.Lab(cl.gallery.bowl(), methods=[], max_iter=3)
    chart = cl.PhaseMap(lab, methods=("heavy_ball", "armijo"))
    browser = FakeBrowser(chart)
    browser.tell("seen")
    finish(chart._work)
    browser.tell("pick", panel="phases of heavy_ball", at=[3 / 7, 0])
    # The middle of cell (77, 0) of 180: λ = 10^(−6 + 7·77.5/180), β = 0.99·0.5/180.
    assert (lab.heavy_ball_lam, lab.heavy_ball_beta, lab.h) == (1.03e-3, 0.003, 1)
    with pytest.raises(ValueError, match="Newton has no two settings"):
        cl.PhaseMap(lab, methods=("explicit", "newton"))
    assert cl.BasinMap(lab, "newton").method == "newton"


def test_notes_say_where_derivatives_come_from():
    def notes(**given):
        phi = cl.objective(lambda x: x[0] ** 2, start=[1.0], **given)
        return " ".join(picture_of(conduct(Settings.of(phi, methods=[]))).notes)

    assert "The gradient and the Hessian come from central differences." in notes()
    assert "The Hessian comes from" in notes(gradient=lambda x: 2 * x)
    with pytest.warns(UserWarning, match="gradient") as caught:
        wrong = notes(gradient=lambda x: 3 * x)
    assert str(caught[0].message) in wrong


def light(colour):
    rgb = np.array(to_rgb(colour))
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


def oklab(colour):
    cones = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.63]]
    axes = [[0.2105, 0.7936, -0.0041], [1.978, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
    return axes @ np.cbrt(cones @ light(colour))


@pytest.mark.parametrize("theme", THEMES.values(), ids=THEMES)
def test_each_rival_has_a_readable_look_of_its_own(theme):
    looks = [theme.styles[name] for name in RIVALS]
    assert len({look.dash for look in looks}) == len({look.marker for look in looks}) == 8
    taken = [theme.styles[name].colour for name in ("explicit", "implicit", "bb", "fixed")]
    colours = [look.colour for look in looks]
    for colour in colours:
        low, high = sorted(light(c) @ [0.2126, 0.7152, 0.0722] for c in (colour, theme.paper))
        assert (high + 0.05) / (low + 0.05) >= 4.5, colour
    others = itertools.product(colours, [*taken, *BASIN_HUES, *OUTCOME_HUES.values()])
    for one, other in [*itertools.combinations(colours, 2), *others]:
        assert np.linalg.norm(oklab(one) - oklab(other)) > 0.04, (one, other)  # twice what shows


def least_difference(colours):
    return min(np.linalg.norm(oklab(a) - oklab(b)) for a, b in itertools.combinations(colours, 2))


@pytest.mark.parametrize("theme", THEMES.values(), ids=THEMES)
def test_the_curves_of_the_standard_profile_differ_at_a_glance(theme):
    assert least_difference(theme.styles[name].colour for name in FIELD) > 0.12


def test_the_colours_that_can_share_a_key_differ_at_a_glance():
    on_basins = [OUTCOME_HUES[name] for name in ("elsewhere", "near", "far", *FAILURES)]
    on_phases = [OUTCOME_HUES[name] for name in ("converged", "falling", "growing", *FAILURES)]
    assert least_difference([*BASIN_HUES, *on_basins]) > 0.08
    assert least_difference(on_phases) > 0.08
