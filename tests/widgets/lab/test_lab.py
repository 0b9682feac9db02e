"""The lab from Python. An error in any callback fails these tests."""

import subprocess
import sys

import ipywidgets as w
import matplotlib
import numpy as np
import pytest
import traitlets
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure
from support.labs import FakeBrowser, banners, control, press, sliders

import curvlab as cl
from curvlab.widgets import closing
from curvlab.widgets.lab import display
from curvlab.widgets.lab.function_picker import MENU


def test_the_default_lab():
    lab = cl.Lab()
    assert sliders(lab) == ["h", "p", "ε", "λ", "a"]
    assert lab.methods == ("explicit", "implicit", "bb", "flow")
    assert lab.runs["explicit"].x[1] == pytest.approx(2 / 3, abs=1e-5)
    assert lab.flow.at(3) == pytest.approx(np.exp(-1), rel=1e-8)


@pytest.mark.parametrize(("label", "stop"), [("h", 2), ("p", 2.5), ("ε", 0.1), ("a", 3)])
def test_every_slider_acts_on_the_explicit_run(label, stop):
    lab = cl.Lab()
    control(lab, label).value = stop
    h, p, eps, a = ({"h": 1, "p": 2, "ε": 1e-6, "a": 4} | {label: stop}).values()
    curvature = ((1 + eps * a) ** (a - 1) - 1) / eps
    assert lab.runs["explicit"].x[1] == pytest.approx(1 - h * a ** (p - 1) / curvature)


def test_traits_move_the_controls_and_tell_their_observers():
    lab, box, seen = cl.Lab(), w.FloatText(), []
    lab.observe(lambda change: seen.append((change.old, change.new)), "h")
    traitlets.link((lab, "p"), (box, "value"))
    lab.h, box.value = 0.37, 3
    assert seen == [(1, 0.37)]
    assert (control(lab, "h").value, control(lab, "Value of h").value) == (0.35, "0.37")
    assert (lab.h, lab.p) == (0.37, 3)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("h", 0),
        ("p", "two"),
        ("eps", -1),
        ("x0", (1, 2)),
        ("a", 1),
        ("estimate", "newton"),
        ("methods", ["halley"]),
        ("max_iter", 10**6),
        ("view", (2, 1)),
        ("mode", "surface"),
        ("plane", "x1,x2"),
    ],
)
def test_a_bad_setting_is_named_and_changes_nothing(name, value):
    lab = cl.Lab()
    with pytest.raises((ValueError, TypeError), match=rf"^{name}\b"):
        lab.set(lam=0.2, **{name: value})
    assert lab.lam == 0.05


@pytest.mark.parametrize(
    ("box", "text", "message"),
    [
        ("Start", "1", "Start: The point must have 2 coordinates"),
        ("Steps", "0", "Steps must be at least 1"),
        ("BB’s first step", "-1", "BB’s first step must be greater"),
        ("View", "2 1", "View must have each low"),
        ("Until t", "0", "Until t must be greater"),
        ("Value of ε", "0", "ε must be greater"),
        ("Value of λ", "0", "λ must be greater"),
        ("Value of K", "0", "K must be at least"),
        ("Value of M of Safeguarded BB", "1.5", "M of Safeguarded BB must be a whole"),
        ("Value of β of Adam", "2", "β of Adam must"),
    ],
)
def test_a_slip_is_named_as_its_control_is(box, text, message):
    lab = cl.Lab(cl.gallery.bowl(), methods=["safeguarded", "adam"])
    control(lab, box).value = text
    assert f">{message}" in banners(lab)


def test_a_result_gives_no_advice_that_only_python_can_follow():
    lab = cl.Lab("(x^2 - 2)^2", x0=2, tol=0, methods=["explicit"], estimate="exact")
    assert lab.runs["explicit"].message.endswith("rounding allows no better, so raise tol.")
    assert FakeBrowser(lab).on_screen()["lines"][0]["message"].endswith("allows no better.")


