"""Velocity picking, NMO and time migration, on exact traveltimes."""

from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import NO_PICKS, constant_velocities
from vtiflow._pipeline.config.time_processing import TimeProcessingSettings
from vtiflow._runtime import collect
from vtiflow.data import VelocityPicks, assemble
from vtiflow.medium import effective_parameters, interval_parameters
from vtiflow.processing.velocity_analysis import (
    demultiple_velocities,
    editable_picks,
    nmo_stack,
    pick_velocities,
    report_velocities,
    time_image,
    trace_arrivals,
    update_velocities,
)
from vtiflow.signal import inverse_nmo, nmo

DEFAULTS = TimeProcessingSettings()
TIMES = np.array([0.5, 0.85, 1.25, 1.7])
LAYER_VNMO, LAYER_ETA = np.array([1500.0, 1900, 2400, 2900]), np.array([0, 0.05, 0.12, 0.05])
VNMO, ETA = effective_parameters(TIMES, LAYER_VNMO, LAYER_ETA)


def exact_times(offset, passes):
    """By acoustic VTI rays that cross each layer so many times, down and up."""
    used = np.flatnonzero(passes)
    v, eta, thickness = LAYER_VNMO[used], LAYER_ETA[used], (np.diff(TIMES, prepend=0) * passes)[used]
    p = np.linspace(0, 0.9999, 3000) / np.max(v * np.sqrt(1 + 2 * eta))
    squared = (p[:, None] * v) ** 2
    tau = np.sqrt(1 - squared / (1 - 2 * eta * squared)) @ thickness
    x = -np.gradient(tau, p)
    return np.interp(np.abs(offset), x, tau + p * x)


@pytest.fixture(scope="module")
def layered(empty_line, arrival, noise):
    def make(longest, multiples=0.0, shots=12):
        line = empty_line(np.arange(shots) * 100, np.arange(100, longest, 50), 2.8, marine=True)
        paths = np.tril(np.ones((4, 4)))
        traces = sum(arrival(line, exact_times(line.headers.offset, path)) for path in paths)
        for path in (*(paths + paths[0]), 3 * paths[0], 2 * paths[1], paths[1] + paths[2]):
            traces -= multiples * arrival(line, exact_times(line.headers.offset, path))
        return replace(line, traces=traces + noise(line, 0.03))

    return make


@pytest.fixture(scope="module")
def long_spread(layered):
    line = layered(3600)
    return line, pick_velocities(line, DEFAULTS, NO_PICKS)


