from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vtiflow.core._arrays import between, groups, tiles
from vtiflow.core._segments import best_divisions, straight_fits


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


def test_the_best_divisions_are_those_of_an_exhaustive_search():
    x, y = np.arange(12.0), np.random.default_rng(1).normal(size=12)
    fits = straight_fits(x, y)

    def misfit(cuts):
        if min(np.diff(cuts)) < 3:
            return np.inf
        return sum(np.polyfit(x[a:b], y[a:b], 1, full=True)[1][0] for a, b in pairwise(cuts))

    for inner, (total, cuts) in enumerate(best_divisions(np.where(fits.points >= 3, fits.misfit, np.inf), 3)):
        assert cuts == min(([0, *each, 12] for each in combinations(range(1, 12), inner)), key=misfit)
        assert total == pytest.approx(misfit(cuts))
