"""Lines and sections from a caller's arrays."""

import numpy as np
import pandas as pd
import pytest
import segyio

import vtiflow

SOURCE, OFFSET = (each.ravel() for each in np.meshgrid(1000 + 50.0 * np.arange(6), 25.0 * np.arange(4, 16)))
HEADERS = {"source_x_m": SOURCE, "receiver_x_m": SOURCE + OFFSET}
TRACES = np.outer(SOURCE + OFFSET / 1000, np.ones(20))


@pytest.fixture(scope="module")
def line():
    return vtiflow.make_line(TRACES, HEADERS, interval_s=0.004)


def test_each_trace_keeps_its_headers_and_is_binned_by_its_midpoint(line):
    headers = line.headers
    assert line.traces[:, 0] == pytest.approx(headers.source_x_m + headers.offset_m / 1000)
    assert np.array_equal(headers.cdp, 1 + (headers.midpoint_x_m - 1050) / 12.5)


def test_a_line_is_made_again_from_its_own_traces_and_headers(line):
    headers = line.headers.assign(
        cdp=lambda table: 2 * table.cdp + 100, record=lambda table: table.record + 7
    )
    again = vtiflow.make_line(line.traces, headers, 0.004)
    pd.testing.assert_frame_equal(again.headers, headers)
    assert np.array_equal(again.traces, line.traces)


def test_traces_are_changed_only_through_with_traces(line):
    with pytest.raises(ValueError, match="read-only"):
        line.traces[0] = 0
    assert np.array_equal(line.with_traces(2 * line.traces).stack().values, 2 * line.stack().values)
    with pytest.raises(vtiflow.InputError, match=r"must have \(72, 20\)"):
        line.with_traces(line.traces.T)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"traces": TRACES.T}, "72 rows, but there are 20 traces"),
        ({"traces": TRACES * np.nan}, "no NaN"),
        ({"interval_s": 4}, "in seconds"),
        ({"headers": {"source_x_m": SOURCE}}, "receiver_x_m"),
        ({"headers": HEADERS | {"offset_m": OFFSET / 0.3048}}, "offset_m is not"),
        ({"headers": HEADERS | {"cdp": np.arange(72)}}, "do not rise evenly"),
    ],
)
def test_faulty_arrays_are_refused(change, message):
    with pytest.raises(vtiflow.InputError, match=message):
        vtiflow.make_line(**{"traces": TRACES, "headers": HEADERS, "interval_s": 0.004} | change)


def test_a_section_from_an_array_is_written_with_its_axes(tmp_path):
    section = vtiflow.make_section(TRACES, 12.5, depth_step_m=5, first_cdp=301)
    section.with_values(-section.values).to_segy(tmp_path / "a.sgy")
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        assert file.trace.raw[:] == pytest.approx(-TRACES)
        assert (file.header[1][segyio.su.cdp], file.samples[1]) == (302, 5)
