"""A grid fitted to a line made from eikonal times, which share no code with the grid's ray tracer."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.analytic import ricker
from tests.problems import prior_about
from vtiflow._runtime import collect
from vtiflow.data import Axis, Band, DiffractionPicks, Diffractors, Earth, Scale, Well, epsilon_of
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.tomography import (
    Iteration,
    Progress,
    Setup,
    Step,
    final_models,
    pick_step,
    start_stage,
    update_step,
)
from vtiflow.tomography.picking import no_moveout
from vtiflow.tomography.recorded import clear_of_mute
from vtiflow.tomography.sharpening import sharpened
from vtiflow.traveltime import Traveltimes
from vtiflow.velocity_model import LayeredModel, moveout_fields
from vtiflow.velocity_model.inversion import FIXED, compacting, errors as trials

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
    setup = Setup(layers, prior_about(layers), x, np.ones((1, x.size)), scale, 1.0, None, (well,), 0.0)
    start = Progress(
        "vti", layers, setup.prior, Iteration(layers, no_moveout("vti"), np.nan), misfits={"iso": [0]}
    )
    return SimpleNamespace(line=line, setup=setup, start=start)


def stage(case, kind, updates, earth=None):
    progress = start_stage(case.line, case.setup, case.start, kind, earth)
    for step in (Step(kind, number, updates) for number in range(updates + 1)):
        moveout = pick_step(case.line, case.setup, progress, step)
        progress = update_step(case.line, None, case.setup, progress, step, moveout)
    return progress


@pytest.fixture(scope="module")
def rounds(case):
    return stage(case, "grid", UPDATES)


def outcome_of(case, progress):
    with collect():
        return final_models(case.line, case.setup, replace(progress, layers=None), NO_DIFFRACTORS)


def test_a_grid_finds_a_slow_zone_with_its_anisotropy(rounds):
    model = rounds.result.model
    x = model.x[model.x.nearest(1100) : model.x.nearest(2900) : 8]
    earth = model.earth(x)
    vnmo, eta, delta = moveout_fields(earth.vp0, earth.epsilon, earth.delta)[..., 20:180].mean(-1)
    assert rounds.result.misfit < rounds.misfits["grid"][0] / 5
    assert_allclose(vnmo, vp0(x.values) * np.sqrt(1 + 2 * DELTA), rtol=0.02)
    assert_allclose(eta, ETA, atol=0.025)
    assert_allclose(delta, DELTA, atol=0.015)


def test_the_errors_grow_where_no_ray_goes_and_cover_the_truth(case, rounds):
    outcome = outcome_of(case, rounds)
    errors, found = outcome.errors, outcome.appraisal
    middle, corner = (errors.vnmo.x.nearest(2000), errors.vnmo.vertical.nearest(500)), (0, -1)
    assert errors.vnmo.values[middle] < errors.vnmo.values[corner] / 3
    assert 1 - errors.resolution.values[middle] < (1 - errors.resolution.values[corner]) / 5
    true = vp0(np.linspace(found.first_x, found.last_x)).mean() * np.sqrt(1 + 2 * DELTA)
    assert found.vnmo.status[0] == "measured"
    assert abs(found.vnmo.value[0] - true) < 2 * found.vnmo.error[0] < 0.05 * true
    assert outcome.layers["layer"] == ("surface", "base")
    assert np.abs(outcome.ties["mistie_after_m"]).max() < 3


@pytest.mark.slow
def test_the_errors_are_those_of_the_data_and_not_of_an_unfinished_solve(case, rounds, monkeypatch):
    found = outcome_of(case, rounds).errors.depth
    monkeypatch.setattr(trials, "ITERATIONS", 3 * trials.ITERATIONS)
    exact = outcome_of(case, rounds).errors.depth
    lit = found.x.nearest(np.array([1500, 2000, 2500])), found.vertical.nearest(800)
    assert_allclose(found.values[lit], exact.values[lit], rtol=0.1)


def test_only_a_fitted_model_of_even_beds_widens_the_stretch_mute(case, rounds):
    even, rough = (replace(rounds, trials={"rough": (0.5, after, 0.01)}) for after in (0.5, 0.9))
    stretches = [outcome_of(case, each).with_its_mute(case.line).survey.max_stretch for each in (even, rough)]
    assert stretches == [0.5, 0.3]


def test_the_true_earth_when_given_is_flat_and_stays_as_it_is(case, rounds):
    earth = true_earth(case.start.model.x, case.start.model.z)
    outcome = outcome_of(case, stage(case, "given", 0, earth))
    assert outcome.final.misfit < rounds.misfits["grid"][0] / 5
    assert_allclose(outcome.final.model.earth().vp0, earth.vp0, rtol=1e-6)
    assert set(outcome.appraisal.vnmo.status) == {"fixed"}


def test_splines_that_predict_the_held_out_shots_no_better_are_dropped(case, rounds):
    fitted = rounds.result.model
    same = replace(rounds, rival=("vti", rival := replace(fitted, grid=fitted.grid.copy())))
    assert outcome_of(case, same).final.model is rival
    assert outcome_of(case, rounds).final.model is fitted


def test_picks_just_under_a_top_mute_lose_their_weight_and_no_others_do(case, rounds):
    picks, line = rounds.best.moveout.picks, case.line
    end = 0.1 + np.abs(line.headers.offset[:, None]) / 2500
    noisy = replace(line, traces=line.traces + np.float32(1e-3))
    muted = replace(line, traces=noisy.traces * (line.time.values > end))
    periods = 18 * (picks.time - 0.1 - (picks.right - picks.left) / 2500)
    weight = clear_of_mute(muted, picks)
    assert (periods < 1.5).any() and (weight[periods < 1.5] < 0.2).all()
    assert (periods > 4.5).any() and (weight[periods > 4.5] == 1).all()
    assert (clear_of_mute(noisy, picks)[picks.weight > 0] == 1).all()


def test_splines_leave_only_burial_to_a_layers_gradient_unless_it_is_held(case):
    steep = replace(
        case.setup.prior, gradient=0 * case.setup.prior.gradient + 1.5, gradient_error=np.array([0.1, FIXED])
    )
    found = compacting(steep, case.setup.start)
    assert 0.2 < found.gradient[0].min() <= found.gradient[0].max() < 0.5
    assert (found.gradient[1] == 1.5).all() and found.gradient_error[1] == FIXED


def test_a_starting_model_stands_where_nothing_was_picked(case):
    layers = case.start.model
    speed = np.where(layers.z.values > 600, 3000, 2000) * np.ones((layers.x.size, 1), np.float32)
    start = start_stage(
        case.line, case.setup, case.start, "grid", Earth(layers.x, layers.z, speed, 0 * speed, 0 * speed)
    )
    updated = update_step(case.line, None, case.setup, start, Step("grid", 0, 1), no_moveout("grid"))
    assert_allclose(updated.model.earth().vp0[:, [60, 180]], speed[:, [60, 180]], rtol=0.01)
    assert outcome_of(case, updated).appraisal.eta.status == ("unresolved",) * 2


@pytest.mark.parametrize("coarseness", [1, 2])
def test_sharpening_sets_the_period_and_keeps_the_time(case, coarseness):
    time = case.line.time.values
    line = replace(case.line, traces=np.tile(ricker(time - 0.8, 18.0), (len(case.line), 1)).astype("f4"))
    trace = sharpened(line, coarseness).traces[:1][0]
    assert time[trace.argmax()] == pytest.approx(0.8)
    assert abs(time[trace.argmin()] - 0.8) == pytest.approx(0.39 * coarseness / 18, rel=0.15)
