"""The choice of the symmetry axis, from the exact times of a folded shale."""

from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import ricker
from tests.problems import exact_picks, prior_about
from vtiflow.data import Axis, Band, Scale
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.tomography import Iteration, ResidualMoveout
from vtiflow.tomography.rounds import ROUGH
from vtiflow.tomography.trials import choose_earth
from vtiflow.traveltime import Traveltimes
from vtiflow.velocity_model import Facets, LayeredModel, Spline, on_grid
from vtiflow.velocity_model.inversion import Problem, normal_to_bedding, solve

X, Z = Axis(0, 25, 201), Axis(0, 10, 141)
SHALE = LayeredModel(
    (), X, Z, np.empty((0, X.size)), X[::50], np.zeros(1),
    *np.multiply.outer([2700, 0.3, 0.13, 0.05], np.ones((1, 5))), water=False, scale=Scale(0.06, 3000),
)  # fmt: skip
BEDS = np.array([450.0, 650, 850, 1050])
ACROSS, DOWN = (part.ravel() for part in np.meshgrid(np.arange(900.0, 4101, 160), BEDS))


def slope(x, steepest):
    return steepest * np.sin(x / 600)


def fold(x, steepest):
    return -600 * steepest * np.cos(x / 600)


def recorded(model, steepest):
    """Each bed's reflection, at its least time through the migration's tables."""
    line = Acquisition(100, 48, 1.5, channel_spacing=50.0, near_offset=50.0).blank_line()
    ends = np.array([line.headers.source_x, line.headers.receiver_x])
    stations, which = np.unique(ends, return_inverse=True)
    tables, x = Traveltimes.through(model.earth(), stations[0], stations[-1], 2500), Axis(0, 10, 501).values
    beds = BEDS + fold(x, steepest)[:, None]
    legs = np.sqrt([tables.squared(station, x, beds) for station in stations])
    legs[np.abs(x - stations[:, None]) > 2500] = 9
    times = legs[which.reshape(ends.shape)].sum(0).min(1)
    traces = ricker(line.time.values - times[..., None], 17.0).sum(1).astype(np.float32)
    return replace(line, traces=traces, survey=replace(line.survey, band=Band(4, 17, 42)))


def fitted(steepest, is_tilted, starts_tilted=False, lens=0.0):
    """The true model, and splines fitted with no well to beds that dip up to the slope ``steepest``."""
    tilt = Spline(X, Z[:2], np.arctan(slope(X.values, steepest))[:, None] * np.ones(2))
    facets = Facets(ACROSS, DOWN + fold(ACROSS, steepest), slope(ACROSS, steepest), np.zeros(len(DOWN), int))
    true = on_grid(replace(SHALE, tilt=tilt if is_tilted else None))
    true.grid[..., 0] = lens * np.outer(np.sin(true.across.values / 200), true.down.values < 500)
    picks = exact_picks(true, facets, np.outer(DOWN, np.linspace(0.3, 2.2, 8)))
    start = on_grid(replace(SHALE, eta=0 * SHALE.eta, tilt=tilt if starts_tilted else None))
    problem = Problem(picks, 160, SHALE.scale, prior_about(start))
    moveout = ResidualMoveout(picks, facets.x, facets.z, -np.ones(len(DOWN), int))
    rough = Iteration(solve(start, replace(problem, roughness=ROUGH), 3), moveout, 0.0)
    return true, start, problem.prior, rough, problem


@pytest.mark.parametrize("is_tilted", [True, False])
@pytest.mark.slow
def test_splines_with_the_wrong_axis_change_to_the_earths(is_tilted):
    true, *fit = fitted(0.4, is_tilted, not is_tilted)
    model, tests = choose_earth(recorded(true, 0.4), *fit, "auto", has_multiples=False)
    assert (model.tilt is not None) == (tests["tilt"].after > tests["tilt"].before) == is_tilted
    assert not tests["rough"].is_better
    assert model.rock(X[60:140]).epsilon[:, 30:90].mean() == pytest.approx(0.193, abs=0.04)


@pytest.mark.slow
def test_slow_and_fast_bodies_in_level_beds_are_found_rough_and_the_axis_is_not_tried():
    true, *fit = fitted(0.05, False, lens=0.06)
    model, tests = choose_earth(recorded(true, 0.05), *fit, "auto", has_multiples=False)
    assert list(tests) == ["rough"] and tests["rough"].is_better
    found, wanted = (each.rock(X[60:140]).vp0[:, 10:40].mean(1) for each in (model, true))
    assert np.corrcoef(found, wanted)[0, 1] > 0.9


def test_the_tilt_is_the_dip_of_the_facets_and_is_carried_up_to_the_surface():
    facets = Facets(ACROSS, DOWN, slope(ACROSS, 0.4), np.zeros(len(DOWN), int))
    tilt, x = normal_to_bedding(SHALE, facets, np.ones(len(DOWN))).tilt, X.values[50:150]
    assert np.degrees(abs(tilt.on(x, Z.values[10:120]) - np.arctan(slope(x, 0.4))[:, None])).max() < 4
