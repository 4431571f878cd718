"""A line shot in hills, from its statics to its images and files, against times that are known exactly."""

from dataclasses import replace

import numpy as np
import pytest
import segyio

from tests.analytic import constant_velocities, ricker, tilted_time
from vtiflow._runtime import collect
from vtiflow.data import Axis, Band, Earth, HorizonPicks, Horizons, Line, Speeds, VelocityPicks, Well
from vtiflow.io.seismic import read_earth, write_section
from vtiflow.io.tables import read_horizons, read_velocities, write_horizons, write_velocities
from vtiflow.migration import deliver, offset_edges, stack
from vtiflow.migration.kirchhoff import migrate_depth, migrate_time
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.processing import apply_recipe
from vtiflow.processing.recipe import Recipe, Weathering
from vtiflow.processing.statics.datum import land_statics
from vtiflow.processing.steps import Statics
from vtiflow.wells import time_to_sea_level, timed_from_floating_datum

V, PEAK, DATUM, DEPTH = 2500.0, 22, 700.0, 1000.0
BLANK = Acquisition(shots=60, channels=64, duration=1.6).blank_line()
X, Z = BLANK.survey.x, Axis(0, 5, 261)
MIDDLE = X[150:153]
SLOW, THICK = 1100.0, 30.0


def elevation(x):
    return DATUM - 200 * np.sin(np.pi * x / 2700) ** 2


def cleaned(time, delay=0.0):
    """The line whose one event has the ``time`` of two functions of (x, depth), on its floating datum."""
    ends = BLANK.headers.source_x, BLANK.headers.receiver_x
    headers = replace(
        BLANK.headers, source_elevation=elevation(ends[0]), receiver_elevation=elevation(ends[1])
    )
    traces = ricker(BLANK.time.values - time(*((x, DATUM - elevation(x)) for x in ends))[:, None], PEAK)
    line = Line(traces.astype("f4"), BLANK.time, headers, replace(BLANK.survey, marine=False))
    delays = np.full(len(line), delay)
    recipe = Recipe(
        "land", Band(4, PEAK, 60), Speeds(V, 2000, 4000), DATUM, np.ones(len(line), bool), floating=True,
        weathering=Weathering(ends[1], delays, SLOW),
    )  # fmt: skip
    return apply_recipe(
        line, recipe.with_step(Statics, seconds=land_statics(headers, DATUM, V, delays, delays)), None
    )


def mirrored(source, receiver):
    return np.hypot(source[0] - receiver[0], 2 * DEPTH - source[1] - receiver[1]) / V


def block(line, *fields):
    values = (np.full((X.size, Z.size), value, "f4") for value in (V, *(fields or (0, 0))))
    return replace(Earth(X, Z, *values), ground=line.survey.ground)


def migrated(line, earth, x=MIDDLE):
    return migrate_depth(line, earth, x, offset_edges=offset_edges(line, 16), aperture=1200)


def peaks(values, axis):
    lobe = np.maximum(values - 0.4 * values.max(axis=-1, keepdims=True), 0) ** 2
    return lobe @ axis.values / lobe.sum(axis=-1)


@pytest.fixture(scope="module")
def line():
    return cleaned(mirrored)


def test_a_flat_reflector_is_flat_at_every_offset_and_the_air_is_blank(line):
    gathers = migrated(line, block(line), X[130:200:20])
    assert abs(peaks(gathers.values, Z) - DEPTH).max() < 1.5
    air = Z.values < line.survey.surface_at(gathers.x.values)[:, None]
    assert air.sum() > 40
    assert not gathers.values.swapaxes(1, 2)[air].any()


def test_the_weathering_is_traced_and_not_only_shifted():
    def through_weathering(source, receiver):
        time = mirrored(source, receiver)
        p = (source[0] - receiver[0]) / time / V**2
        return time + 2 * THICK * (np.sqrt(SLOW**-2 - p**2) - np.sqrt(V**-2 - p**2))

    line = cleaned(through_weathering, THICK * (1 / SLOW - 1 / V))
    rock = block(line)
    slow = replace(rock, vp0=(1 / (1 / V + line.survey.ground.added_slowness(X.values, Z))).astype("f4"))
    traced, shifted = (peaks(migrated(line, e.under(line.survey.ground)).values, Z) for e in (slow, rock))
    assert abs(traced - DEPTH).max() < 2
    assert shifted[:, 0] == pytest.approx(DEPTH, abs=2)
    assert shifted[:, -1].min() > DEPTH + 4


def test_the_delivered_air_has_the_replacement_velocity_and_the_model_comes_back():
    line = cleaned(mirrored, THICK * (1 / SLOW - 1 / V))
    ground = line.survey.ground
    slow = replace(block(line), vp0=(1 / (1 / V + ground.added_slowness(X.values, Z))).astype("f4"))
    delivered = slow.deliverables()["vp0"].values[:]
    air = Z.values < slow.surface_at(X.values)[:, None] - Z.step
    assert air.any() and (delivered[air] == V).all()
    assert np.array_equal(replace(slow, vp0=delivered).under(ground).vp0, slow.vp0)


def test_a_vertical_axis_moves_a_point_under_tilted_shale_sideways():
    at, rock = X.values[150], (V, 0.2, 0.08, np.radians(-30))
    line = cleaned(lambda *ends: sum(tilted_time(at - x, DEPTH - z, *rock) for x, z in ends))
    found = []
    for earth in (block(line, *rock[1:]), block(line, *rock[1:3])):
        image = stack(migrated(line, earth, X[135:166]), earth, 1 / PEAK).values
        found.append(X.values[135 + np.argmax((image**2).sum(1))] - at)
    assert found[0] == 0
    assert abs(found[1]) > 50


