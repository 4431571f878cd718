import os
import resource

import numpy as np
import obspy
import pytest
import segyio
from hypothesis import given, settings, strategies as st

from tests.io.builder import Shots
from vtiflow._runtime import InputError
from vtiflow.data import Axis, Gathers, Section, Survey
from vtiflow.io.seismic import read_earth, write_gathers, write_section

OFFSET = "distance_from_center_of_the_source_point_to_the_center_of_the_receiver_group"


@pytest.mark.parametrize(("domain", "step", "stored"), [("time", 0.002, 2000), ("depth", 7.5, 7500)])
def test_obspy_and_segyio_read_gathers(tmp_path, survey, domain, step, stored):
    values = np.random.default_rng(0).normal(size=(4, 3, 50)).astype(np.float32)
    gathers = Gathers(values, Axis(-25, 125, 4), np.array([100.2, 600, 1100]), Axis(0, step, 50), domain)
    write_gathers(tmp_path / "a.sgy", gathers, survey, "Gathers, ε included")
    stream = obspy.read(tmp_path / "a.sgy", "SEGY", unpack_trace_headers=True)
    np.testing.assert_array_equal([trace.data for trace in stream], values.reshape(12, 50))
    assert stream.stats.binary_file_header.seg_y_format_revision_number == 256
    assert stream[0].stats.delta == pytest.approx(stored / 1e6)
    header = stream[4].stats.segy.trace_header
    assert (header.ensemble_number, header[OFFSET]) == (109, 600)
    assert header.scalar_to_be_applied_to_all_coordinates == -100
    assert header.x_coordinate_of_ensemble_position_of_this_trace == 51_206_000
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        assert file.header[0][segyio.TraceField.CDP] == 99
        assert file.bin[segyio.BinField.Interval] == stored
        assert (b"MILLIMETRES" in bytes(file.text[0])) == (domain == "depth")


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(
    st.integers(-5, 900), st.integers(1, 8), st.integers(2, 40), st.integers(1, 300), st.integers(101, 32767)
)
def test_a_model_reads_back(saved, survey, first, every, columns, samples, millimetres):
    x, z = Axis(12.5 * first, 12.5 * every, columns + 5), Axis(0, millimetres / 1000, samples)
    values = np.random.default_rng(samples).uniform(1500, 5000, (x.size, samples)).astype(np.float32)
    write_section(path := saved(b"", "vp0.sgy"), Section(values, x, z, "depth"), survey, "Vp0")
    earth = read_earth(path, None, None, survey)
    assert (earth.x, earth.z) == (x, z)
    np.testing.assert_array_equal(earth.vp0, values)
    assert not earth.epsilon.any()


@pytest.mark.parametrize("step", [0.02, 0.1])
def test_a_slow_shallow_model_keeps_its_depth_step(tmp_path, step):
    x = Axis(0, 0.125, 40)
    short = Survey(x, 1 + np.arange(40), x.values, 0 * x.values, False, 30)
    write_section(
        tmp_path / "a", Section(np.full((40, 90), 80.0), x, Axis(0, step, 90), "depth"), short, "Vp0"
    )
    earth = read_earth(tmp_path / "a", None, None, short)
    assert (earth.x, earth.z.step, earth.vp0.max()) == (x, pytest.approx(step), 80)
    with segyio.open(tmp_path / "a", ignore_geometry=True) as file:
        assert file.trace.raw[:].shape == (40, 90)
    assert len(obspy.read(tmp_path / "a", "SEGY")) == 40


@pytest.mark.parametrize(
    ("domain", "step", "unit"),
    [("depth", 40, 1), ("depth", 100, 1), ("depth", 1 / 30, 1), ("time", 62.5e-6, 1e3), ("time", 0.04, 1e3)],
)
def test_a_step_that_segy_cannot_state_opens_rightly_elsewhere(tmp_path, survey, domain, step, unit):
    def wave(vertical):
        return np.sin(0.3 * vertical / step)

    axis = Axis(0, step, 2000)
    section = Section(np.tile(wave(axis.values), (3, 1)), Axis(0, 12.5, 3), axis, domain)
    write_section(tmp_path / "a", section, survey, "Wave")
    with segyio.open(tmp_path / "a", ignore_geometry=True) as file:
        assert file.samples[-1] / unit == pytest.approx(axis.end, abs=step)
        np.testing.assert_allclose(file.trace[1], wave(file.samples / unit), atol=0.015)
    trace = obspy.read(tmp_path / "a", "SEGY")[1]
    np.testing.assert_allclose(trace.data, wave(1e3 * trace.times() / unit), atol=0.015)


