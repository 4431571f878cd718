"""Reverse-time migration of events whose times are known exactly."""

from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import hills, ricker, tilted_time
from vtiflow._runtime import InputError, collect
from vtiflow.data import Axis, Band, Earth, Headers, Line, surface_static
from vtiflow.migration import RtmSettings, migrate_shots, rtm_image
from vtiflow.migration.rtm.grid import Grid
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.waves import History, Propagator

V, DEPTH, PEAK = 2000.0, 700.0, 10
BLANK = Acquisition(shots=10, channels=40, duration=1.1, shot_spacing=100.0, near_offset=0.0).blank_line()
SURVEY = replace(BLANK.survey, band=Band(1, PEAK, 34))
X, Z, MIDDLE = SURVEY.x, Axis(0, 5, 201), 55
SETTINGS = RtmSettings(aperture_m=500)
SOURCE, RECEIVER = BLANK.headers.source_x, BLANK.headers.receiver_x


def recorded(time, survey=SURVEY):
    return Line(
        ricker(BLANK.time.values - time[:, None], PEAK).astype("f4"), BLANK.time, BLANK.headers, survey
    )


def block(*fields, **more):
    return Earth(X, Z, *(np.full((X.size, Z.size), value, "f4") for value in (V, *fields)), **more)


def migrated(line, earth, groups=1):
    sums = [part for group in range(groups) for part in migrate_shots(line, earth, SETTINGS, group, groups)]
    return rtm_image(sums, earth).values[:]


def depth_of_peak(trace):
    lobe = np.maximum(trace - 0.5 * trace.max(), 0) ** 2
    return lobe @ Z.values / lobe.sum()


FLAT = recorded(np.hypot(2 * DEPTH, SOURCE - RECEIVER) / V)


def test_a_flat_reflector_keeps_its_depth_wavelet_and_polarity_however_the_shots_are_grouped():
    image = migrated(FLAT, block(0, 0))
    trace = image[MIDDLE] / image[MIDDLE].max()
    assert depth_of_peak(trace) == pytest.approx(DEPTH, abs=1)
    assert abs(trace - ricker(2 * (Z.values - DEPTH) / V, PEAK))[80:].max() < 0.12
    assert abs(migrated(FLAT, block(0, 0), 12) - image).max() < 1e-3 * image.max()


def test_a_reflector_under_hills_weathering_and_a_tilted_axis_keeps_its_depth():
    ground, rock = hills(X, V, relief=150.0, thickness=30.0, weathering=600.0), (0.2, 0.08, 0.5)
    survey, x = replace(SURVEY, ground=ground, marine=False), np.arange(-600.0, 1800.0, 4)[:, None]
    legs = (tilted_time(x - end, DEPTH - survey.surface_at(end), V, *rock) for end in (SOURCE, RECEIVER))
    time = sum(legs).min(0) - surface_static(ground, SOURCE, RECEIVER, X.values[BLANK.headers.cmp])
    earth = block(*rock, ground=ground)
    earth = replace(earth, vp0=(1 / (1 / earth.vp0 + ground.added_slowness(X.values, Z))).astype("f4"))
    image = migrated(recorded(time, survey), earth)
    assert [depth_of_peak(image[MIDDLE + n]) for n in (-10, 0, 10)] == pytest.approx([DEPTH] * 3, abs=3)
    assert (
        abs(image[MIDDLE, : int(survey.surface_at(X.values[MIDDLE]) / Z.step) - 4]).max() < 0.01 * image.max()
    )


def test_checkpoints_give_the_very_snapshots_that_memory_would():
    grid = Grid.of(earth := block(0.2, 0.1), SURVEY, 20.0)
    waves = Propagator(grid.medium(earth, SURVEY, grid.columns(0, 500)), 0.004)
    signal, runs = ricker(0.004 * np.arange(200)[:, None] - 0.15, 8), []
    for budget in (1e9, 0):
        waves.place((np.array([250.0]), np.array([0.0])))
        history = History(waves, signal, waves.live_cells(200, 250, 0), 4, waves.stress, budget)
        runs.append([each.copy() for each in history.backward()])
    assert len(runs[0]) == 50
    assert np.array_equal(*runs)


def test_negative_eta_is_reported():
    with collect() as notes:
        migrate_shots(FLAT, block(0.0, 0.1), SETTINGS, 0, 20)
    assert "raised ε to δ" in notes.warnings[0]


def test_what_cannot_be_migrated_is_refused():
    stack = replace(FLAT, traces=FLAT.traces[: X.size], headers=Headers.flat(X.values, X.values, X))
    with pytest.raises(InputError, match="needs shot records"):
        migrate_shots(stack, block(0, 0), SETTINGS)
    with pytest.raises(InputError, match="leaves no band"):
        migrate_shots(FLAT, block(0, 0), RtmSettings(rtm_max_frequency_hz=1))
    with pytest.raises(InputError, match="slowest rock"):
        migrate_shots(FLAT, replace(block(0, 0), vp0=np.full((X.size, Z.size), 20.0)), SETTINGS)
