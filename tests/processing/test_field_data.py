"""The backbone on real records."""

import numpy as np
import pytest

from tests.analytic import NO_PICKS
from vtiflow._pipeline.config.time_processing import TimeProcessingSettings
from vtiflow._runtime import collect
from vtiflow.processing import (
    apply_recipe,
    balance_amplitudes,
    clean_in_one_pass,
    plan_cleaning,
)
from vtiflow.processing.apply import Cleaner
from vtiflow.processing.noise import find_bad_traces, plan_linear_noise
from vtiflow.processing.preparation import LineSettings, prepare_line
from vtiflow.processing.statics import find_residual_statics
from vtiflow.processing.steps import Deghosting, Gain, ResidualShifts, Statics
from vtiflow.processing.steps.bursts import Bursts
from vtiflow.processing.velocity_analysis import pick_velocities, trace_arrivals
from vtiflow.processing.wavelet import WaveletSettings, plan_designature
from vtiflow.processing.wavelet.water_layer import WaterLayer
from vtiflow.signal import balance, interpolate, nmo

DEFAULTS = TimeProcessingSettings()


def picked(line):
    return pick_velocities(line, DEFAULTS, NO_PICKS)


def stack_coherence(line, velocities):
    """The semblance of all the CMP gathers after moveout, with every trace evened out."""
    traces = balance(line.traces[:], 12 / line.survey.band.peak / line.time.step)
    flat = nmo(traces, line.time, trace_arrivals(line, line.headers, velocities), 0.3)
    starts = np.unique(line.headers.cmp, return_index=True)[1]
    total, energy, live = (np.add.reduceat(part, starts, dtype=float) for part in (flat, flat**2, flat != 0))
    return np.sum(total**2) / np.sum(energy * live)


@pytest.mark.slow
def test_the_land_line_stacks_better_and_has_its_known_velocities(shared, tmp_path):
    raw = prepare_line([shared / "field/seismic/land_line.sgy"], LineSettings(units="feet"), None)
    recipe = plan_cleaning(raw, DEFAULTS, DEFAULTS)
    plain = apply_recipe(
        raw, recipe.with_step(Statics, seconds=None).with_step(Bursts, despike=False, swell=False), None
    )
    recipe = balance_amplitudes(raw, plan_linear_noise(raw, find_bad_traces(raw, recipe), DEFAULTS))
    denoised = apply_recipe(raw, recipe, None)
    statics = find_residual_statics(denoised, picked(denoised), DEFAULTS)
    recipe = Gain.plan(denoised, recipe.with_step(ResidualShifts, statics=statics), DEFAULTS, {})
    clean = Cleaner(denoised, recipe, "end_taper", "gain").write(tmp_path / "clean.npy")
    velocities = picked(clean)
    before, after = stack_coherence(plain, picked(plain)), stack_coherence(clean, velocities)
    known = 0.3048 * np.array([6800, 7900, 8100, 8800, 9200])
    # The known peaks were read without statics, so each is compared at the time of its own reflection.
    middle, picks = np.median(raw.headers.midpoint), velocities.picks
    nearby = np.abs(picks.time - np.array([0.94, 1.35, 1.74, 2.09, 2.40])[:, None]) < 0.06
    found = velocities.at(middle, picks.time[np.argmax(nearby * picks.weight, axis=1)])[0]
    print(f"stack coherence {before:.2f} to {after:.2f}; velocities off by {100 * (found / known - 1)}%")
    assert after > 1.2 * before
    assert found == pytest.approx(known, rel=0.07)


def test_the_north_sea_gather_is_flattened(shared):
    line = clean_in_one_pass(prepare_line([shared / "field/seismic/north_sea_cmp.sgy"], None, None))
    velocities = picked(line)
    picks, arrivals = velocities.picks, trace_arrivals(line, line.headers, velocities)
    flat, distance = (
        nmo(balance(line.traces, 0.5 / line.time.step), line.time, arrivals),
        np.abs(line.headers.offset),
    )
    lags, left = np.linspace(-0.02, 0.02, 41), []
    clear = picks.weight > 0.4
    for t0, vnmo in zip(picks.time[clear], picks.vnmo[clear], strict=True):
        reach, window = min(0.6 * vnmo * t0, distance.max()), t0 + np.arange(-0.04, 0.04, 0.002)
        near, far = (
            flat[(distance > a * reach) & (distance <= b * reach)].sum(axis=0)
            for a, b in ((0, 0.5), (0.6, 1))
        )
        match = interpolate(far, line.time, window + lags[:, None]) @ interpolate(near, line.time, window)
        left.append(lags[match.argmax()])
    print(f"{len(picks.x)} picks; moveout left on the clear ones: {1e3 * np.array(left)} ms")
    assert len(left) >= 6
    assert picks.time[clear].max() > 2
    assert np.median(np.abs(left)) < 0.0015
    assert np.abs(left).max() < 0.25 / line.survey.band.peak


def test_weak_primaries_are_found_among_the_multiples_of_raw_viking_graben_shots(shared):
    line = clean_in_one_pass(prepare_line([shared / "field/seismic/viking_small.segy"], None, None))
    # 1900 and 2050 m/s were picked further along the line; the multiples are near 1550 m/s.
    shallow, deep = picked(line).at(0.0, np.array([1.25, 1.8]))[0]
    print(f"{shallow:.0f} m/s at 1.25 s, and {deep:.0f} m/s at 1.8 s")
    assert (shallow, deep) == pytest.approx((1900, 2050), rel=0.07)


def designature(path):
    """The recipe, what was said, and the mean sea-floor reflection afterwards."""
    raw = prepare_line([path], None, None)
    with collect() as notes:
        recipe = plan_designature(raw, plan_cleaning(raw, DEFAULTS, DEFAULTS), WaveletSettings())
    clean = apply_recipe(raw, recipe, None)
    water = WaterLayer(clean, np.ones(len(clean), bool), recipe.band, recipe.speeds.surface)
    return recipe, notes, water.sea_floor_wave().values


def test_the_viking_graben_wavelet_is_timed_by_the_multiple_and_its_notch_agrees_with_the_headers(shared):
    recipe, notes, sea_floor = designature(shared / "field/seismic/viking_small.segy")
    assert recipe.is_timed
    assert (recipe.step(Deghosting).ghosts.source_depth, recipe.step(Deghosting).ghosts.receiver_depth) == (
        6,
        10,
    )
    assert sea_floor.max() > 1.3 * -sea_floor.min()
    assert not notes.doubts


def test_a_deep_water_shot_gives_its_tow_depth_and_a_doubt_on_time_zero(shared):
    recipe, notes, sea_floor = designature(shared / "field/seismic/Shot_sx4800.su")
    # The spectrum of its sea floor has a deep notch at 48 Hz.
    assert recipe.step(Deghosting).ghosts.receiver_depth == pytest.approx(
        recipe.step(Deghosting).ghosts.velocity / (2 * 48), rel=0.1
    )
    assert sea_floor.max() > -sea_floor.min()
    assert "time zero" in notes.doubts[0]
