"""Inversion of shots that were modelled on another grid, with even densities and a late, reversed wavelet."""

from dataclasses import replace

import numpy as np
import pytest

from vtiflow._runtime import InputError, collect
from vtiflow.data import Axis, Band, Horizons
from vtiflow.fwi import RoundSettings, invert_stretches, judge_update, start_inversion, updated
from vtiflow.fwi.flatness import Patches, compare_flatness
from vtiflow.fwi.medium import FASTER, BandModel, resampling
from vtiflow.fwi.misfit import Misfit
from vtiflow.fwi.rounds import Update
from vtiflow.fwi.shots import Shot, in_stretches, split_shots
from vtiflow.modelling import Geology, Layer, WaveModeller
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.modelling.rays import ray_line

FLOOR, PEAK = 200.0, 6.0
BOAT = Acquisition(
    shots=20, channels=25, duration=2.6, shot_spacing=200.0, channel_spacing=100.0, interval=0.016
)
X, Z = Axis(-1300, 25, 260), Axis(0, 10, 111)
HORIZONS = Horizons(("floor",), X, np.full((1, X.size), FLOOR), "depth", np.ones((1, X.size)))
SETTINGS = RoundSettings(rounds=3, steps=12, max_frequency_hz=10)


def geology(vp0):
    shale = Layer("shale", FLOOR, vp0, 2100.0, 0.12, 0.04, 0.7, FLOOR, beds=((0.4, 1.05), (0.7, 1.0)))
    return Geology((Layer("water", 0.0, 1500.0, 1000.0), shale, Layer("sand", 800.0, 2700.0, 2250.0)))


SLOW, TRUE = geology(1800.0).earth(X, Z), geology(1900.0).earth(X, Z)


@pytest.fixture(scope="module")
def line():
    """The earth is flat, so one shot serves for all."""
    modeller = WaveModeller(geology(1900.0), BOAT.time, PEAK, (-2500, 0), cell=(30.0, 25.0))
    shot = -np.roll(modeller(0.0, -BOAT.offsets.values), 2, axis=1) / np.sqrt(
        np.maximum(BOAT.time.values, 0.1)
    )
    recorded = BOAT.record(lambda source, receivers: shot, None)
    return replace(recorded, survey=replace(recorded.survey, band=Band(2.5, PEAK, 16)))


@pytest.fixture(scope="module")
def inverted(line):
    inversion = start_inversion(line, SLOW, HORIZONS, None, SETTINGS)
    for number in range(SETTINGS.rounds):
        inversion = updated(inversion, invert_stretches(line, inversion, number, SETTINGS.steps))
    return inversion


def misfit_in(line, earth, tow=None):
    medium = BandModel.of(earth, HORIZONS.values[0], 8.0, tow is not None).start
    return medium, Misfit(line, split_shots(line, X)[0][7:9], medium, 8.0, tow)


@pytest.mark.parametrize(("tow", "tilt"), [(None, None), ((7.0, 11.0), None), (None, 0.3)])
def test_the_gradient_is_that_of_finite_differences(line, tow, tilt):
    start, misfit = misfit_in(line, replace(SLOW, tilt=tilt and np.full_like(SLOW.vp0, tilt)), tow)
    blob = np.exp(-(((start.x.values - 2000) / 600) ** 2) - ((start.z.values[:, None] - 550) / 150) ** 2)

    def faster(by):
        stiffer = np.exp(2 * by * blob)
        return replace(start, c33=start.c33 * stiffer, anelliptic=start.anelliptic * stiffer)

    def more_epsilon(by):
        return replace(start, anelliptic=start.anelliptic + 2 * by * blob * start.c33)

    blob *= start.anelliptic > 0.05 * start.c33
    for changed, gradient in zip(
        (faster, more_epsilon), misfit.with_gradient(misfit.shots, start)[1], strict=True
    ):
        difference = (
            misfit.of_each_shot(changed(0.002)) - misfit.of_each_shot(changed(-0.002))
        ).mean() / 0.004
        assert np.sum(gradient * blob) == pytest.approx(difference, rel=0.01)


def test_the_true_earth_matches_whatever_each_traces_gain(line):
    start, misfit = misfit_in(line, TRUE)
    gains = np.random.default_rng(0).uniform(0.9, 1.1, (len(line), 1)).astype(np.float32) * 1e6
    scaled = misfit_in(replace(line, traces=line.traces[:] * gains), TRUE)[1]
    fit = misfit.of_each_shot(start)
    assert fit.max() < 0.03
    assert scaled.of_each_shot(start) == pytest.approx(fit, abs=0.005)
    slow, wrong = misfit_in(line, SLOW)
    assert wrong.of_each_shot(slow).min() > 2 * fit.max()


