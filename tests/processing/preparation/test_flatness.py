"""Gathers with NMO applied are told from those without, at any scale."""

import numpy as np
import pytest

from tests.analytic import ricker
from vtiflow.processing.preparation.flatness import is_flat

TIME = 0.004 * np.arange(400)


def gathers(velocity, longest, fold=15, hum=0.0):
    random, offsets = np.random.default_rng(0), np.linspace(50, longest, fold)
    events = [
        ricker(TIME - np.hypot(t0, offsets / velocity)[:, None], 20)
        for t0 in np.cumsum(random.uniform(0.06, 0.2, 10))
    ]
    clean = np.sum(events, axis=0) + hum * np.sin(2 * np.pi * 50 * TIME)
    return [(clean + 0.1 * random.standard_normal(clean.shape), offsets) for _ in range(5)]


@pytest.mark.parametrize("size", [1, 0.02])
@pytest.mark.parametrize(("longest", "fold"), [(1500, 15), (900, 12), (4000, 60)])
def test_corrected_gathers_are_flat(longest, fold, size):
    assert is_flat([(traces, size * x) for traces, x in gathers(np.inf, longest, fold)], size * 0.004)


@pytest.mark.parametrize("velocity", [1500, 3000, 5500])
@pytest.mark.parametrize("longest", [100, 400, 1500])
def test_raw_gathers_are_not_even_if_the_spread_is_too_short_to_show_moveout(velocity, longest):
    assert not is_flat(gathers(velocity, longest), 0.004)


def test_hum_on_every_channel_is_not_taken_for_flat_events():
    assert not is_flat(gathers(2000, 1500, hum=3), 0.004)
