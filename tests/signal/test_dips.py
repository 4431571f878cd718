"""The dip filter that two halves of the data design, and the test of a change."""

import numpy as np
import pytest

from vtiflow.signal import compare, repeating_dips

X, Z = np.meshgrid(np.arange(150), np.arange(130), indexing="ij")
WINDOW = (48, 48)


def ricker(lag):
    return (1 - 2 * (lag / 2.5) ** 2) * np.exp(-((lag / 2.5) ** 2))


EARTH = ricker(Z - 40) + ricker(Z - 10 - 0.7 * X) + ricker(Z - 90 - 8 * (X > 75))


def test_an_image_without_noise_is_untouched():
    assert repeating_dips(EARTH, 0 * EARTH, WINDOW, 1.0) == pytest.approx(EARTH, abs=1e-5)


def test_flat_and_steep_reflectors_stay_and_their_noise_goes():
    own, other = 0.3 * np.random.default_rng(0).standard_normal((2, *EARTH.shape))
    kept = repeating_dips(EARTH + own, other, WINDOW, 1.0)
    assert np.std(kept - EARTH) < 0.55 * own.std()
    for on_it in (Z == 40, np.rint(10 + 0.7 * X) == Z):
        assert kept[on_it].mean() > 0.85 * EARTH[on_it].mean()


def test_noise_fades_and_is_not_smoothed_into_reflectors():
    own, other = np.random.default_rng(1).standard_normal((2, *EARTH.shape))
    kept = repeating_dips(own, other, WINDOW, 1.0)
    assert kept.std() < 0.25
    assert abs(np.corrcoef(kept[1:].ravel(), kept[:-1].ravel())[0, 1]) < 0.1


def test_chance_seldom_passes_for_a_gain_and_a_real_one_is_seen():
    before, after = np.random.default_rng(2).standard_normal((2, 1000, 30))
    assert np.mean([compare(*pair).is_better for pair in zip(before, after, strict=True)]) < 0.02
    assert np.mean([compare(a, b + 1.2).is_better for a, b in zip(before, after, strict=True)]) > 0.95
    assert not compare(np.zeros(2), np.ones(2)).is_better
