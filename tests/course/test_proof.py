"""The pictures of the proof, against real steps and closed forms."""

import numpy as np
import pytest
from matplotlib.path import Path

import curvlab as cl
from curvlab.course import proof


def drawn(picture, style, panel=0):
    return [trace.points for trace in picture.panels[panel].traces if trace.style == style]


def in_units_of_the_first(g, following):
    return np.array([g @ following, g[0] * following[1] - g[1] * following[0]]) / (g @ g)


def test_the_bowl_has_the_constants_that_its_ceiling_uses():
    turn = np.linspace(0, np.pi, 61)
    eigenvalues = [np.linalg.eigvalsh(proof.bowl().hessian((np.cos(t), np.sin(t)))) for t in turn]
    assert proof.BOWL.m <= np.min(eigenvalues) < proof.BOWL.m + 0.1
    assert np.max(eigenvalues) == pytest.approx(proof.BOWL.M)


@pytest.mark.parametrize("h", [0.5, 3, 20])
def test_twelve_runs_stay_under_the_ceiling(h):
    picture = proof.ceiling_picture(h)
    (ceiling,), falls = drawn(picture, "threshold"), drawn(picture, "implicit")
    assert ceiling[2, 1] == pytest.approx(1 / (1 + 5.6 * h / 81))
    assert len(falls) == 12
    assert all((fall[1:, 1] < ceiling[1 : len(fall), 1]).all() for fall in falls)


@pytest.mark.parametrize("q", [0, 2, 4])
def test_the_curvature_fits_its_funnel(q):
    picture = proof.funnel_picture(q)
    (low, high), (curve,) = drawn(picture, "guide"), drawn(picture, "curve")
    assert ((low <= curve) & (curve <= high)).all()


def test_the_average_is_least_at_a_quarter_and_the_guarantee_is_a_sixth():
    ends = np.linspace(-1.2, 0.9, 22)
    means = [drawn(proof.average_picture(end), "implicit bound")[0][0, 1] for end in ends]
    assert means == pytest.approx([np.mean(12 * np.linspace(e, 1, 9999) ** 2) for e in ends], 1e-3)
    assert min(means) == pytest.approx(12 / 4)
    assert drawn(proof.average_picture(0), "threshold")[0][0, 1] == pytest.approx(12 / 6)


@pytest.mark.parametrize("lam", [0.05, 0.5, 3])
def test_a_real_implicit_step_lands_in_the_disc(lam):
    phi, start = proof.bowl(), (0.6, 0.8)
    step = cl.descend(phi, start, cl.Fixed(lam), "implicit", max_iter=1)
    (disc,) = drawn(proof.disc_picture(5.6 * lam / 6), "water")
    assert Path(disc).contains_point(in_units_of_the_first(*map(phi.gradient, step.x)))
    assert np.hypot(*disc.T).max() == pytest.approx(1 / (1 + 5.6 * lam / 6))


@pytest.mark.parametrize("gain", [0, 0.3, 2])
def test_the_marked_gradient_sees_the_ends_of_the_disc_at_a_right_angle(gain):
    ((origin, edge, far),) = drawn(proof.disc_picture(gain), "guide")
    assert far == pytest.approx([1 / (1 + gain), 0])
    assert edge[1] > 0.1
    assert (origin - edge) @ (far - edge) == pytest.approx(0)


@pytest.mark.parametrize("h", [0.02, 0.1, 0.17, 0.18, 0.3])
def test_the_cap_holds_a_real_step_and_reaches_as_far_as_lemma_4_1(h):
    picture = proof.cap_picture(h)
    (cap,), square = drawn(picture, "water"), 1 - h / 3 + h**2 * (1 + h) ** 4
    assert Path(cap).contains_point(((1 - h / 3) ** 3, 0))
    assert (cap**2).sum(axis=1).max() == pytest.approx(square)
    assert ("shorter" in picture.lines[0].message) == (square < 1)


def test_only_the_fixed_step_loses_its_gain():
    picture = proof.gain_picture(4)
    (steady,), (fading,) = drawn(picture, "implicit"), drawn(picture, "fixed")
    assert steady[:, 1] == pytest.approx(1 / 6)
    assert fading[0, 1] == pytest.approx(1 / 6)
    assert (np.diff(fading[:, 1]) < 0).all()


def test_the_trap_ends_where_the_least_slope_is_a_hundredth():
    (trap,) = drawn(proof.trap_picture(2), "water")
    assert trap[:, 0].max() ** 3 / 3 == pytest.approx(0.01)
