from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from vtiflow._runtime import InputError
from vtiflow.medium import Rock, Stiffness, backus_average

SHALE = Rock(3000.0, 1500.0, 2400.0, 0.25, 0.08, 0.3)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.floats(0.4, 0.6), st.floats(0, 0.4), st.floats(-0.1, 0.1), st.floats(0, 0.3))
def test_stiffnesses_give_back_thomsens_parameters(ratio, epsilon, delta, gamma):
    rock = Rock(3000.0, 3000 * ratio, 2400.0, epsilon, delta, gamma)
    assert astuple(rock.stiffness().thomsen()) == pytest.approx(astuple(rock), abs=1e-9)


@pytest.mark.parametrize(
    "change",
    [{"vs0": 3100.0}, {"delta": -0.4}, {"delta": 1.5}, {"gamma": -0.6}, {"gamma": 3.0}, {"density": 0.0}],
)
def test_impossible_rocks_are_refused(change):
    with pytest.raises(InputError):
        replace(SHALE, **change).stiffness()


def test_stable_means_positive_definite():
    for c11, c13, c33, c44, c66 in np.random.default_rng(0).uniform(-0.2, 1, (300, 5)):
        c12 = c11 - 2 * c66
        normal = np.linalg.eigvalsh([[c11, c12, c13], [c12, c11, c13], [c13, c13, c33]])
        if min(*normal, c44, c66) > 0:
            Stiffness(c11, c13, c33, c44, c66, 1.0).check()
        else:
            with pytest.raises(InputError, match="unstable"):
                Stiffness(c11, c13, c33, c44, c66, 1.0).check()


def test_hti_parameters_are_thomsens_of_the_turned_tensor(tensor):
    c, hti = tensor(SHALE, horizontal=True), SHALE.as_hti()
    c11, c13, c33 = c[0, 0, 0, 0], c[0, 0, 2, 2], c[2, 2, 2, 2]
    c44, c55, c66 = c[1, 2, 1, 2], c[0, 2, 0, 2], c[0, 1, 0, 1]
    assert (hti.alpha**2, hti.beta**2) == pytest.approx((c33, c44))
    assert hti.epsilon_v == pytest.approx((c11 - c33) / (2 * c33))
    assert hti.delta_v == pytest.approx(((c13 + c55) ** 2 - (c33 - c55) ** 2) / (2 * c33 * (c33 - c55)))
    assert (hti.gamma_v, hti.gamma) == pytest.approx(((c66 - c44) / (2 * c44), SHALE.gamma))


def test_backus_leaves_one_rock_as_it_is():
    assert astuple(backus_average(np.array([1.0, 3.0]), SHALE)) == pytest.approx(astuple(SHALE))


def test_beds_of_one_rigidity_are_isotropic_and_of_one_velocity_ratio_have_no_delta():
    vp, density, thickness = np.array([2500.0, 4000.0]), np.array([2100.0, 2600.0]), np.array([1.0, 2.0])
    rigid = backus_average(thickness, Rock(vp, np.sqrt(4e9 / density), density))
    assert (rigid.epsilon, rigid.delta, rigid.gamma) == pytest.approx((0, 0, 0), abs=1e-12)
    similar = backus_average(thickness, Rock(vp, vp / 2, density))
    assert similar.delta == pytest.approx(0, abs=1e-12)
    assert similar.epsilon > 0.05


def test_backus_velocity_is_that_of_a_long_wave_in_periodic_beds():
    vp, density, thickness = np.array([2500.0, 4000.0]), np.array([2100.0, 2600.0]), np.array([1.0, 2.0])
    phase, ratio = thickness / vp, np.divide(*(vp * density))  # Rytov's dispersion relation at 1 rad/s
    bloch = np.arccos(np.cos(phase).prod() - (ratio + 1 / ratio) / 2 * np.sin(phase).prod())
    assert backus_average(thickness, Rock(vp, vp / 2, density)).vp0 == pytest.approx(3 / bloch, rel=1e-6)
