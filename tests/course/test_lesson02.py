import numpy as np
import pytest
import sympy as sp
from support.notebooks import code_cells, read
from support.servers import LESSONS

from curvlab.course.lesson02 import (
    clocks_picture,
    decay_law,
    derive_law,
    gap_picture,
    heat_picture,
    melting_picture,
)


def test_sympy_finds_the_law():
    speed, _, relative = derive_law()
    at = dict(zip(sp.symbols("g1 g2 H11 H12 H22"), (4, 2, 12, 1, 2), strict=True))
    assert speed.subs(at) == sp.Rational(20, 216)
    assert relative == -2
    assert decay_law().data.endswith("= -2.$$")


def test_both_journeys_keep_to_one_curve_and_only_the_flow_obeys_the_law():
    above, falls = (
        {trace.style: trace.points.T for trace in panel.traces}
        for panel in clocks_picture(6).panels
    )
    for x1, x2 in above["flow"], above["curve"]:
        # dx₂/dx₁ = x₂/x₁³, through (1.5, 1.5)
        assert x2 == pytest.approx(1.5 * np.exp((1 / 1.5**2 - 1 / x1**2) / 2), abs=1e-6)
    t, size = falls["flow"]
    assert size == pytest.approx(np.hypot(1.5**3, 1.5) * np.exp(-t), rel=1e-5)
    assert falls["curve"][1, -1] > 2 * size[-1]


def test_the_steps_close_in_on_the_bands():
    def widest_gap(h):
        traces = melting_picture(h).panels[0].traces
        bands, runs = ([t.points for t in traces if t.style == s] for s in ("flow", "explicit"))
        assert len(bands) == len(runs) == 8
        gaps = []
        for band, run in zip(bands, runs, strict=True):
            order = np.abs(band[::-1])
            gaps.append(np.abs(np.interp(abs(run[:, 0]), *order.T) - abs(run[:, 1])).max())
        return max(gaps)

    assert widest_gap(1.2) > 0.2
    assert widest_gap(0.05) < 0.03


@pytest.mark.parametrize("now", [0, 3, 6.9])
def test_three_bowls_lose_the_same_share_of_their_gradient(now):
    history, parabola, floor, _ = heat_picture(now).panels
    falls = [trace.points.T for trace in history.traces if trace.style != "guide"]
    assert len(falls) == 3
    for t, left in falls:
        assert t[-1] == now
        assert left == pytest.approx(np.exp(-t), rel=1e-4)
    ends = [panel.traces[-1].points[0, 0] for panel in (parabola, floor)]
    assert ends == pytest.approx(np.exp([-now, -now / 7]), rel=1e-4)


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("0.1*x**2 + 0.3*y**4 + .7*x*y", "-2"),
        ("sp.sqrt(1 + x**2) + 0.5*y**2", "-2"),
        ("x**2.5", "-2"),
        ("x + y", "no flow"),
        ("3", "no flow"),
    ],
)
def test_the_readers_derivation_takes_other_functions(formula, printed, capsys):
    cells = code_cells(read(LESSONS / "02-the-flow.ipynb"))
    (source,) = (cell.source for cell in cells if "sp.hessian" in cell.source)
    mine = source.replace("sp.exp(x) + x**2 * y**2 + y**4", formula)
    assert mine != source
    exec(mine, {})
    assert capsys.readouterr().out.strip().removesuffix(".").endswith(printed)


@pytest.mark.parametrize("h", [1, 0.25, 2**-5])
def test_the_marked_gap_runs_from_the_iterate_to_the_flow(h):
    (panel,) = gap_picture(h).panels
    (gap,) = (trace for trace in panel.traces if trace.label == "the gap")
    expected = [(3, (1 - h / 3) ** (3 / h)), (3, np.exp(-1))]
    assert gap.points == pytest.approx(np.array(expected), rel=1e-6)