def test_a_trace_with_swell_is_left_out(line):
    rows, traces, band = split_shots(line, X)[0][8], line.traces[:].copy(), misfit_in(line, TRUE)[1].band
    traces[rows[7]] += 0.2 * np.abs(traces[rows[7]]).max() * np.sin(2 * np.pi * 0.8 * line.time.values)
    clean, noisy = (Shot.of(each, rows, band) for each in (line, replace(line, traces=traces)))
    assert set(clean.receivers) - set(noisy.receivers) == {line.headers.receiver_x[rows[7]]}


def test_a_slow_start_is_mended_and_the_sea_is_left_alone(inverted):
    error = (inverted.earth.vp0 - TRUE.vp0)[70:170]
    found, true = (each.vp0 * np.sqrt(1 + 2 * each.epsilon) for each in (inverted.earth, TRUE))
    # Vp0 was 100 m/s slow. Diving waves reach these depths, and they measure the horizontal velocity best.
    assert abs((found - true)[70:170, 25:55].mean()) < 30
    assert abs(error[:, 25:55].mean()) < 55
    assert not error[:, :19].any()


def test_the_number_of_jobs_does_not_change_a_round(line):
    inversion = start_inversion(line, SLOW, HORIZONS, None, SETTINGS)
    assert len(in_stretches(line, split_shots(line, X)[0])) > 1
    apart = [update for chunk in (2, 1, 0) for update in invert_stretches(line, inversion, 0, 1, chunk, 3)]
    whole = invert_stretches(line, inversion, 0, 1)
    assert np.array_equal(updated(inversion, apart).earth.vp0, updated(inversion, whole).earth.vp0)


@pytest.mark.slow
def test_an_update_is_kept_only_if_both_checks_pass(line, inverted):
    boat = Acquisition(shots=24, channels=30, duration=1.6, shot_spacing=100.0, channel_spacing=50.0)

    def judged(vp0_of_gathers, start, earth):
        clean = ray_line(geology(vp0_of_gathers), boat)
        return judge_update(line, clean, start, replace(inverted, earth=earth, bands=(14.0,)))

    assert judged(1900.0, SLOW, TRUE).is_kept
    with collect() as notes:
        assert not judged(1800.0, SLOW, TRUE).is_kept
        assert not judged(1800.0, TRUE, SLOW).is_kept
    assert "no flatter" in notes.warnings[0]
    assert "matches those shots no better" in notes.warnings[1]


def test_a_gain_under_part_of_the_line_counts_and_scatter_does_not():
    before = Patches(np.full((10, 8), 0.6), np.ones((10, 8)))
    scatter = np.random.default_rng(0).normal(0, 0.03, (10, 8))
    under_faults = 0.15 * (np.abs(np.arange(10) - 4) < 2)[:, None]
    assert not compare_flatness(before, before._replace(correlation=0.6 + scatter)).is_better
    found = compare_flatness(before, before._replace(correlation=0.6 + scatter + under_faults))
    assert found.is_better and found.after == pytest.approx(0.645, abs=0.01)


def test_the_shots_that_judge_are_never_fitted(line):
    fitted, left_out = (set(np.concatenate(shots)) for shots in split_shots(line, X))
    assert left_out
    assert not fitted & left_out


def test_a_line_on_land_is_left_alone_with_a_warning(line):
    with collect() as notes:
        inversion = start_inversion(line, SLOW, None, None, SETTINGS)
    assert "no water layer" in notes.warnings[0]
    assert np.array_equal(updated(inversion, invert_stretches(line, inversion, 0, 5)).earth.vp0, SLOW.vp0)


def test_a_band_below_the_signal_is_refused(line):
    with pytest.raises(InputError, match=r"fwi\.max_frequency_hz"):
        start_inversion(line, SLOW, HORIZONS, None, RoundSettings(max_frequency_hz=3))


@pytest.mark.parametrize("seed", range(5))
def test_no_change_makes_the_time_step_unstable(seed):
    model = BandModel.of(TRUE, HORIZONS.values[0], 8.0, False)
    change = np.random.default_rng(seed).uniform(-0.2, 0.4, model.free.shape)
    assert model.changed(change, change / 2).longest_step() >= 0.9999 * model.start.longest_step() / FASTER


def test_resampling_keeps_long_waves_and_stops_those_that_would_alias():
    fine, coarse = Axis(0, 5, 801), Axis(500, 40, 70)
    matrix = resampling(fine, coarse)
    assert matrix @ np.cos(fine.values / 50) == pytest.approx(np.cos(coarse.values / 50), abs=0.02)
    assert np.abs(matrix @ np.cos(fine.values / 7)).max() < 0.02


def test_progress_counts_the_higher_bands_as_more_work(inverted):
    rounds = replace(inverted, bands=(5.0, 10.0))
    assert [rounds.percent_done(number) for number in range(3)] == [0, 11, 100]


def test_no_rock_becomes_too_slow_for_the_grid(inverted):
    slower = Update(0, np.full((2, X.size, Z.size), -1, np.float32), np.ones((X.size, Z.size), np.float32))
    assert updated(inverted, [slower]).earth.vp0.min() == pytest.approx(1350)
