"""The gridded model and its equations, against analytic times, finite differences and the dot test."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.ndimage import gaussian_filter

from tests.problems import exact_picks, prior_about
from vtiflow.data import Axis, DiffractionPicks, Diffractors, Earth, Scale, Well
from vtiflow.tomography.rounds import ROUGH, without_jumps
from vtiflow.traveltime import Traveltimes
from vtiflow.velocity_model import Facets, LayeredModel, as_given, on_grid, with_interfaces
from vtiflow.velocity_model.inversion import Problem, fit_reflections, locate_diffractors, solve
from vtiflow.velocity_model.inversion.equations import Penalty
from vtiflow.velocity_model.inversion.grid_prior import GridPrior
from vtiflow.velocity_model.inversion.linearised import Change, Linearised
from vtiflow.velocity_model.inversion.ray_rows import SplineRows
from vtiflow.velocity_model.inversion.reflections import reflection_blocks
from vtiflow.velocity_model.inversion.scatterers import diffraction_blocks
from vtiflow.velocity_model.inversion.well_tie import well_times
from vtiflow.velocity_model.rays.paths import KINDS

X, Z = Axis(0, 12.5, 401), Axis(0, 5, 401)
ACROSS, DOWN = np.meshgrid(X.values, Z.values, indexing="ij")
UNIFORM = LayeredModel(
    (), X, Z, np.empty((0, X.size)), X[::100], np.zeros(1), np.full((1, 5), 2000.0), *np.zeros((3, 1, 5)),
    water=False, scale=Scale(0.055, 2000),
)  # fmt: skip
FACETS = Facets(np.array([2300.0, 2700]), np.array([1100.0, 1500]), np.array([0.4, -0.2]), np.zeros(2, int))
OFFSETS = np.tile(np.linspace(200, 2000, 7), (2, 1))


def gridded(vp0, epsilon=0.0, delta=0.0):
    return on_grid(UNIFORM, Earth(X, Z, vp0, epsilon + 0 * vp0, delta + 0 * vp0))


@pytest.fixture(scope="module")
def lens():
    """A slow, anisotropic lens in rock that speeds up with depth."""
    body = np.exp(-(((ACROSS - 2500) / 700) ** 2) - ((DOWN - 600) / 300) ** 2)
    return gridded((1800 + 0.5 * DOWN) * (1 - 0.08 * body), 0.05 + 0.1 * body, 0.02 + 0.04 * body)


def picks_in(model):
    return exact_picks(model, FACETS, OFFSETS)


def bump(model, field):
    change = np.zeros(model.grid.shape)
    change[24, 14, field] = 1
    change = gaussian_filter(change, (3, 3, 0))
    return 0.004 * change / change.max()


def flat(change):
    return change.reshape(-1, 3).T


def test_rays_take_the_analytic_time_in_an_oblique_gradient():
    def speed(x, z):
        return 1500 + 0.15 * x + 0.5 * z

    rays = gridded(speed(ACROSS, DOWN)).ray_tracer().reflect(FACETS, OFFSETS)
    x, z, gradient = FACETS.x[:, None], FACETS.z[:, None], np.hypot(0.15, 0.5)
    legs = [
        np.arccosh(1 + gradient**2 * ((end - x) ** 2 + z**2) / (2 * speed(x, z) * speed(end, 0))) / gradient
        for end in (rays.left, rays.right)
    ]
    assert_allclose(rays.time, sum(legs), atol=1e-3)


def test_rays_agree_with_the_eikonal_tables_that_migrate_the_same_model(lens):
    rays = lens.ray_tracer().reflect(FACETS, OFFSETS)
    tables = Traveltimes.through(lens.earth(), 0, X.end, 3000)
    for n, (x, z) in enumerate(zip(FACETS.x, FACETS.z, strict=True)):
        legs = [
            [np.sqrt(tables.squared(end, np.array([x]), np.array([[z]]))[0, 0]) for end in ends[n]]
            for ends in (rays.left, rays.right)
        ]
        assert_allclose(rays.time[n], np.sum(legs, axis=0), atol=1e-3)


def caused(model, blocks, change):
    """The change of the weighted times when only the splines change."""
    return Linearised(model, blocks, [], None).times(Change(np.zeros(model.vnmo.size * KINDS), flat(change)))


@pytest.mark.parametrize("field", [0, 1, 2])
def test_the_moveout_derivatives_match_finite_differences(lens, field):
    picks, change = picks_in(lens), bump(lens, field)
    fit, weight = fit_reflections(lens, picks), picks.weight
    predicted = caused(lens, reflection_blocks(lens, picks, fit, weight), change)
    less, more = (fit_reflections(replace(lens, grid=lens.grid + s * change), picks, fit) for s in (-1, 1))
    expected = (less.moveout(weight) - more.moveout(weight)).ravel() / 2
    assert_allclose(predicted, expected, atol=0.1 * np.abs(expected).max())


@pytest.mark.parametrize("field", [0, 2])
def test_the_check_shot_derivatives_match_finite_differences(lens, field):
    depth, change = np.array([500.0, 900, 1600]), bump(lens, field)
    (times,), even = well_times(lens, [Well("A", 2400.0, depth, depth / 2000)], 0.0, True), np.ones(3)
    predicted = caused(lens, [times.block(lens, even)], change)
    expected = times.residual(lens, even) - times.residual(replace(lens, grid=lens.grid + change), even)
    assert_allclose(times.time, depth / 1000, atol=1e-6)
    assert_allclose(predicted, expected, atol=0.03 * np.abs(expected).max())


def test_diffraction_times_of_a_faster_earth_ask_for_that_change():
    model, share = gridded(2000 + 0 * DOWN), 0.004
    source, receiver = np.linspace(1200, 3800, 40), np.linspace(800, 3400, 40)
    time = (np.hypot(source - 2500, 900) + np.hypot(receiver - 2500, 900)) / 2000 * np.exp(-share)
    picks = DiffractionPicks(np.zeros(40, int), source, receiver, time, np.ones(40))
    diffractors = Diffractors(np.array([2520.0]), np.array([0.92]), np.ones(1), picks)
    (block,) = diffraction_blocks(model, locate_diffractors(model, diffractors), 1e-4)
    predicted = caused(model, [block], np.ones(model.grid.shape) * [share, 0, 0])
    assert locate_diffractors(model, diffractors)[0][:2] == pytest.approx((2500, 900), abs=15)
    assert_allclose(predicted, block.residual, atol=0.15 * np.abs(block.residual).max())


def test_the_equations_pass_the_dot_test(lens):
    picks, random = picks_in(lens), np.random.default_rng(0)
    (times,) = well_times(lens, [Well("A", 2400.0, np.array([900.0]), np.array([0.45]))], 0.0, True)
    parts = reflection_blocks(lens, picks, fit_reflections(lens, picks), picks.weight)
    equations = SplineRows(lens, [*parts, times.block(lens, np.ones(1))])
    change, data = flat(random.normal(size=lens.grid.shape)), random.normal(size=OFFSETS.size + 1)
    assert equations.times(change) @ data == pytest.approx(np.vdot(change, equations.back(data)), rel=1e-4)


def test_the_solution_is_that_of_least_squares_when_free_unknowns_explain_only_a_part(lens):
    picks, random, size = picks_in(lens), np.random.default_rng(0), lens.vnmo.size * KINDS
    blocks = reflection_blocks(lens, picks, fit_reflections(lens, picks), 1e6 * picks.weight)
    blocks = [block._replace(free=0.7 * block.free) for block in blocks]
    damping = Penalty(np.arange(size)[None], np.ones((1, size)), np.zeros(size), np.ones(size))
    linear = Linearised(lens, blocks, [damping], GridPrior(lens, FACETS, np.ones(2)))
    times = random.normal(size=OFFSETS.size)
    found = linear.solve(times, 50)
    # At the least cost, the data and the prior pull equally against any change, such as the solution itself.
    by_prior = found.layers @ found.layers + np.vdot(found.splines, linear.prior.pull(found.splines))
    assert (times - linear.times(found)) @ linear.times(found) == pytest.approx(by_prior, rel=0.01)


def test_the_prior_spreads_a_change_along_the_dip_of_the_facets(lens):
    x, z = (part[::8, ::8].ravel() for part in (ACROSS, DOWN))
    facets = Facets(x, z, np.full(len(x), 0.5), np.zeros(len(x), int))
    prior = GridPrior(lens, facets, np.ones(len(x)))
    spike = np.zeros(lens.grid.shape)
    spike[25, 20] = 1
    spread = prior.spread(flat(spike))
    depths = spread.T.reshape(spike.shape)[[20, 30]].argmax(1) * lens.down.step
    assert_allclose((depths[1] - depths[0]) / (10 * lens.across.step), 0.5, atol=0.11)
    assert_allclose(prior.pull(spread), flat(spike), atol=1e-5)
    drawn = prior.draw(np.random.default_rng(0))
    assert_allclose(np.mean(drawn * prior.pull(drawn), axis=1), 1, atol=0.1)


def test_a_sonics_jump_is_carried_along_even_beds_and_in_rough_rock_as_far_as_its_reflector_goes():
    depth, model = np.arange(100.0, 1900), gridded(2300 + 0 * DOWN)
    well = Well("A", 500.0, log_depth=depth, sonic_slowness=1 / np.where(depth < 1000, 2100, 2500))
    x, z = (part.ravel() for part in np.meshgrid(np.arange(200.0, 4801, 80), [400.0, 1000, 1600]))
    facets = Facets(x, z, 0 * x, np.zeros(len(x), int))
    picks = exact_picks(model, facets, np.tile([20.0, 60], (len(x), 1)))  # too short to measure a velocity
    loudness = np.where((z == 1000) & (x < 2500), 4.0, 0.5)
    problem = Problem(picks, 80, model.scale, prior_about(model), wells=(well,), loudness=loudness)

    def jumps(roughness):
        vp0 = solve(model, replace(problem, roughness=roughness), 4).earth().vp0
        vp0 = vp0[X.nearest(np.array([500, 1500, 4500]))]
        return vp0[:, Z.nearest(1120)] - vp0[:, Z.nearest(880)]

    assert_allclose(jumps(1.0), 400, atol=70)  # even beds do not end unless the picks say so
    at_well, beside, beyond = jumps(ROUGH)
    assert at_well == pytest.approx(400, abs=70)
    assert beside > 0.6 * at_well > 0.4 * at_well > beyond


def test_layers_on_a_grid_keep_their_times_and_get_their_horizons_back(folded_model):
    x = np.array([2000.0, 5000, 7500])
    whole, merged = on_grid(folded_model), on_grid(folded_model, folded_model.earth())
    assert_allclose(whole.vertical_times(x), folded_model.vertical_times(x), atol=3e-4)  # a tenth of a cell
    assert not merged.names
    divided = with_interfaces(merged, folded_model)
    assert_allclose(divided.bounds(x), folded_model.bounds(x), atol=15)
    assert_allclose(divided.earth().vp0, merged.earth().vp0, rtol=1e-4)


def test_a_given_earth_is_migrated_as_it_stands():
    vp0 = np.where(DOWN > 500 + 0.1 * ACROSS, 3000, 2000).astype(np.float32)
    model = as_given(UNIFORM, Earth(X, Z, vp0, 0 * vp0 + 0.1, 0 * vp0))
    assert_allclose(model.earth().vp0, vp0, rtol=1e-6)
    assert model.depth_at(np.array([1000.0]), np.array([1.0])) == pytest.approx(1200, abs=3)


def test_without_its_jumps_a_model_keeps_its_horizons_and_their_times():
    vnmo, none = np.outer([2000.0, 2600], np.ones(5)), np.zeros((2, 5))
    sharp = on_grid(
        replace(
            UNIFORM, names=("top",), depth=(900 + 0.04 * X.values)[None], reference=np.zeros(2),
            vnmo=vnmo, gradient=none, eta=none, delta=none,
        )
    )  # fmt: skip
    smooth, x = without_jumps(sharp), X.values[100:301:50]
    assert smooth.names == sharp.names
    assert_allclose(smooth.vertical_times(x)[1], sharp.vertical_times(x)[1], atol=0.002)
    above, below = smooth.vnmo_at(x, smooth.bounds(x)[1])
    assert_allclose(above, below)
    assert_allclose(smooth.vnmo_at(x, np.array([[500.0], [1500]])), vnmo, rtol=0.01)
