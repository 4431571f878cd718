import numpy as np
import pytest

from vtiflow._runtime import InputError
from vtiflow.medium import Rock, fit_azimuthal_avo, reflection_hti

UPPER = Rock(3000.0, 1500.0, 2300.0).as_hti()
FRACTURED = Rock(3400.0, 1850.0, 2450.0, 0.08, 0.06, 0.15).as_hti()
RATIO = 2 * (UPPER.beta + FRACTURED.beta) / (UPPER.alpha + FRACTURED.alpha)
GRADIENT = (FRACTURED.delta_v + 2 * RATIO**2 * FRACTURED.gamma) / 2


def survey(axis, azimuths=range(0, 180, 30), farthest=40):
    incidence, azimuth = (grid.ravel() for grid in np.meshgrid(np.arange(2.0, farthest + 1, 2), azimuths))
    return (
        incidence,
        azimuth,
        reflection_hti(np.radians(incidence), np.radians(azimuth - axis), UPPER, FRACTURED),
    )


@pytest.mark.parametrize("axis", [0.2, 35, 90, 125, 179])
@pytest.mark.parametrize("azimuths", [range(0, 180, 30), (10, 70, 310)])
def test_exact_amplitudes_give_back_the_rock(axis, azimuths):
    incidence, azimuth, amplitude = survey(axis, azimuths)
    fit = fit_azimuthal_avo(incidence, azimuth, amplitude)
    assert fit.symmetry_azimuth_deg == pytest.approx(axis, abs=1e-3)
    assert fit.anisotropic_gradient == pytest.approx(GRADIENT, abs=1e-5)
    assert fit.amplitude(incidence, azimuth) == pytest.approx(amplitude, abs=1e-7)


@pytest.mark.parametrize("proportional", [False, True])
@pytest.mark.slow
def test_with_five_percent_noise_the_axis_is_found_and_the_errors_are_honest(proportional):
    incidence, azimuth, clean = survey(35)
    random, scale = np.random.default_rng(1), clean if proportional else np.sqrt(np.mean(clean**2))
    fits = [fit_azimuthal_avo(incidence, azimuth, random.normal(clean, 0.05 * scale)) for _ in range(1000)]
    turns = np.array([(fit.symmetry_azimuth_deg - 35, fit.symmetry_azimuth_error_deg) for fit in fits]).T
    misses = np.array(
        [(fit.anisotropic_gradient - GRADIENT) / fit.anisotropic_gradient_error for fit in fits]
    )
    near, covered = np.mean(np.abs(turns[0]) < 5), np.mean(np.abs(misses) < 2)
    stated = np.mean([fit.anisotropic_gradient_error for fit in fits])
    print(f"axis to {np.std(turns[0]):.1f}°, {near:.1%} in 5°; B_ani ± {stated:.3f}, {covered:.0%} in two")
    assert near >= 0.99
    assert covered >= 0.92
    # The larger of two estimates is stated, which overstates the error of uneven noise.
    least = 0.5 if proportional else 0.75
    assert least < misses.std() < 1.2
    assert least < np.std(turns[0] / turns[1]) < 1.2


def test_near_angles_are_fitted_without_curvature():
    fit = fit_azimuthal_avo(*survey(35, farthest=16))
    assert fit.curvature == ()
    assert fit.anisotropic_gradient == pytest.approx(GRADIENT, rel=0.05)


def test_isotropic_amplitudes_have_no_axis():
    incidence, azimuth, _ = survey(0)
    fit = fit_azimuthal_avo(incidence, azimuth, 0.1 - 0.2 * np.sin(np.radians(incidence)) ** 2)
    assert fit.anisotropic_gradient == pytest.approx(0, abs=1e-10)
    assert fit.symmetry_azimuth_error_deg == 90


@pytest.mark.parametrize(
    ("azimuths", "reason"),
    [((0, 90), "at least three"), ((0, 90, 180, 270), "2 distinct"), ((0, 0.5, 1.0, 1.5), "too close")],
)
def test_too_few_azimuths_are_refused_with_the_reason(azimuths, reason):
    with pytest.raises(InputError, match=reason):
        fit_azimuthal_avo(*survey(35, azimuths))


def test_one_angle_of_incidence_is_refused():
    with pytest.raises(InputError, match="two or more angles"):
        fit_azimuthal_avo(*survey(35, farthest=2))
