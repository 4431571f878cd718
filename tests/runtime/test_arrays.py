import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from vtiflow._runtime import between, groups, tiles


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.integers(1, 300), st.integers(1, 100), st.integers(0, 120))
def test_tiles_keep_everything_once(count, size, overlap):
    numbers = np.arange(count)
    kept = [numbers[run][keep] for run, keep in tiles(count, size, overlap)]
    assert np.array_equal(np.concatenate(kept), numbers)


def test_groups_are_sorted_within():
    found = groups(np.array([7, 3, 7, 3]), np.array([2, 1, 0, 5]))
    assert [rows.tolist() for rows in found] == [[1, 3], [2, 0]]


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_between_agrees_with_numpy(axis):
    values, place = np.random.default_rng(0).normal(size=(4, 4, 4)), np.linspace(-1, 5, 17)
    expected = np.apply_along_axis(lambda row: np.interp(place, range(4), row), axis, values)
    assert between(values, place, axis) == pytest.approx(expected)
