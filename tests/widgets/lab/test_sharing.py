"""Links, code and files."""

import base64
import csv
import io
import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support.labs import FakeBrowser, banners, press

import curvlab as cl
from curvlab.experiments.registry import TUNINGS
from curvlab.experiments.settings import NAMES
from curvlab.pictures.framing import landscape_limits
from curvlab.widgets.lab.function_picker import MENU
from curvlab.widgets.lab.share import Share

RELEASED = (Path(__file__).parents[2] / "data/link-format-1.txt").read_text().strip()


def reply_to(lab, what):
    share, replies = Share(lab._session), []
    share.send = lambda content, buffers=(): replies.append((content, buffers))
    share._handle_custom_msg({"kind": what, "view": "test"}, [])
    (reply,) = replies
    return reply


def shared(lab, what):
    content, buffers = reply_to(lab, what)
    return buffers[0] if buffers else content.get("text", content.get("problem"))


def link_to(content):
    text = content if isinstance(content, bytes) else json.dumps(content).encode()
    return "#curvlab=1." + base64.urlsafe_b64encode(zlib.compress(text)).decode()


def settings_of(lab):
    return {name: getattr(lab, name) for name in NAMES} | {
        "phi": (lab.phi.formula, lab.phi(lab.x0), lab.phi.view)
    }


@pytest.mark.parametrize("kind", MENU)
def test_a_link_and_the_python_give_the_same_lab(kind):
    lab = cl.Lab(MENU[kind][1](), h=1 / 3, max_iter=7, methods=["bb"], clock="t", view=(-2, 3))
    lab.parameters = {name: 2 * value + 0.1 for name, value in lab.parameters.items()}
    *_, call = shared(lab, "python").partition("\n\n")
    for twin in (cl.Lab.from_link(shared(lab, "link")), eval(call)):
        assert settings_of(twin) == settings_of(lab)
        assert twin.parameters == pytest.approx(lab.parameters, rel=1e-12)  # some come from A
        assert twin.runs["bb"].x.tolist() == lab.runs["bb"].x.tolist()


@pytest.mark.parametrize(
    "link",
    [
        RELEASED,
        f"<{RELEASED}>.",
        RELEASED.replace("#", "%23"),
        RELEASED[:90] + "\r\n" + RELEASED[90:],
    ],
    ids=["plain", "in a sentence", "quoted", "wrapped"],
)
def test_a_link_of_format_1_opens_whole(link):
    lab = cl.Lab.from_link(link)
    assert lab.phi((2, 1)) == 19
    assert (lab.mode, lab.large, lab.step) == ("live", "landscape", None)
    assert {name: getattr(lab, name) for name in NAMES if name not in ("phi", *TUNINGS)} == {
        **dict(x0=(1, -0.5), h=0.7, p=2.5, eps=1e-3, lam=0.02, first_step=0.01, max_iter=77),
        **dict(
            t_end=9, plane="x1,x2", estimate="value", tol=1e-6, rules={}, marks={}, target=(0, 0)
        ),
        **dict(methods=("implicit", "fixed"), metric="distance", clock="t", bound=True),
        **dict(view=((-2, 2), (-1, 1)), zoom={"history": ((0, 5), (1e-3, 10))}),
    }


def test_a_link_and_the_python_keep_the_crop_the_large_plot_and_the_angle():
    lab = cl.Lab(cl.beale(), max_iter=5, methods=["explicit"])
    browser, crop = FakeBrowser(lab), landscape_limits(lab._session.settings)
    browser.tell("pick", panel="landscape", at=[0.8, 0.6])
    browser.tell("enlarge", panel="history")
    lab.set(mode="surface", camera=(10, 20, 2), step=3)
    assert landscape_limits(cl.Lab(cl.beale(), x0=lab.x0)._session.settings) != crop
    link, followed = shared(lab, "link"), cl.Lab(follow_links=True)
    press(followed, "link", link)
    for twin in (cl.Lab.from_link(link), followed, eval(shared(lab, "python").split("\n\n")[1])):
        assert (twin.mode, twin.large, twin.camera) == ("surface", "history", (10, 20, 2))
        assert (twin.x0, twin.step, twin.view) == (lab.x0, 3, None)
        twin.h = 0.5
        assert landscape_limits(twin._session.settings) == crop
        twin.x0 = (3, 0)
        assert landscape_limits(twin._session.settings) != crop


def test_a_link_to_a_plain_picture_holds_nothing_that_a_released_curvlab_would_refuse():
    data = shared(cl.Lab(cl.beale()), "link").partition("=1.")[2]
    content = json.loads(zlib.decompress(base64.urlsafe_b64decode(data + "==")))
    assert content["settings"].keys() < {*NAMES}


