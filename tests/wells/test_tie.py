from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import ricker
from vtiflow._runtime import collect
from vtiflow.data import Axis, Horizons, Section, Well
from vtiflow.wells import (
    RockSettings,
    StudySettings,
    calibrate_well,
    crossings,
    horizon_resolution,
    rock_sections,
    study_wells,
    tie_well,
)

X, TIME, Z = Axis(0, 25, 41), Axis(0, 0.004, 500), Axis(0, 5, 480)


def image(truth, domain, shift=0.0):
    """One Ricker wavelet at each true boundary, fading downwards."""
    impedance = truth.velocity * truth.density
    reflectivity = np.diff(impedance) / (impedance[1:] + impedance[:-1])
    time = TIME.values if domain == "time" else 2 * np.interp(Z.values, truth.depth, truth.time)
    trace = ricker(time[:, None] - shift - 2 * truth.time[1:], 25) @ reflectivity / (1 + time)
    return Section(np.tile(trace, (X.size, 1)), X, TIME if domain == "time" else Z, domain)


@pytest.mark.parametrize("domain", ["time", "depth"])
def test_the_tie_finds_the_shift(well, truth, domain):
    tie = tie_well(calibrate_well(well), image(truth, domain, shift=0.012))
    assert tie.correlation > 0.9
    assert tie.shift == pytest.approx(0.012, abs=0.001)
    assert tie.shift_depth == pytest.approx(0.012 * 2200 / (2 * (truth.time[-1] - truth.time[400])), abs=1.5)
    assert abs(tie.phase_deg) < 15


@pytest.mark.parametrize("domain", ["time", "depth"])
def test_a_near_surface_line_is_tied_at_its_own_scale(well, truth, domain):
    """The same earth and well, a twentieth of the size: 500 Hz, and a log under 0.1 s long."""
    lengths = ("checkshot_depth", "checkshot_time", "log_depth")
    small = replace(well, tops={}, **{name: getattr(well, name) / 20 for name in lengths})
    large = image(truth, domain, shift=0.012)
    section = replace(large, vertical=Axis(0, large.vertical.step / 20, large.vertical.size))
    tie = tie_well(calibrate_well(small), section)
    assert tie.correlation > 0.9
    assert tie.shift == pytest.approx(0.012 / 20, abs=1e-4)
    assert tie_well(calibrate_well(well), large).time.step == 0.001


def test_reversed_polarity_shows_in_the_phase_and_other_rock_in_the_correlation(well, truth):
    calibrated, good = calibrate_well(well), image(truth, "time")
    assert abs(tie_well(calibrated, replace(good, values=-good.values)).phase_deg) > 165
    assert tie_well(calibrated, replace(good, values=good.values[:, ::-1])).correlation < 0.4


def test_the_seismic_trace_follows_a_deviated_hole(well, truth):
    deviated = replace(well, x=100.0, path_depth=np.array([0.0, 2400]), path_x=np.array([100.0, 900]))
    good = image(truth, "depth")
    # The tie takes its wavelet from ten traces to each side of the hole.
    along_the_hole = np.abs(X.values[:, None] - (100 + Z.values / 3)) < 11 * X.step
    section = replace(good, values=np.where(along_the_hole, good.values, good.values[:, ::-1]))
    assert tie_well(calibrate_well(deviated), section).correlation > 0.9
    assert tie_well(calibrate_well(replace(well, x=100.0)), section).correlation < 0.5


@pytest.mark.parametrize("timed", [True, False])
def test_a_deviated_hole_meets_a_dipping_horizon_away_from_its_head(timed):
    depth = np.array([500.0, 1000])
    known = {"checkshot_depth": depth, "checkshot_time": depth / 2000} if timed else {"tops": {"A": 500.0}}
    well = Well("w", 0.0, path_depth=np.array([0.0, 1000]), path_x=np.array([0.0, 1000]), **known)
    # At 2000 m/s the horizon is the plane z = 400 + 0.2 x, and the hole is the line z = x.
    times = 0.4 + 0.0002 * X.values[None]
    x, time = crossings(well, Horizons(("a",), X, times, "time", times**0), 0.0)
    assert (*x, *time) == pytest.approx((500, 0.5))


def test_there_is_no_tie_without_a_sonic_or_an_image(well, truth):
    good, shots_only = image(truth, "time"), replace(well, log_depth=np.empty(0), sonic_slowness=np.empty(0))
    assert tie_well(calibrate_well(shots_only), good) is None
    assert tie_well(calibrate_well(well), replace(good, values=0 * good.values)) is None
    assert tie_well(calibrate_well(well), Section(good.values[:, :60], X, TIME[:60], "time")) is None


def test_resolution_under_a_uniform_overburden():
    section = Section(np.tile(ricker(TIME.values - 1.0, 25), (X.size, 1)), X, TIME, "time")
    times = Section(np.tile(Z.values / 1000, (X.size, 1)), X, Z, "depth")
    depth = np.full((1, X.size), 1000.0)
    (found,) = horizon_resolution(section, times, Horizons(("a",), X, depth, "depth", depth**0))
    assert found.frequency == pytest.approx(25 * 1.064, rel=0.02)  # the centroid of a Ricker's power
    assert found.vertical == pytest.approx(2000 / found.frequency / 4)
    assert np.hypot(found.fresnel_radius, 1000) - 1000 == pytest.approx(found.vertical)


def test_near_surface_resolution_is_measured_apart_from_other_horizons():
    time, z = Axis(0, 0.0002, 600), Axis(0, 0.25, 480)
    trace = ricker(time.values - 0.02, 400) + ricker(time.values - 0.08, 200)
    section = Section(np.tile(trace, (X.size, 1)), X, time, "time")
    times = Section(np.tile(z.values / 1000, (X.size, 1)), X, z, "depth")
    depth = np.repeat([[20.0], [80.0]], X.size, axis=1)
    found = horizon_resolution(section, times, Horizons(("a", "b"), X, depth, "depth", depth**0))
    assert [each.frequency for each in found] == pytest.approx([400 * 1.064, 200 * 1.064], rel=0.02)


def test_the_sea_is_not_rock():
    vp0 = np.tile([1500.0, 1500, 2000, 1520, 6000], (X.size, 1))
    rocks = rock_sections(Section(vp0, X, Z[:5], "depth"), True, RockSettings())
    density, porosity = rocks["density"].columns(), rocks["porosity"].columns()
    assert density.values[0] == pytest.approx([1030, 1030, 2073, 1936, 2728], abs=1)
    assert porosity.values[0] == pytest.approx([1, 1, 0.656, 0.982, 0], abs=0.001)


@pytest.mark.parametrize(
    ("is_right_in_time", "cause"), [(True, "the depth model is wrong"), (False, "well's CDP")]
)
def test_a_poor_tie_in_depth_is_blamed_on_the_well_only_if_it_is_poor_in_time_too(
    well, truth, is_right_in_time, cause
):
    def noise(section):
        return replace(section, values=np.random.default_rng(0).standard_normal(section.values.shape))

    pstm = image(truth, "time") if is_right_in_time else noise(image(truth, "time"))
    with collect() as notes:
        study_wells([well], pstm, noise(image(truth, "depth")), None, None, 0.0, StudySettings())
    (reason,) = notes.doubts
    assert cause in reason
