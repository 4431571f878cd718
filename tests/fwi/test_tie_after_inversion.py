"""The stretch that brings an inverted model back to its wells."""

import numpy as np
import pytest

from vtiflow.data import Axis, Earth, Horizons
from vtiflow.fwi import moved_horizons, tied_again
from vtiflow.velocity_model import moveout_fields
from vtiflow.velocity_model.inversion import Ties

X, Z, FLOOR = Axis(0, 50, 21), Axis(0, 5, 401), np.full(21, 202.5)


def earth(vp0, delta=0.05, eta=0.1):
    rock = np.broadcast_to(Z.values > FLOOR[0], (X.size, Z.size))
    fields = np.where(rock, vp0, 1500), rock * (delta + eta * (1 + 2 * delta)), rock * delta
    return Earth(X, Z, *(each.astype(np.float32) for each in fields))


def well(x, stretch=1.0):
    """Check shots that the model of 2000 m/s has at 500, 1000 and 1500 m."""
    modelled = np.array([500.0, 1000, 1500])
    drilled = FLOOR[0] + stretch * (modelled - FLOOR[0])
    return Ties([""] * 3, np.full(3, x), drilled, modelled[:, None], np.ones(3, bool), np.zeros(3))


def test_a_higher_nmo_velocity_becomes_delta_and_the_depths_stay():
    tied = tied_again(earth(2040), earth(2000), FLOOR, [well(300)])
    assert tied.vp0[:, 60:] == pytest.approx(2000, rel=1e-4)
    vnmo, eta, _ = moveout_fields(tied.vp0, tied.epsilon, tied.delta)[..., 60:]
    assert vnmo == pytest.approx(2040 * np.sqrt(1.1), rel=1e-4)
    assert eta == pytest.approx(0.1, abs=1e-4)
    assert np.array_equal(tied.vp0[:, :40], earth(2000).vp0[:, :40])


def test_each_well_sets_the_stretch_at_its_place():
    tied = tied_again(earth(2000), earth(2000), FLOOR, [well(800, 0.98), well(200, 1.02)])
    assert tied.vp0[[0, 4, 10, 16, 20], 200] == pytest.approx([2040, 2040, 2000, 1960, 1960], rel=1e-4)


def test_with_no_well_nothing_is_stretched():
    inverted, outside = earth(2040), well(300)._replace(inside=np.zeros(3, bool))
    assert tied_again(inverted, earth(2000), FLOOR, [outside]) is inverted


def test_horizons_keep_their_vertical_time():
    depths = np.outer([FLOOR[0], 1202.5], np.ones(X.size))
    horizons = Horizons(("floor", "sand"), X, depths, "depth", np.ones_like(depths))
    moved = moved_horizons(horizons, earth(2000), earth(2100))
    assert moved.values == pytest.approx(depths + np.array([[0], [50]]), abs=0.2)
