from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from vtiflow._runtime import RoundedRows, SomeRows, load, load_lazily, save, spooled
from vtiflow.data import Axis, Section, joined

VALUES = np.arange(120, dtype="f4").reshape(20, 2, 3)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.slices(20) | st.lists(st.integers(0, 19)).map(lambda rows: np.array(rows, int)) | st.integers(0, 19)
)
def test_rows_on_disk_read_as_an_array_does(rows):
    assert np.array_equal(spooled([VALUES[:7], VALUES[7:7], VALUES[7:]])[rows], VALUES[rows])


@pytest.mark.parametrize("unit", [1e-20, 1.0, 1e20])
def test_rounded_rows_take_half_the_room_and_keep_three_figures_in_any_unit(tmp_path, unit):
    values = unit * np.random.default_rng(0).normal(size=(30, 4, 500)) * np.geomspace(1, 1e-4, 500)
    values = values.astype("f4")
    values[3], values[4, 0, :2] = 0, (np.nan, np.inf)
    save(path := tmp_path / "a.npz", RoundedRows.of(values))
    assert path.stat().st_size < 0.51 * values.nbytes
    for rows in (slice(None), slice(2, 9, 2), np.array([[4, 0], [29, 3]]), 7):
        read = load_lazily(path, RoundedRows)[rows]
        assert read.dtype == np.float32
        np.testing.assert_allclose(read, values[rows], rtol=5e-4, atol=1e-11 * unit)


def test_rows_that_are_not_there_are_refused():
    with pytest.raises(IndexError):
        spooled([VALUES])[np.array([19, 20])]
    with pytest.raises(ValueError, match="cannot be followed"):
        spooled([VALUES, VALUES[:, :1]])


def test_lazy_arrays_outlive_their_file_and_can_be_saved_again(tmp_path):
    save(path := tmp_path / "a.npz", {"flat": VALUES[:, 0, 0], "rows": VALUES, "turned": VALUES.T})
    lazy = load_lazily(path, dict)
    assert not isinstance(lazy["rows"], np.ndarray)
    save(path, lazy)
    for each in (lazy, load(path, dict)):
        assert np.array_equal(each["rows"][:], VALUES)
        assert np.array_equal(each["turned"][:], VALUES.T)
        assert np.array_equal(each["flat"], VALUES[:, 0, 0])


def test_narrowing_averages_columns_and_keeps_their_place():
    x = Axis(100, 12.5, 10)
    narrow = Section(np.tile(x.values[:, None], 3), x, Axis(0, 1, 3), "time").narrowed(4)
    assert narrow.x == Axis(112.5, 37.5, 4)
    assert narrow.values[:, 0].tolist() == [112.5, 150, 187.5, x.end]


def test_a_long_section_is_joined_stored_and_narrowed_in_blocks(tmp_path):
    x, time = Axis(0, 1, 16_000), Axis(0, 1, 1000)
    parts = (Section(np.full((400, 1000), k, "f4"), x[400 * k :][:400], time, "time") for k in range(40))
    save(tmp_path / "long.npz", joined(parts))
    section = load_lazily(tmp_path / "long.npz", Section)
    assert section.x == x
    assert section.narrowed(40).values[:, 0].tolist() == list(range(40))


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_scratch_folder_is_named(monkeypatch):
    monkeypatch.setattr("tempfile.TemporaryFile", lambda: open("/dev/full", "r+b"))  # noqa: SIM115
    with pytest.raises(OSError, match="Set TMPDIR"):
        spooled([VALUES])


def test_some_rows_stand_in_for_the_whole_and_refuse_any_other():
    whole = np.arange(20.0).reshape(10, 2)
    kept = SomeRows.of(whole, slice(2, 4), np.array([8, 3]))
    assert (kept.shape, len(kept.values)) == (whole.shape, 3)
    assert np.array_equal(kept[np.array([8, 2])], whole[[8, 2]]) and np.array_equal(kept[2:4], whole[2:4])
    with pytest.raises(IndexError, match="not kept"):
        kept[3:5]