def test_the_time_image_is_delivered_on_the_flat_datum(line, tmp_path):
    velocities, x = constant_velocities(line.time, V), X[130:200:20]
    gathers = migrate_time(line, velocities, x, offset_edges=offset_edges(line, 16), aperture=1200)
    floating = 2 * (DEPTH - line.survey.surface_at(x.values)) / V
    assert abs(peaks(gathers.values, line.time) - floating[:, None]).max() < 0.0015
    write_section(tmp_path / "pstm.sgy", stack(gathers, velocities, 1 / PEAK), line.survey, "PSTM")
    with segyio.open(tmp_path / "pstm.sgy", ignore_geometry=True) as file:
        traces = file.trace.raw[:]
    axis = Axis(0, line.time.step, traces.shape[1])
    assert axis.end >= line.time.end + 2 * 190 / V
    assert peaks(traces, axis) == pytest.approx(2 * DEPTH / V, abs=0.001)


def test_tables_of_picks_come_back_on_the_floating_datum(line, tmp_path):
    survey, x = line.survey, X.values[::40]
    horizons = Horizons(("top",), X, np.full((1, X.size), 0.5), "time", np.ones((1, X.size)))
    picks = VelocityPicks(x, 0.5 + 0 * x, V + 0 * x, 0 * x, 1 + 0 * x)
    write_horizons(tmp_path / "horizons.csv", horizons, survey)
    write_velocities(tmp_path / "velocities.csv", picks, survey)
    (horizon,) = read_horizons(tmp_path / "horizons.csv", survey)
    assert np.ptp(horizon.time) > 0.15
    assert horizon.on(survey).time == pytest.approx(0.5, abs=1e-4)
    again = read_velocities(tmp_path / "velocities.csv", survey).on(survey)
    assert (again.time, again.vnmo) == (pytest.approx(0.5, abs=1e-4), pytest.approx(V))


def test_picks_that_state_no_datum_are_on_the_mean_surface(line):
    survey, x = line.survey, X.values[::40]
    mean = elevation(np.unique(line.headers.receiver_x)).mean()
    with collect() as notes:
        horizon = HorizonPicks("top", x, np.full(len(x), 2 * (mean - DATUM + DEPTH) / V)).on(survey)
    assert horizon.time == pytest.approx(2 * (DEPTH - survey.surface_at(x)) / V, abs=0.001)
    assert "datum_m" in notes.warnings[0]


def test_a_model_is_moved_from_its_own_datum_and_its_air_is_filled(line, tmp_path):
    above = replace(line.survey, datum=DATUM + 100)
    z = Z.values - 100
    speed = np.where(z < line.survey.surface_at(X.values)[:, None] + 3, 340, V + z)
    earth = replace(block(line, 0.2, 0.1, 0.3), vp0=speed.astype("f4"), ground=None)
    files = {name: tmp_path / f"{name}.sgy" for name in earth.deliverables()}
    deliver(files, above, earth.deliverables())
    found = read_earth(files["vp0"], files["epsilon"], files["delta"], line.survey, files["tilt_deg"])
    assert found.vp0[:, 100] == pytest.approx(V + 500)
    assert found.vp0.min() > V
    assert found.tilt == pytest.approx(0.3)


@pytest.mark.parametrize(("start", "delay"), [(0.0, THICK * (1 / SLOW - 1 / V)), (150.0, 0.0)])
def test_a_wells_clock_starts_on_the_floating_datum(start, delay):
    """Check shots from the ground hold the weathering's delay. Those from a datum in the air do not."""
    survey = cleaned(mirrored, THICK * (1 / SLOW - 1 / V)).survey
    x = X.values[150]
    top = float(survey.surface_at(x)) - DATUM
    depth = top + np.array([200.0, 400.0])
    time = (depth - top + start) / V + delay
    well = Well("well", x, depth, time, checkshot_start=(top - start, 0.0))
    (timed,) = timed_from_floating_datum([well], survey)
    assert time + time_to_sea_level(timed, DATUM, V) == pytest.approx((depth - top) / V, abs=1e-4)
    if not start:  # the same survey, with its row for the ground, and its times from sea level
        listed = Well("well", x, np.r_[top, depth], np.r_[0, time] - 0.3)
        (timed,) = timed_from_floating_datum([listed], survey)
        assert time - 0.3 + time_to_sea_level(timed, DATUM, V) == pytest.approx((depth - top) / V, abs=1e-4)


@pytest.mark.parametrize(
    ("heading", "cell", "metres"),
    [
        ("datum_m", "700", 700),
        ("Datum (ft)", "100", 30.48),
        ("Datum", "12.03.2024", None),
        ("datum", "MSL", None),
    ],
)
def test_only_a_datum_with_a_unit_is_an_elevation(heading, cell, metres, tmp_path):
    (tmp_path / "top.csv").write_text(f"horizon,cdp,twt_ms,{heading}\na,110,500,{cell}\na,150,520,{cell}\n")
    (horizon,) = read_horizons(tmp_path / "top.csv", BLANK.survey)
    assert horizon.datum is None if metres is None else horizon.datum == pytest.approx(metres)
