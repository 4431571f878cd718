"""The Kirchhoff engine, in depth and in time, against events whose times are known exactly."""

from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import constant_velocities, ricker
from vtiflow.data import Axis, Band, Earth, Line
from vtiflow.medium import group_velocity
from vtiflow.migration import offset_edges, scaled_to_time, stack
from vtiflow.migration.angles import angle_gathers, intercept_and_gradient
from vtiflow.migration.kirchhoff import engine as _engine, migrate_depth, migrate_time
from vtiflow.modelling.acquisition import Acquisition

V, DEPTH, PEAK = 2000.0, 800.0, 18
PERIOD = 1 / PEAK
BLANK = Acquisition(shots=60, channels=64, duration=1.8).blank_line()
X, Z = BLANK.survey.x, Axis(0, 5, 241)
MIDDLE = X[150:153]


def recorded(time, amplitude=1.0):
    traces = np.reshape(amplitude, (-1, 1)) * ricker(BLANK.time.values - time[:, None], PEAK)
    return Line(traces.astype("f4"), BLANK.time, BLANK.headers, replace(BLANK.survey, band=Band(4, 18, 50)))


def block(epsilon=0.0, delta=0.0):
    return Earth(X, Z, *(np.full((X.size, Z.size), value) for value in (V, epsilon, delta)))


def leg(distance, epsilon=0.0, delta=0.0):
    speed, angle = group_velocity(np.linspace(0, np.pi / 2, 2000), V, epsilon, delta)
    return np.hypot(distance, DEPTH) / np.interp(np.arctan(abs(distance) / DEPTH), angle, speed)


def flat(epsilon=0.0, delta=0.0, amplitude=1.0):
    return recorded(2 * leg(BLANK.headers.offset / 2, epsilon, delta), amplitude)


def point(x):
    return recorded(leg(BLANK.headers.source_x - x) + leg(BLANK.headers.receiver_x - x))


def migrated(line, earth, x=MIDDLE, bins=16, **options):
    return migrate_depth(line, earth, x, offset_edges=offset_edges(line, bins), aperture=1200, **options)


def peaks(values, axis):
    """The centre of the main lobe, which noise moves less than it does the highest sample."""
    lobe = np.maximum(values - 0.2 * values.max(axis=-1, keepdims=True), 0) ** 2
    return lobe @ axis.values / lobe.sum(axis=-1)


@pytest.mark.parametrize(("rock", "amplitude_error"), [((0, 0), 0.03), ((0.2, 0.05), 0.2)])
def test_a_flat_reflector_keeps_its_depth_amplitude_and_phase_at_every_offset(rock, amplitude_error):
    """The weights are those of straight isotropic rays, so anisotropy leaves some of the amplitude."""
    gathers = migrated(flat(*rock), block(*rock))
    assert gathers.offsets == pytest.approx(137.5 + 100 * np.arange(16))
    assert abs(peaks(gathers.values, Z) - DEPTH).max() < 0.3
    assert gathers.values.max(axis=2) == pytest.approx(1, abs=amplitude_error)
    assert abs(gathers.values[0, 0] - ricker(2 * (Z.values - DEPTH) / V, PEAK)).max() < 0.06


def test_ignoring_eta_leaves_a_hockey_stick():
    depths = peaks(migrated(flat(0.2, 0.0), block()).values[0], Z)
    assert depths[0] == pytest.approx(DEPTH, abs=1)
    assert depths[-1] < DEPTH - 30


def test_a_dipping_reflector_moves_to_its_place():
    dip, headers = np.radians(30), BLANK.headers
    normal = DEPTH * np.cos(dip) + (headers.midpoint - MIDDLE.start) * np.sin(dip)
    gathers = migrated(recorded(np.hypot(2 * normal, headers.offset * np.cos(dip)) / V), block())
    assert abs(peaks(gathers.values[0, :8], Z) - DEPTH).max() < 1


def test_missing_traces_and_reversed_spreads_change_little():
    line = flat()
    kept = np.random.default_rng(1).random(len(line)) > 0.1
    headers = line.headers[kept]
    swapped = replace(headers, source_x=headers.receiver_x, receiver_x=headers.source_x)
    sparse = replace(line, traces=line.traces[kept], headers=swapped)
    whole, thinned = (stack(migrated(each, block()), block(), PERIOD).values for each in (line, sparse))
    assert abs(thinned - whole).max() < 0.05


