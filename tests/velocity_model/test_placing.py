"""Interfaces, wells and diffractors in a known model."""

from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose

from tests.problems import NO_PICKS, prior_about
from vtiflow.data import Axis, DiffractionPicks, Diffractors, Horizons, TimeVelocities, Well
from vtiflow.traveltime import Traveltimes
from vtiflow.velocity_model.inversion import (
    FIXED,
    Problem,
    demigrate_interfaces,
    locate_diffractors,
    place_interfaces,
    solve,
)
from vtiflow.velocity_model.inversion.interfaces import demigrate_horizons


def tied(model, wells):
    """The model fitted to wells alone from δ = 0, with its Vnmo taken as known."""
    start = model.with_delta(0 * model.delta)
    prior = prior_about(start, vnmo=FIXED, gradient=0.02)
    return solve(start, Problem(NO_PICKS, 1.0, model.scale, prior, wells=tuple(wells)), 5)


def test_a_steep_plane_picked_in_migrated_time_lands_at_its_depth(folded_model):
    x, zero = folded_model.x, 0 * folded_model.vnmo
    depth = np.array([200 + 0 * x.values, 500 + 0.3 * x.values, 900 + 0.4 * x.values])
    model = replace(folded_model, vnmo=zero + 2500, gradient=zero, eta=zero, delta=zero)
    velocities = TimeVelocities(Axis(0, 1, 1), Axis(0, 1, 1), np.full((1, 1), 2500.0), np.zeros((1, 1)), None)
    rays = demigrate_horizons(Horizons(model.names, x, depth / 1250, "time", depth), velocities, model.scale)
    assert_allclose(rays.time[2], 2 * (900 + 0.4 * rays.x[2]) / np.hypot(1, 0.4) / 2500)
    assert_allclose(place_interfaces(model, rays).depth, depth, atol=0.1)


def test_interfaces_return_to_their_place_after_a_wrong_model(folded_model):
    wrong = place_interfaces(
        replace(folded_model, vnmo=1.08 * folded_model.vnmo), demigrate_interfaces(folded_model)
    )
    assert (wrong.depth > 1.06 * folded_model.depth).all()
    back = place_interfaces(replace(wrong, vnmo=folded_model.vnmo), demigrate_interfaces(wrong))
    assert_allclose(back.depth[:, 40:-40], folded_model.depth[:, 40:-40], atol=1.5)


def test_delta_is_carried_between_wells_and_left_alone_below_them(folded_model):
    delta = folded_model.delta.copy()
    delta[1] = np.interp(folded_model.nodes.values, [2000, 8000], [-0.04, 0.1])
    true, depths = folded_model.with_delta(delta), np.arange(100.0, 1900, 50)
    earth = true.earth()
    owt = np.cumsum(5 / earth.vp0[[160, 640]], axis=1)
    times = np.interp(depths, earth.z.values + 2.5, owt[0] - 2.5 / earth.vp0[160, 0])
    times[20] += 0.03  # a mistyped level
    wells = [
        Well("tops", 8000.0, tops=dict(zip("AB", true.depth[:2, 640], strict=False))),
        Well("shots", 2000.0, depths, times),
    ]
    found = tied(true, wells)
    assert_allclose(found.delta[:3], delta[:3], atol=0.004)
    assert_allclose(found.delta[3], 0, atol=1e-6)


def test_a_deviated_well_is_tied_where_it_is(folded_model):
    earth, depths = folded_model.earth(), np.arange(100.0, 2300, 50)
    path = {"path_depth": np.array([300.0, 2400]), "path_x": np.array([3300.0, 5400])}
    columns = folded_model.x.nearest(np.interp(depths, *path.values()))
    owt = np.cumsum(5 / earth.vp0[columns], axis=1) - 2.5 / earth.vp0[columns, :1]
    times = np.array([np.interp(z, earth.z.values + 2.5, row) for z, row in zip(depths, owt, strict=True)])
    # The hole runs at 45°, so it meets the plane z = 2000 + 0.05 x at this depth.
    shots = Well("shots", 3300.0, depths, times, {"c": 2150 / 0.95})
    errors = [
        np.abs(tied(folded_model, [well]).delta - folded_model.delta)[:3].max()
        for well in (replace(shots, **path), shots)
    ]
    assert errors[0] < 0.005
    assert errors[1] > 0.03


def test_a_diffractor_is_placed_by_its_times(folded_model):
    stations = np.arange(3400.0, 6700, 100)
    tables = Traveltimes.through(folded_model.earth(), 3400, 6700, 3000)
    legs = np.sqrt([tables.squared(x, np.array([5000.0]))[0, 300] for x in stations])
    a, b = np.triu_indices(len(stations))
    picks = DiffractionPicks(0 * a, stations[a], stations[b], legs[a] + legs[b], np.ones(len(a)))
    (point,) = locate_diffractors(
        folded_model, Diffractors(np.array([5120.0]), np.array([1.45]), np.ones(1), picks)
    )
    assert_allclose((point.x, point.z), (5000, 1500), atol=1.5)
    assert point.misfit < 3e-4