def test_a_model_finer_than_the_bins_is_placed_by_its_coordinates(tmp_path, survey):
    section = Section(np.full((30, 9), 2000.0), Axis(100, 5, 30), Axis(0, 5, 9), "depth")
    write_section(tmp_path / "a", section, survey, "Vp0")
    assert read_earth(tmp_path / "a", None, None, survey).x.values == pytest.approx(
        section.x.values, abs=0.01
    )


def test_a_model_in_feet_in_reverse_order_with_a_coarser_epsilon(tmp_path, survey):
    cdp = np.arange(140, 119, -1)
    speed = Shots(np.outer(cdp, np.full(11, 50.0)), {"cdp": cdp, "dt": 10_000})
    epsilon = Shots(np.array([[0, 0.1], [0.2, 0.3]]), {"cdp": [120, 140], "dt": 30_480})
    paths = (
        speed.segy(tmp_path / "v", binary={3217: 0, 3255: 2}),
        epsilon.segy(tmp_path / "e", binary={3217: 0}),
    )
    earth = read_earth(*paths, None, survey)
    assert (earth.x, earth.z.step) == (Axis(237.5, 12.5, 21), pytest.approx(3.048))
    assert earth.vp0[0, 0] == pytest.approx(120 * 50 * 0.3048)
    assert earth.epsilon[10, 5] == pytest.approx(0.15)


def test_an_su_model_is_sampled_as_its_own_axes_say(tmp_path):
    x = Axis(1000, 12.5, 40)
    line = Survey(x, 1 + np.arange(40), x.values, 0 * x.values, True, 3000)

    def read(axes, cdp=0):
        stored = Shots(np.full((20, 9), 2000.0), {"code": 130, "cdp": cdp}).traces(5, "<")
        traces = np.frombuffer(stored, "<f4").reshape(20, -1).copy()
        traces[:, 45:49] = axes
        traces.tofile(tmp_path / "a")
        return read_earth(tmp_path / "a", None, None, line)

    earth = read([10, 0, 25, 1000])
    assert (earth.x, earth.z.step) == (Axis(1000, 25, 20), 10)
    assert read([2.5, 0, 0, 0], 3 + np.arange(20)).x == Axis(1025, 12.5, 20)
    with pytest.raises(InputError, match="25 m apart by SU's d2"):
        read([10, 0, 25, 0], 1 + np.arange(20))
    with pytest.raises(InputError, match="starts at depth 200"):
        read([10, 200, 25, 1000])


@pytest.mark.parametrize(
    ("value", "cdp", "message"),
    [
        (0.1, [200, 201], "must lie between"),
        (2000, [5000, 5001], "overlap"),
        (2000, [0, 0], "neither CDP"),
        (np.nan, [200, 201], "NaN"),
    ],
)
def test_a_wrong_model_is_refused(tmp_path, survey, value, cdp, message):
    with pytest.raises(InputError, match=message):
        read_earth(Shots(np.full((2, 9), value), {"cdp": cdp}).segy(tmp_path / "a"), None, None, survey)


def test_a_file_that_cannot_be_finished_is_reported_and_removed(tmp_path, survey):
    section = Section(np.ones((30, 9)), Axis(0, 12.5, 30), Axis(0, 5, 9), "depth")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    for room in (5000, 3600 + 30 * (240 + 36) - 4):
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
        try:
            with pytest.raises(OSError, match="no space left"):
                write_section(tmp_path / "a.sgy", section, survey, "Ones")
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)
        assert not list(tmp_path.iterdir())


def test_brackets_in_the_text_and_a_name_that_is_not_utf_8_survive(tmp_path, survey):
    path = tmp_path / os.fsdecode(b"lev\xe9.sgy")
    write_section(path, Section(np.ones((3, 9)), Axis(0, 12.5, 3), Axis(0, 5, 9), "depth"), survey, "A[1]!")
    assert path.read_bytes()[:9].decode("cp037") == "C 1 A[1]!"
