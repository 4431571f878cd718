"""First breaks as users save them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from vtiflow._runtime import InputError, collect
from vtiflow.data import Axis, Headers, Line, Survey
from vtiflow.io.tables import read_first_breaks, write_first_breaks

X = Axis(0, 5, 4)
UNNUMBERED = Headers.flat(np.repeat([0.0, 10], 3), np.tile([20.0, 10, 0], 2), X)
HEADERS = replace(UNNUMBERED, record=np.repeat([102, 101], 3), channel=np.tile([1, 2, 3], 2))
LINE = Line(np.zeros((6, 100)), Axis(0, 0.002, 100), HEADERS, Survey(X, *[X.values] * 3, False, 20))


@pytest.mark.parametrize(
    "text",
    [
        "record,channel,time_ms\n101,3,12.5\n102,1,30\n102,2,-1",
        "FFID;Chan;First break (s)\n102;1;0,03\n101;3;0,0125",
        "101 3 12.5\n102 1 30\n102 1 30",
    ],
)
def test_usual_headings_and_units_give_the_same_picks(saved, text):
    assert read_first_breaks(saved(text), LINE) == pytest.approx([0.03, *[np.nan] * 4, 0.0125], nan_ok=True)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("101,1,0.02", "unit of its times"),
        ("101,1,20\n101,2,250", "line 3: 250 ms is past the end"),
        ("101,1,20\n101,2,30\n101,1,21", "line 4: this trace has another time on line 2"),
        ("1,1,20\n2,1,20", "records run from 101 to 102"),
        ("101,1.5,20", "whole numbers"),
        ("101,1,-1", "every time is negative"),
    ],
)
def test_what_cannot_be_the_line_s_picks_is_refused_with_the_cause(saved, rows, cause):
    with pytest.raises(InputError, match=cause):
        read_first_breaks(saved(f"record,channel,time\n{rows}"), LINE)


def sgt(places, picks, tokens="s g t"):
    rows = [f"{len(places)} # points", "#x y", *(f"{x} 100" for x in places), str(len(picks)), f"#{tokens}"]
    return "\n".join(rows + picks)


@pytest.mark.parametrize(
    "text",
    [
        sgt([0, 10, 20], ["1 3 0.03", "2 1 0.0125"]),
        sgt([20, 0, 10], ["1 30 2 1", "2 12.5 3 1", "3 7 2 0"], "g t/ms s valid") + "\n0\n",
        sgt([500, 510, 520], ["1 3 0.02", "1 3 0.04", "2 1 0.0125"]),
    ],
)
def test_pygimli_picks_find_their_traces_by_position(saved, text):
    assert read_first_breaks(saved(text), LINE) == pytest.approx([0.03, *[np.nan] * 4, 0.0125], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (sgt([0, 10, 20], ["1 3 30"]), "line 8: the time is past the end"),
        (sgt([0, 10, 20], ["0 2 0.03"]), "line 8: s and g must count"),
        (sgt([0, 10, 20], ["1 3 0.03", "2 1 0.01"])[:-9], "fewer rows than it counts"),
    ],
    ids=len,
)
def test_faulty_pygimli_picks_are_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_first_breaks(saved(text), LINE)


def test_a_pick_on_a_dead_trace_is_left_out_with_a_warning(saved):
    with collect() as notes:
        picks = read_first_breaks(saved("record,channel,time_ms\n101,1,20\n101,4,30\n101,2,25"), LINE)
    assert picks[np.isfinite(picks)].tolist() == [0.02, 0.025]
    assert "line 3" in notes.warnings[0]


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.lists(st.floats(0, 0.19) | st.just(np.nan), min_size=5, max_size=5), st.booleans())
def test_written_picks_read_back_even_if_the_headers_number_no_channels(saved, times, numbered):
    line, picks, path = LINE if numbered else replace(LINE, headers=UNNUMBERED), np.r_[times, 0.01], saved("")
    write_first_breaks(path, picks, line.headers)
    assert read_first_breaks(path, line) == pytest.approx(picks, abs=1e-6, nan_ok=True)