@pytest.mark.parametrize(
    ("phi", "box", "text"),
    [
        ("x^2 + y^2", "Formula", "x^4 + 3y^2"),
        (cl.quadratic("3 1; 1 10"), "A", "2 0; 0 50"),
        (cl.quadratic("3 1; 1 10"), "b", "1 2"),
    ],
)
def test_editing_a_function_keeps_the_settings(phi, box, text):
    own = dict(x0=(0.5, -1), h=0.3, p=2.5, eps=0.01, lam=0.07, first_step=0.2, max_iter=7, t_end=3)
    own |= dict(heavy_ball_lam=0.03, nesterov_lam=0.04, view=((-1, 1), (-2, 2)))
    lab = cl.Lab(phi, **own)
    before = lab.phi((1, 1))
    control(lab, box).value = text
    assert lab.phi((1, 1)) != before
    assert {name: getattr(lab, name) for name in own} == own


def test_an_edit_keeps_as_much_of_the_start_as_still_applies():
    lab = cl.Lab("y^2", x0=-0.25, view=(-1, 1), max_iter=7)
    control(lab, "Formula").value = "x^2 + y^2"
    assert (lab.x0, lab.view, lab.max_iter) == ((lab.phi.start[0], -0.25), None, 7)
    control(lab, "Formula").value = "x^2 + y - ln y"
    assert lab.x0 == lab.phi.start


def test_a_misspelt_setting_gets_a_suggestion():
    with pytest.raises(TypeError, match="Try max_iter"):
        cl.Lab(maxiter=3)


def test_typing_is_forgiving_and_a_slip_is_kept():
    lab = cl.Lab(cl.beale())
    control(lab, "Value of h").value = "0,5"
    control(lab, "Start").value = "[−2; 1,5]"
    assert (lab.h, lab.x0) == (0.5, (-2, 1.5))
    control(lab, "Start").value = "<b>1</b>"
    assert (lab.x0, control(lab, "Start").value) == ((-2, 1.5), "<b>1</b>")
    assert "Start: " in banners(lab)
    assert "<b>" not in banners(lab)
    press(lab, "reset")
    assert (lab.h, control(lab, "Start").value, banners(lab)) == (1, "-4, -5", "")


def test_a_control_with_no_effect_is_disabled():
    def disabled(**settings):
        lab = cl.Lab(**settings)
        return {name for name in ("h", "p", "ε", "λ", "Curvature") if control(lab, name).disabled}

    assert disabled() == {"λ"}
    assert disabled(estimate="exact") == {"ε", "λ"}
    assert disabled(methods=["bb", "fixed"]) == {"ε", "Curvature"}
    assert disabled(methods=["fixed"]) == {"h", "p", "ε", "Curvature"}


def test_the_menu_holds_what_a_lesson_leaves_out():
    lab = cl.Lab(estimate="exact", controls=["p"])
    assert sliders(lab) == ["p"]
    control(lab, "h").value = 3
    control(lab, "Fixed step").value = True
    assert sorted(sliders(lab)) == sorted(["h", "p", "ε", "λ", "a"])
    assert (lab.runs["explicit"].x.tolist(), "fixed" in lab.runs) == ([[1], [0]], True)


def test_a_box_shows_how_it_was_read_even_if_nothing_changes():
    lab = cl.Lab()
    for label, typed, read in [("Value of h", "4^(1/2)/2", "1"), ("Value of ε", "2e-5", "2·10⁻⁵")]:
        control(lab, label).value = typed
        assert control(lab, label).value == read
    control(lab, "Value of ε").value = "3·10⁻⁵"
    assert lab.eps == pytest.approx(3e-5, rel=1e-15)


def test_a_lesson_chooses_its_controls():
    assert sliders(cl.Lab(cl.gallery.bowl(), controls=["h", "rotation"])) == ["h", "α"]
    with pytest.raises(ValueError, match="controls"):
        cl.Lab(controls=["speed"])


