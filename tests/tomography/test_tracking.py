import numpy as np
import pytest

from tests.analytic import ricker
from vtiflow.data import Axis
from vtiflow.tomography.picking_plan import PLANS
from vtiflow.tomography.tracking import track

Z, OFFSETS = Axis(0, 5, 400), np.arange(100.0, 3100, 100)
U = OFFSETS / OFFSETS[-1]
WAVELENGTH = 60 * np.hypot(1, 1.2 * U)


def event(depth, amplitude=1.0):
    return np.reshape(amplitude, (-1, 1)) * ricker(Z.values - depth[:, None], 1 / WAVELENGTH[:, None])


def tracked(gather, kind="vti"):
    noise = 0.01 * np.random.default_rng(0).normal(size=gather.shape)
    depth, weight = track(
        gather + noise,
        gather[0],
        Z,
        OFFSETS,
        np.array([1000.0]),
        np.array([1.0]),
        WAVELENGTH[None],
        1.5,
        PLANS[kind],
    )
    return depth[0], weight[0]


def test_a_hockey_stick_is_followed_to_its_end():
    true = 1000 + 15 * U**2 - 75 * U**4
    depth, weight = tracked(event(true, 1 - 0.5 * U))
    assert (weight > 0.5).all()
    assert np.abs(depth - true).max() < 1


@pytest.mark.parametrize("turn", [0.6, 0.75])
def test_a_reflection_that_reverses_is_not_picked_on_a_side_lobe(turn):
    true = 1000 - 20 * U**4
    depth, weight = tracked(event(true, 1 - (U / turn) ** 2))
    assert (weight[turn - 0.2 > U] > 0.5).all()
    assert (weight[turn + 0.1 < U] > 0).any()
    assert np.abs(depth - true)[weight > 0].max() < 3


def test_picks_that_another_event_crosses_lose_their_weight():
    true = np.full(len(U), 1000.0)
    depth, weight = tracked(event(true) + event(1000 + 1500 * (U - 0.7), -3))
    assert weight[[19, 21]].max() < 0.2  # beside the crossing; on it, the two peaks agree
    assert np.average(np.abs(depth - true)[weight > 0], weights=weight[weight > 0]) < 0.5


def test_a_large_moveout_with_a_hump_is_followed_for_a_grid():
    true = 1000 - 150 * U**2 + 45 * np.exp(-(((U - 0.5) / 0.25) ** 2))
    depth, weight = tracked(event(true), "grid")
    assert (weight > 0).all()
    assert np.abs(depth - true).max() < 1


def test_an_event_that_ends_is_not_followed_onto_another():
    depth, weight = tracked(event(np.full(len(U), 1000.0), U < 0.5) + event(900 + 0 * U, U > 0.6), "grid")
    assert (weight[U < 0.45] > 0).all()
    assert np.abs(depth[weight > 0] - 1000).max() < 1