def test_a_file_has_the_surface_at_its_angle_and_the_large_plot():
    lab = cl.Lab(cl.beale(), max_iter=2, methods=["bb"], mode="surface", camera=(10, 20, 1))
    surface, history = lab.figure().axes
    assert (surface.name, surface.elev, surface.azim) == ("3d", 10, 20)
    assert surface.bbox.width > history.bbox.width
    assert Image.open(io.BytesIO(shared(lab, "gif"))).n_frames == 3
    lab.large = "history"
    figure, file = lab.figure(), io.BytesIO()
    assert figure.axes[0].bbox.width < figure.axes[1].bbox.width
    figure.savefig(file, format="png", dpi=192)
    assert Image.open(file).tobytes() == Image.open(io.BytesIO(shared(lab, "png"))).tobytes()


def power_link(arguments=None, **settings):
    return link_to({"phi": "power", "arguments": arguments or {}, "settings": settings})


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        (RELEASED[:-9], "damaged"),
        (RELEASED[:-30] + "AAAA" + RELEASED[-26:], "damaged"),
        (RELEASED.replace("=1.", "=2."), "newer curvlab"),
        ("#curvlab=", "holds no settings"),
        ("#curvlab=1." + "A" * 20_000, "longer than"),
        (link_to(b" " * 10**6), "unpacks to more"),
        (link_to(b"[" * 90_000), "damaged"),
        (link_to([1]), "does not hold"),
        (link_to({"phi": "os.system", "arguments": {}, "settings": {}}), "the function must be"),
        (
            link_to(
                {"phi": "objective", "arguments": {"source": "__import__('os')"}, "settings": {}}
            ),
            "could not be used",
        ),
        (power_link({"colour": 1}), "colour"),
        (power_link(h=-1), "h must be greater"),
        (power_link(max_iter=10**9), "Steps must be at most 5,000"),
        (power_link(camera=[1, 2, 0]), "a magnification from"),
        (power_link(crop=[2, 1]), "crop must have"),
        (power_link(rules={"a": "b"}), "a setting must be"),
        (power_link(metric="<img src=x>"), "&lt;img"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_damaged_link_opens_the_defaults_and_says_why(link, cause):
    lab = cl.Lab(cl.beale(), max_iter=3, follow_links=True)
    press(lab, "link", link)
    assert cause in banners(lab)
    assert (lab.phi, lab.h) == (cl.beale(), 1)


def test_python_cannot_travel_in_a_link():
    assert "built in Python" in shared(cl.Lab(cl.objective(np.cosh, np.sinh, dim=1)), "link")
    assert "step rules" in shared(cl.Lab(rules=lambda state: 0.1), "link")


def test_the_csv_holds_every_digit_and_no_formula():
    lab = cl.Lab(cl.power(2), h=0.5, rules={"=1+1": cl.Fixed(1 / 3)}, max_iter=2)
    rows = list(csv.DictReader(io.StringIO(shared(lab, "csv").decode("utf-8-sig"))))
    assert {row["method"] for row in rows} == {"explicit", "implicit", "bb", "'=1+1", "flow"}
    _, row, _ = (row for row in rows if row["method"] == "'=1+1")
    assert [float(row[key]) for key in ("n", "t", "x1", "lambda")] == [1, 0.5, 1 - 2 / 3, 1 / 3]


def test_pictures_as_files():
    lab = cl.Lab(max_iter=5, rules={"$\\bad{ <b>": cl.Fixed(0.1)})
    assert Image.open(io.BytesIO(shared(lab, "png"))).width == 2 * (600 + 340)
    assert shared(lab, "pdf").startswith(b"%PDF")
    assert b"<svg" in shared(lab, "svg")
    assert Image.open(io.BytesIO(shared(lab, "gif"))).n_frames == 6


def test_a_file_stands_alone():
    formula = "(x - 1)^2 + (y - 2)^2 + (x y - 2)^2 + (x + y - 3)^4 + 77 x^2"
    lab = cl.Lab(formula, h=0.5, p=2.5, eps=1e-4, x0=(-4, 0.25), max_iter=3)
    words = " ".join(text.get_text() for text in lab.figure().legends[0].get_texts())
    assert all(fact in words for fact in ("77", "h = 0.5", "p = 2.5", "ε = 0.0001", "(−4, 0.25)"))
    name = reply_to(cl.Lab(cl.beale(), max_iter=3, methods=["bb"]), "csv")[0]["name"]
    assert name == "beale_h1_p2_from_-4_-5.csv"


def test_a_pasted_link_is_opened_and_a_damaged_one_changes_nothing():
    lab = cl.Lab("x^2")
    share, replies = Share(lab._session), []
    share.send = replies.append
    link = "Try https://elsewhere.example/" + shared(cl.Lab("x^4", h=0.25), "link")
    for text in (link, link[:-9]):
        share._handle_custom_msg({"kind": "open", "view": "test", "link": text}, [])
        assert (lab.h, lab.phi(2.0)) == (0.25, 16)
    assert "damaged" in replies[1]["problem"]