@pytest.mark.parametrize("kind", MENU)
def test_every_function_in_the_menu_draws_every_metric(kind):
    lab = cl.Lab(max_iter=20, bound=True)
    browser = FakeBrowser(lab)
    control(lab, "Function").value = kind
    for metric in ("distance", "gap", "step", "gradient"):
        control(lab, "Plot").value = metric
        assert len(browser.on_screen()["points"]["history", "explicit"]) > 1
    assert (lab.phi.recipe[0], lab.x0) == (kind, lab.phi.start)


def test_the_paper_s_settings_come_with_its_functions():
    lab = cl.Lab(h=3)
    lab.phi = cl.shekel()
    assert (lab.x0, lab.h, lab.eps, lab.lam) == ((5, 0, 5, 0), 0.1, 1e-5, 0.1)


def test_a_typed_formula_and_its_parameters():
    lab = cl.Lab(controls="all")
    control(lab, "Formula").value = "h x^2 + y^2"
    assert sliders(lab) == ["h", "p", "ε", "λ", "h"]
    lab.parameters = {"h": 3}
    assert (lab.phi((1, 1)), lab.h) == (4, 1)
    control(lab, "Formula").value = "h x^2 + (y"
    assert "never closed" in banners(lab)
    assert (lab.phi((1, 1)), control(lab, "Formula").value) == (4, "h x^2 + (y")
    control(lab, "Formula").value = "h x^4 + y^2"
    assert lab.phi((2, 0)) == 48


def test_a_letter_with_a_value_stays_a_parameter_when_the_formula_is_edited():
    lab = cl.Lab(cl.objective("E^x + x^2", E=3), controls="all")
    control(lab, "Formula").value = "E^x + x^4"
    assert lab.phi(2) == 25


def test_a_typed_matrix():
    lab = cl.Lab()
    control(lab, "Function").value = "quadratic"
    control(lab, "A").value = "[2 0; 0 4]"
    control(lab, "b").value = "2, 2"
    assert lab.phi.minimisers.tolist() == [[1, 0.5]]


def test_a_students_rule_follows_the_sliders_and_reports_its_slips():
    def half(state, h):
        return h / state.curvature if state.n < 2 else None

    lab = cl.Lab(rules={"mine": half, "mine too": (half, "implicit")}, h=1.5)
    assert lab.runs["mine"].x[:, 0].tolist() == pytest.approx([1, 0.5, 0.25])
    (entry,) = (x for x in FakeBrowser(lab).on_screen()["lines"] if x["method"] == "mine too")
    assert entry["message"].startswith("At step 2 your rule half returned None")


@pytest.mark.parametrize(
    "settings",
    [
        {"h": 1e300},
        {"h": 1e-300, "clock": "t"},
        {"p": -50, "metric": "step"},
        {"x0": 1e200, "metric": "gap"},
        {"x0": 0, "metric": "distance"},
        {"tol": 0, "p": 1},
        {"methods": []},
        {"phi": "x - ln x", "x0": -1},
        {"phi": "x + y", "metric": "distance", "mode": "surface"},
        {"phi": "|x| + |y|", "metric": "step"},
        {"phi": "1/(x y)", "metric": "gap"},
        {"phi": "x^2 + y^2 + z^4", "plane": "x1,x3"},
        {"phi": cl.beale(), "x0": (1e90, -1e90), "mode": "surface"},
        {"phi": cl.quadratic(np.diag(np.arange(1.0, 31)))},
    ],
    ids=str,
)
def test_wild_settings_still_give_a_picture(settings):
    lab = cl.Lab(**settings)
    points = FakeBrowser(lab).on_screen()["points"]
    assert points
    assert all(np.isfinite(rows).all() for rows in points.values())
    lab.figure().draw_without_rendering()


