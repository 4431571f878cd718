"""Q and the well tie, on a ray-traced line of thin beds."""

from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import constant_velocities, ricker
from vtiflow._runtime import collect
from vtiflow.data import Axis, Band, Speeds
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.modelling.cases import SyntheticCase
from vtiflow.modelling.geology import Geology, Layer
from vtiflow.modelling.rays import ray_line
from vtiflow.modelling.side_files import drill
from vtiflow.processing import Recipe
from vtiflow.processing.wavelet import CalibrationSettings, WaveletCorrection, calibrate_wavelet
from vtiflow.processing.wavelet.attenuation import compensate, estimate_q
from vtiflow.processing.wavelet.well_phase import loss_from_ties

BAND, VELOCITY, SEA_FLOOR = Band(4, 18, 50), 1600.0, 0.25
RANDOM = np.random.default_rng(1)
BEDS = tuple(zip(np.sort(RANDOM.uniform(0.01, 0.99, 150)), RANDOM.normal(1, 0.05, 150), strict=True))
CASE = SyntheticCase(
    Geology(
        (
            Layer("water", 0.0, VELOCITY, 1030),
            Layer("beds", SEA_FLOOR * VELOCITY / 2, VELOCITY, 2000, beds=BEDS),
            Layer("base", 2200.0, VELOCITY, 2100),
        )
    ),
    Acquisition(shots=40, channels=20, duration=2.7, shot_spacing=25.0, near_offset=25.0),
)


@pytest.fixture(scope="module")
def line():
    line = ray_line(CASE.geology, CASE.acquisition)
    return replace(line, survey=replace(line.survey, band=BAND, speeds=Speeds.at_sea(VELOCITY)))


@pytest.fixture(scope="module")
def well(line):
    return drill(CASE, "A", float(line.survey.cdp.mean()), 0)


def attenuated(traces, time, q):
    """Each sample's own constant-Q impulse response, summed."""
    frequency = np.maximum(np.fft.rfftfreq(4 * time.size, time.step), 1e-3)
    in_rock = np.maximum(time.values - SEA_FLOOR, 0)[:, None]
    loss = in_rock * frequency / q * (2j * np.log(frequency / BAND.peak) - np.pi)
    responses = np.fft.irfft(np.exp(loss - 2j * np.pi * frequency * time.values[:, None]))
    return (traces @ responses[:, : time.size]).astype(np.float32)


def calibrated(line, wells=(), is_timed=False, velocity=VELOCITY, **settings):
    recipe = Recipe("marine", BAND, line.survey.speeds, 0.0, np.ones(len(line), bool), is_timed=is_timed)
    velocities = constant_velocities(line.time, velocity)
    with collect() as notes:
        return calibrate_wavelet(
            line, recipe, None, velocities, wells, CalibrationSettings(**settings)
        ), notes


def spoiled(line, delay, degrees):
    undone = WaveletCorrection(delay=-delay, phase=-np.radians(degrees))
    return replace(line, traces=undone.applied(line, slice(None), None))


def test_compensation_gives_a_late_reflection_its_shape_back():
    time = Axis(0, 0.004, 700)
    wanted = ricker(time.values - 2.0, BAND.peak)[None]
    recorded = attenuated(wanted, time, 80)
    phase_only, both = (compensate(recorded, time, SEA_FLOOR, 80, BAND.peak, True, gain) for gain in (1, 8))
    assert np.corrcoef(phase_only[0, 480:521], phase_only[0, 480:521][::-1])[0, 1] > 0.995
    assert np.corrcoef(both, wanted)[0, 1] > 0.99 > 0.92 > np.corrcoef(recorded, wanted)[0, 1]


@pytest.mark.parametrize("q", [60, 120, 1e6])
def test_q_is_found_from_the_fall_of_frequency_whatever_the_noise(q):
    time, random = Axis(0, 0.004, 700), np.random.default_rng(2)
    wavelets = ricker(time.values - time.values[:, None], BAND.peak)
    places = attenuated(random.standard_normal((60, time.size)) @ wavelets, time, q)
    arrivals = np.broadcast_to(time.values, (10, time.size))
    gathers = ((trace + 0.3 * random.standard_normal(arrivals.shape), arrivals) for trace in places)
    assert estimate_q(gathers, time, SEA_FLOOR, BAND).loss == pytest.approx(1 / q, rel=0.2, abs=0.001)


def test_a_lossless_line_that_ties_is_left_alone(line, well):
    found, notes = calibrated(line, [well], is_timed=True)
    assert found.correction == WaveletCorrection()
    assert found.before[0].tie.correlation > 0.9
    assert not notes.warnings


def test_a_tie_cannot_show_a_slight_loss_on_a_line_that_is_zero_phase_already(line, well):
    ties = calibrated(line, [well], is_timed=True)[0].before
    loss, error = loss_from_ties(ties, BAND, SEA_FLOOR)
    assert loss < 3 * error
    assert 3 * error > 1 / 150


def test_a_given_q_is_used_and_each_half_can_be_turned_off(line):
    found = calibrated(line, q=90, q_amplitude_compensation=False)[0].correction
    assert (found.q, found.q_phase, found.q_gain) == (90, True, 1)
    found = calibrated(line, q=90, q_phase_compensation=False, q_amplitude_compensation=True)[0].correction
    assert (found.q_phase, found.q_gain) == (False, pytest.approx(2, rel=0.01))


@pytest.mark.parametrize(("delay", "degrees"), [(0.03, 0), (0.02, 70), (0, 170)])
def test_the_synthetic_finds_the_shift_and_phase_that_were_put_in(line, well, delay, degrees):
    found = calibrated(spoiled(line, delay, degrees), [well])[0]
    assert found.correction.delay == pytest.approx(delay, abs=0.002)
    assert np.degrees(found.correction.phase) == pytest.approx(degrees, abs=15)
    assert abs(found.after[0].tie.shift) < 0.002


@pytest.mark.parametrize("share", [0.88, 1.12])
@pytest.mark.parametrize("delay", [0, 0.02])
def test_wrong_stacking_velocities_are_not_blamed_on_the_wavelet(line, well, share, delay):
    found = calibrated(spoiled(line, delay, 0), [well], velocity=share * VELOCITY, well_tie=True)[0]
    fit = found.before[0].correlations(np.array([delay]))[0]
    assert fit.real > 0.9
    assert np.degrees(np.angle(fit)) == pytest.approx(0, abs=10)


def test_a_shift_that_a_time_image_may_have_of_its_own_is_not_made_unless_asked(line, well):
    late = spoiled(line, 0.004, 0)
    assert calibrated(late, [well])[0].correction.delay == 0
    assert calibrated(late, [well], well_tie=True)[0].correction.delay == pytest.approx(0.004, abs=0.002)


def test_a_well_cannot_overrule_the_sea_floor_unless_asked(line, well):
    late = spoiled(line, 0.03, 0)
    found, notes = calibrated(late, [well], is_timed=True)
    assert found.correction.delay == 0
    assert "against the evidence of the sea floor" in notes.warnings[0]
    forced = calibrated(late, [well], is_timed=True, well_tie=True)[0]
    assert forced.correction.delay == pytest.approx(0.03, abs=0.002)
    assert calibrated(late, [well], well_tie=False)[0].correction.delay == 0