def test_coarse_traces_do_not_alias(monkeypatch):
    def noise():
        return np.linalg.norm(migrated(flat(), block(), X[150:158], bins=64).values[:, 0, :130])

    filtered = noise()
    monkeypatch.setattr(_engine, "_ALIAS_MARGIN", 0.0)
    assert filtered < 0.3 * noise()


def test_threads_blocks_and_the_choice_of_columns_change_nothing(monkeypatch):
    line, earth = point(1900), block(0.1, 0.02)
    monkeypatch.setenv("VTIFLOW_THREADS", "1")
    whole = migrated(line, earth, X[100:200], bins=4).values
    monkeypatch.setenv("VTIFLOW_THREADS", "2")
    assert np.array_equal(migrated(line, earth, X[100:200], bins=4).values, whole)
    monkeypatch.setattr(_engine, "TABLE_BYTES", 5e5)
    some = migrated(line, earth, X[130:200:2], bins=4).values
    assert abs(some - whole[30::2]).max() < 1e-4 * whole.max()


def test_empty_bins_and_columns_beyond_the_aperture_are_zero():
    edges = np.array([0.0, 50.0, 400.0])
    values = migrate_depth(flat(), block(), Axis(1900, 9000, 2), offset_edges=edges, aperture=900).values
    assert values.any(axis=2).tolist() == [[False, True], [False, False]]


def test_default_bins_are_never_empty():
    near = replace(BLANK, headers=BLANK.headers[abs(BLANK.headers.offset) < 200])
    assert np.histogram(abs(near.headers.offset), offset_edges(near))[0].tolist() == [60] * 4


def test_the_anti_stationary_phase_filter_keeps_a_scatterer_and_drops_a_reflector():
    def kept(line, dip):
        plain = migrated(line, block()).values[:, :6].sum(1)
        filtered = migrated(line, block(), reject_dips=np.full((3, Z.size), dip)).values[:, :6].sum(1)
        return abs(filtered).max() / abs(plain).max()

    dip = np.radians(20)
    normal = DEPTH * np.cos(dip) + (BLANK.headers.midpoint - MIDDLE.start) * np.sin(dip)
    dipping = recorded(np.hypot(2 * normal, BLANK.headers.offset * np.cos(dip)) / V)
    assert kept(point(MIDDLE.start), 0.0) > 0.5
    assert kept(flat(), 0.0) < 0.12
    assert kept(dipping, np.tan(dip)) < 0.12
    assert kept(dipping, -np.tan(dip)) > 0.8


def test_time_migration_agrees_with_depth_migration_scaled_to_time():
    line, earth = flat(0.15, 0.05), block(0.15, 0.05)
    velocities = constant_velocities(line.time, V * np.sqrt(1.1), 0.1 / 1.1)
    gathers = migrate_time(line, velocities, MIDDLE, offset_edges=offset_edges(line, 16), aperture=1200)
    assert abs(peaks(gathers.values[:, :10], line.time) - 2 * DEPTH / V).max() < 1.5e-3
    scaled = scaled_to_time(stack(migrated(line, earth), earth, PERIOD), earth, line.time)
    assert abs(stack(gathers, velocities, PERIOD).values - scaled.values[:]).max() < 0.1


def test_the_stack_mutes_stretch_but_keeps_amplitude():
    gathers = migrated(flat(), block())
    gathers.values[:, gathers.offsets > 2 * DEPTH * np.sqrt(1.3**2 - 1)] = 1e3
    assert stack(gathers, block(), PERIOD, 0.3).values[:, 160] == pytest.approx(1, abs=0.05)


def test_a_narrow_range_of_angles_gives_no_gradient():
    line = flat()
    near = migrate_depth(line, block(), MIDDLE, offset_edges=np.arange(87.5, 400, 100), aperture=1200)
    kept = abs(line.headers.offset) < 387.5
    angles = angle_gathers(near, replace(line, headers=line.headers[kept]), block())
    intercept, gradient = intercept_and_gradient(angles)
    assert intercept.values[:, 160] == pytest.approx(1, abs=0.03)
    assert not gradient.values[:, 160].any()


def test_intercept_and_gradient_come_back():
    half = BLANK.headers.offset / 2
    line = flat(amplitude=0.2 - 0.5 * half**2 / (half**2 + DEPTH**2))
    intercept, gradient = intercept_and_gradient(angle_gathers(migrated(line, block()), line, block()))
    assert intercept.values[:, 160] == pytest.approx(0.2, abs=0.01)
    assert gradient.values[:, 160] == pytest.approx(-0.5, abs=0.04)