def test_a_blow_up_leaves_the_frame_and_the_axes_alone():
    lab = cl.Lab(cl.beale(), methods=["fixed"])
    limits = [(ax.get_xlim(), ax.get_ylim()) for ax in lab.figure().axes]
    lab.lam = 1e-4
    assert lab.runs["fixed"].status == "diverged"
    assert [(ax.get_xlim(), ax.get_ylim()) for ax in lab.figure().axes] == limits
    assert np.abs(FakeBrowser(lab).on_screen()["points"]["landscape", "fixed"][-1, :2]).max() > 2


def test_a_slice_says_whether_the_paths_lie_in_it():
    lab = cl.Lab(cl.shekel())
    assert lab.figure().axes[0].get_title("left").endswith("paths lie in it")
    lab.plane = "x1,x3"
    assert lab.figure().axes[0].get_title("left").endswith("paths projected")


def test_the_figure_shows_the_runs_as_far_as_play_has_got():
    lab = cl.Lab(estimate="exact", methods=["explicit", "flow"], h=0.5, step=3)
    figure = lab.figure()
    assert isinstance(figure, Figure)
    _, flow_head, iterates, *_ = figure.axes[1].lines
    assert iterates.get_ydata() == pytest.approx((5 / 6) ** np.arange(4))
    assert flow_head.get_xydata()[0] == pytest.approx([1.5, np.exp(-0.5)], abs=2e-3)


@pytest.mark.expects_error
def test_an_error_in_a_callback_shows_in_the_lab(monkeypatch, caplog):
    lab = cl.Lab()
    FakeBrowser(lab)
    monkeypatch.setattr(display, "picture_of", lambda outcome: 1 / 0)
    control(lab, "h").value = 2
    assert "ZeroDivisionError" in banners(lab)
    assert caplog.records[-1].levelname == "ERROR"


def test_running_a_cell_again_leaves_no_widget_behind(monkeypatch):
    class Shell:
        kernel = property(lambda self: self)

        def get_parent(self):
            return {"metadata": {"cellId": "a cell"}, "header": {"msg_id": str(execution)}}

    monkeypatch.setattr(closing, "get_ipython", Shell)
    counts = []
    for execution in range(3):  # noqa: B007
        lab = cl.Lab(cl.gallery.bowl(), controls="all", mode="zoom")
        cl.BasinMap(lab)
        lab.phi = cl.power()
        counts.append(len(w.widgets.widget._instances))
    assert counts[0] == counts[1] == counts[2]


def test_a_closed_lab_still_computes():
    lab = cl.Lab(estimate="exact")
    lab.close()
    lab.reset()
    lab.reveal()
    lab.h = 3
    assert lab.runs["explicit"].x.tolist() == [[1], [0]]


def test_matplotlibs_global_state_is_untouched():
    program = """
import matplotlib, matplotlib.pyplot as plt, curvlab as cl
matplotlib.use("svg")
before = dict(matplotlib.rcParams)
lab = cl.Lab(cl.beale(), mode="surface")
assert "image/png" in lab._repr_mimebundle_()
assert dict(matplotlib.rcParams) == before and not plt.get_fignums()
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_the_users_matplotlib_settings_change_nothing():
    def pictures():
        lab = cl.Lab(cl.beale(), max_iter=5, h=0.77, mode="surface")
        (_, buffers), *_ = FakeBrowser(lab).received("picture")
        return buffers, lab.figure()._repr_png_()

    odd = {"text.usetex": True, "font.size": 40, "savefig.bbox": "tight", "axes.grid": True}
    odd |= {
        "figure.constrained_layout.use": True,
        "image.origin": "lower",
        "path.sketch": (1, 9, 2),
    }
    with matplotlib.rc_context(odd):
        theirs = pictures()
    assert theirs == pictures()


def test_a_figure_shows_in_a_notebook_without_pyplot():
    bundle, _ = DisplayFormatter().format(cl.Lab(max_iter=3).figure())
    assert bundle["image/png"]