def middle(line):
    return line.survey.x.values[line.survey.x.size // 2]


def test_vnmo_and_eta_are_those_of_the_layers(layered):
    line = layered(3600, shots=30)
    vnmo, eta = pick_velocities(line, DEFAULTS, NO_PICKS).at(middle(line), TIMES)
    assert vnmo == pytest.approx(VNMO, rel=0.01)
    assert eta == pytest.approx(ETA, abs=0.025)


def test_multiples_stronger_than_the_primaries_are_not_followed(layered):
    line = layered(2500, multiples=1.5)
    found = pick_velocities(line, DEFAULTS, NO_PICKS)
    assert found.at(middle(line), TIMES)[0] == pytest.approx(VNMO, rel=0.02)  # multiples are 16% slower
    interval = interval_parameters(line.time.values[1:, None], found.vnmo.T[1:])[0]
    assert interval.min() > 1400
    assert interval[line.time.values[1:] > 1.3].min() > 2200


def test_one_gather_is_enough(long_spread):
    line = long_spread[0]
    rows = np.flatnonzero(line.headers.shot == 0)
    headers = replace(line.headers[rows], cmp=np.zeros(len(rows), int))
    line = replace(
        line, traces=line.traces[rows], headers=headers, survey=replace(line.survey, x=line.survey.x[:1])
    )
    found = pick_velocities(line, DEFAULTS, NO_PICKS)
    assert found.at(0.0, TIMES)[0] == pytest.approx(VNMO, rel=0.012)
    products = assemble(time_image(line, found, DEFAULTS, chunk, 2) for chunk in range(2))
    assert "gathers" not in products
    assert products["pstm"].values[:][0, line.time.nearest(TIMES)].min() > 0.7


def test_velocities_that_are_too_fast_do_not_guide_multiple_removal(layered):
    line, ones = layered(2400), np.ones(len(TIMES))
    for error, expected in ((1.08, 1.0), (0.92, 0.92), (1.3, 0.88 * 1.3)):
        given = VelocityPicks(0 * ones, TIMES, error * VNMO, np.nan * ones, ones)
        guide = demultiple_velocities(line, DEFAULTS, given)
        assert guide.at(middle(line), TIMES)[0] == pytest.approx(expected * VNMO, rel=0.02)


def test_short_offsets_are_said_not_to_resolve_eta(layered):
    line = layered(900)
    with collect() as notes:
        report_velocities(line, found := pick_velocities(line, DEFAULTS, NO_PICKS))
    assert any("too short to resolve η" in text for text in notes.warnings)
    assert np.isnan(found.picks.eta[found.picks.time > 1]).all()


def test_a_silent_line_gets_a_stated_default(empty_line):
    line = empty_line(np.arange(3) * 100, np.arange(100, 900, 50), 1.0, marine=True)
    with collect() as notes:
        found = pick_velocities(line, DEFAULTS, NO_PICKS)
    assert "assumed" in notes.warnings[0]
    assert notes.doubts == notes.warnings[:1]
    assert found.at(0.0, np.array([0.0, 1.0]))[0] == pytest.approx([1500, 3000])


def test_given_velocities_are_honoured_and_get_their_eta(layered):
    line = layered(3600, shots=30)
    given = VelocityPicks(np.full(4, middle(line)), TIMES, VNMO, np.full(4, np.nan), np.ones(4))
    vnmo, eta = pick_velocities(line, DEFAULTS, given).at(middle(line), TIMES)
    assert vnmo == pytest.approx(VNMO, rel=1e-3)
    assert eta == pytest.approx(ETA, abs=0.025)


def test_delivered_picks_are_the_picks_and_give_the_same_field_again(long_spread):
    line, found = long_spread
    again = pick_velocities(line, DEFAULTS, editable_picks(found)).at(
        found.x.values[:, None], line.time.values
    )
    assert again[0] == pytest.approx(found.vnmo, rel=0.016)
    assert again[1] == pytest.approx(found.eta, abs=0.016)
    delivered = editable_picks(found)
    assert delivered.time[np.isfinite(delivered.weight)] == pytest.approx(found.picks.time, abs=1e-5)
    assert np.isnan(delivered.weight).sum() < 5 * found.x.size, "only the ends and a few bends are added"


def test_nmo_flattens_its_inverse_restores_and_the_stack_keeps_amplitude(empty_line, arrival):
    line = empty_line(np.arange(6) * 50, np.arange(0, 1500, 50), 1.6, marine=True)
    line = replace(line, traces=arrival(line, np.hypot(1.0, line.headers.offset / 2000)))
    velocities = constant_velocities(line.time, 2000)
    arrivals = trace_arrivals(line, line.headers, velocities)
    flat = nmo(line.traces, line.time, arrivals)
    assert (flat.argmax(axis=1) == 250).all()
    assert np.abs(inverse_nmo(flat, line.time, arrivals) - line.traces).max() < 0.01
    assert nmo_stack(line, velocities).values[:][:, 250] == pytest.approx(1, abs=0.01)


def test_the_update_on_migrated_gathers_takes_out_the_effect_of_dip(empty_line, arrival, noise):
    line = empty_line(np.arange(100) * 25, np.arange(50, 1300, 50), 1.7, marine=False, peak=15)
    dip, headers = np.radians(25), line.headers
    normal = [500 + headers.midpoint * np.sin(dip), 150 + headers.midpoint * np.sin(dip)]
    traces = sum(arrival(line, np.hypot(2 * d, headers.offset * np.cos(dip)) / 2200) for d in normal)
    line = replace(line, traces=traces + noise(line, 0.05))
    stacking = pick_velocities(line, DEFAULTS, NO_PICKS)
    assert stacking.at(1200.0, 0.9)[0] == pytest.approx(2200 / np.cos(dip), rel=0.015)
    assert update_velocities(line, stacking, DEFAULTS, DEFAULTS).at(1000.0, 0.9)[0] == pytest.approx(
        2200, rel=0.03
    )
