import numpy as np
import pytest

from tests.analytic import ricker
from vtiflow.data import Axis, Band
from vtiflow.signal import ParabolicRadon

TIME, BAND = Axis(0, 0.004, 400), Band(5.0, 25.0, 65.0)
MOVEOUTS = Axis(-0.1, 0.01, 51)


def parabolas(offsets, events):
    lags = (TIME.values - t0 - q * offsets[:, None] ** 2 for t0, q in events)
    return sum(ricker(lag, 25) for lag in lags).astype(np.float32) + 1e-9


def slow_part(gather, offsets, cut):
    selection = np.broadcast_to(MOVEOUTS.values[:, None] > cut, (MOVEOUTS.size, TIME.size))
    return ParabolicRadon(offsets, MOVEOUTS, TIME, BAND).separate(gather, selection)[0]


@pytest.mark.parametrize("offsets", [np.linspace(0.03, 1, 32), np.random.default_rng(0).uniform(0, 1, 20)])
def test_events_that_share_an_apex_are_told_apart(offsets):
    flat, slow = parabolas(offsets, [(0.4, 0), (0.9, 0)]), parabolas(offsets, [(0.4, 0.06), (0.8, 0.3)])
    assert np.linalg.norm(slow_part(flat + slow, offsets, 0.03) - slow) < 0.15 * np.linalg.norm(slow)


def test_a_mute_neither_fills_nor_passes_for_a_slow_event():
    offsets = np.linspace(0.03, 1, 32)
    flat = parabolas(offsets, [(0.5, 0)]) * (offsets[:, None] < 0.7)
    slow = slow_part(flat, offsets, 0.08)
    assert not slow[offsets >= 0.7].any()
    assert np.linalg.norm(slow) < 0.05 * np.linalg.norm(flat)


def test_gathers_that_are_transformed_together_do_not_mix():
    offsets = np.linspace(0.03, 1, 32)
    gathers = np.array([parabolas(offsets, [(0.4, 0.06)]), 1000 * parabolas(offsets, [(0.5, 0), (0.8, 0.3)])])
    for gather, slow in zip(gathers, slow_part(gathers, offsets, 0.03), strict=True):
        assert np.abs(slow - slow_part(gather, offsets, 0.03)).max() < 1e-4 * gather.max()
