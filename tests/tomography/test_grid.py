"""A grid fitted to a line made from eikonal times, which share no code with the grid's ray tracer."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.analytic import ricker
from vtiflow._runtime import collect
from vtiflow.data import Axis, Band, DiffractionPicks, Diffractors, Earth, Scale, Well, epsilon_of
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.tomography import Iteration, Setup, final_models, measure_misfit
from vtiflow.tomography.grid import Round, first_grid, given_iteration, pick_round, update_grid
from vtiflow.tomography.grid.sharpening import sharpened
from vtiflow.tomography.picking import no_moveout
from vtiflow.traveltime import Traveltimes
from vtiflow.velocity_model import LayeredModel, moveout_fields
from vtiflow.velocity_model.inversion import grid_solver

ETA, DELTA, UPDATES = 0.08, 0.04, 3
NO_DIFFRACTORS = Diffractors(*np.empty((3, 0)), DiffractionPicks(*np.empty((5, 0))))


def vp0(x):
    """The rock is 8% slower in the middle of the line, and no horizon marks that."""
    return 2000 * (1 - 0.08 * np.exp(-(((x - 2000) / 600) ** 2)))


def true_earth(x, z):
    even = np.ones((x.size, z.size), np.float32)
    return Earth(x, z, even * vp0(x.values)[:, None], even * epsilon_of(ETA, DELTA), even * DELTA)


def recorded():
    """Reflections from five flat beds, each at its least time by way of any point of the bed."""
    line, x = (
        Acquisition(64, 36, 1.5, channel_spacing=50.0, near_offset=50.0).blank_line(),
        Axis(-1000, 10, 601),
    )
    ends = np.array([line.headers.source_x, line.headers.receiver_x])
    stations, which = np.unique(ends, return_inverse=True)
    tables = Traveltimes.through(true_earth(x, Axis(0, 5, 211)), stations[0], stations[-1], 6000)
    beds = np.tile([250.0, 450, 650, 820, 1000], (x.size, 1))
    legs = np.sqrt([tables.squared(station, x.values, beds) for station in stations])
    times = legs[which.reshape(ends.shape)].sum(0).min(1)
    return replace(line, traces=ricker(line.time.values - times[..., None], 18.0).sum(1).astype(np.float32))


@pytest.fixture(scope="module")
def case():
    line = recorded()
    line = replace(line, survey=replace(line.survey, band=Band(4, 18, 45)))
    x, scale, depth = line.survey.x, Scale(1 / 18, 2000), np.arange(100.0, 1000, 100)
    nodes, fields = Axis.spanning(x.start, x.end, 250), np.array([2200.0, 0, 0, 0])[:, None, None]
    layers = LayeredModel(
        ("base",), x, Axis(0, 5, 241), np.full((1, x.size), 1100.0), nodes, np.zeros(2),
        *(fields * np.ones((2, nodes.size))), water=False, scale=scale,
    )  # fmt: skip
    well = Well("A", 1200.0, depth, depth / vp0(1200.0))
    prior = SimpleNamespace()  # only layers use it
    setup = Setup(prior, x, ("base",), np.ones((1, x.size)), scale, 1.0, None, (well,), 0.0)
    start = Iteration(layers, no_moveout("vti"), np.nan)
    return SimpleNamespace(line=line, setup=setup, start=start)


@pytest.fixture(scope="module")
def rounds(case):
    model, found = first_grid(case.line, case.start, "grid"), []
    for number in range(UPDATES + 1):
        round_ = Round("grid", number, UPDATES)
        found.append(measure_misfit(model, pick_round(case.line, model, case.setup, round_)))
        model = update_grid(case.line, found[-1], case.setup, round_)
    return found


def outcome_of(case, final, kind):
    with collect():
        return final_models(
            case.line, case.start, final, {"iso": [np.nan]}, case.setup, NO_DIFFRACTORS, kind=kind
        )


def test_a_grid_finds_a_slow_zone_with_its_anisotropy(rounds):
    model = rounds[-1].model
    x = model.x[model.x.nearest(1100) : model.x.nearest(2900) : 8]
    earth = model.earth(x)
    vnmo, eta, delta = moveout_fields(earth.vp0, earth.epsilon, earth.delta)[..., 20:180].mean(-1)
    assert rounds[-1].misfit < rounds[0].misfit / 5
    assert_allclose(vnmo, vp0(x.values) * np.sqrt(1 + 2 * DELTA), rtol=0.02)
    assert_allclose(eta, ETA, atol=0.025)
    assert_allclose(delta, DELTA, atol=0.015)


def test_the_errors_grow_where_no_ray_goes_and_cover_the_truth(case, rounds):
    outcome = outcome_of(case, rounds[-1], "grid")
    errors, found = outcome.errors, outcome.appraisal
    middle, corner = (errors.vnmo.x.nearest(2000), errors.vnmo.vertical.nearest(500)), (0, -1)
    assert errors.vnmo.values[middle] < errors.vnmo.values[corner] / 3
    assert errors.resolution.values[middle] > 0.9 > errors.resolution.values[corner]
    true = vp0(np.linspace(found.first_x, found.last_x)).mean() * np.sqrt(1 + 2 * DELTA)
    assert found.vnmo.status[0] == "measured"
    assert abs(found.vnmo.value[0] - true) < 2 * found.vnmo.error[0] < 0.05 * true
    assert outcome.layers["layer"] == ("surface", "base")
    assert np.abs(outcome.ties["mistie_after_m"]).max() < 3


@pytest.mark.slow
def test_the_errors_are_those_of_the_data_and_not_of_an_unfinished_solve(case, rounds, monkeypatch):
    found = outcome_of(case, rounds[-1], "grid").errors.depth
    monkeypatch.setattr(grid_solver, "TRIAL_ITERATIONS", 3 * grid_solver.TRIAL_ITERATIONS)
    exact = outcome_of(case, rounds[-1], "grid").errors.depth
    lit = found.x.nearest(np.array([1500, 2000, 2500])), found.vertical.nearest(800)
    assert_allclose(found.values[lit], exact.values[lit], rtol=0.1)


def test_refining_takes_back_the_delta_that_made_up_for_wrong_layers(case):
    """The upper layer is 4% too fast and the lower 4% too slow, and their δ ties the well all the same."""
    layers, error = case.start.model, np.array([[1.04], [0.96]])
    vnmo = error * vp0(layers.nodes.values) * np.sqrt(1 + 2 * DELTA)
    delta = (error**2 * (1 + 2 * DELTA) - 1) / 2 + 0 * vnmo
    layers = replace(layers, depth=0 * layers.depth + 550, vnmo=vnmo, eta=0 * vnmo + ETA, delta=delta)
    model = first_grid(case.line, replace(case.start, model=layers), "refined")
    round_ = Round("refined", 0, 1)
    start = measure_misfit(model, pick_round(case.line, model, case.setup, round_))
    earth = update_grid(case.line, start, case.setup, round_).earth(Axis(1200, 1, 1))
    assert_allclose(earth.delta[0, earth.z.nearest(np.array([300, 500, 600, 800]))], DELTA, atol=0.015)


def test_the_true_earth_when_given_is_flat_and_stays_as_it_is(case, rounds):
    layers = case.start.model
    earth = true_earth(layers.x, layers.z)
    outcome = outcome_of(case, given_iteration(case.line, layers, earth, case.setup), "given")
    assert outcome.final.misfit < rounds[0].misfit / 5
    assert_allclose(outcome.final.model.earth().vp0, earth.vp0, rtol=1e-6)
    assert set(outcome.appraisal.vnmo.status) == {"fixed"}


def test_a_starting_model_stands_where_nothing_was_picked(case):
    layers = case.start.model
    speed = np.where(layers.z.values > 600, 3000, 2000) * np.ones((layers.x.size, 1), np.float32)
    model = first_grid(
        case.line, case.start, "grid", earth=Earth(layers.x, layers.z, speed, 0 * speed, 0 * speed)
    )
    empty = measure_misfit(model, no_moveout("grid"))
    updated = update_grid(case.line, empty, case.setup, Round("grid", 0, 1))
    assert_allclose(updated.earth().vp0[:, [60, 180]], speed[:, [60, 180]], rtol=0.01)
    assert outcome_of(case, empty, "grid").appraisal.eta.status == ("unresolved",) * 2


@pytest.mark.parametrize("coarseness", [1, 2])
def test_sharpening_sets_the_period_and_keeps_the_time(case, coarseness):
    time = case.line.time.values
    line = replace(case.line, traces=np.tile(ricker(time - 0.8, 18.0), (len(case.line), 1)).astype("f4"))
    trace = sharpened(line, coarseness).traces[:1][0]
    assert time[trace.argmax()] == pytest.approx(0.8)
    assert abs(time[trace.argmin()] - 0.8) == pytest.approx(0.39 * coarseness / 18, rel=0.15)
