from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose

from tests.analytic import hills, tilted_time
from vtiflow.data import Axis
from vtiflow.medium import group_velocity
from vtiflow.traveltime import Traveltimes
from vtiflow.velocity_model import Facets, Spline
from vtiflow.velocity_model.rays import BASE, DELTA, ETA, GRADIENT, KINDS, VNMO

ANGLES = np.radians(np.linspace(-55, 55, 12))
FACET = Facets(np.array([5000.0]), np.array([1900.0]), np.array([0.1]), np.array([2]))
OFFSETS = np.array([[0.0, 500, 2000, 3800]])


def uniform(model, vnmo, gradient=0.0, eta=0.0, delta=0.0):
    even = np.ones_like(model.vnmo)
    fields = {"vnmo": vnmo * even, "gradient": gradient * even, "eta": eta * even, "delta": delta * even}
    return replace(model, reference=0 * model.reference, **fields).ray_tracer()


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.floats(-0.1, 0.4), st.floats(-0.15, 0.3))
def test_rays_cross_a_uniform_medium_at_the_exact_group_velocity(folded_model, eta, delta):
    (x, time, _, px, pz), _ = uniform(folded_model, 2500, 0, eta, delta).radiate(5000, 1900, 2, ANGLES)
    speed, angle = group_velocity(
        np.arctan2(px, -pz), 2500 / np.sqrt(1 + 2 * delta), delta + eta * (1 + 2 * delta), delta
    )
    assert_allclose(x - 5000, 1900 * np.tan(angle), atol=0.01)
    assert_allclose(time, np.hypot(x - 5000, 1900) / speed, atol=1e-6)


def test_times_in_a_constant_gradient_are_analytic(folded_model):
    (x, time, *_), _ = uniform(folded_model, 1500, 0.7).radiate(5000, 1900, 2, ANGLES)
    exact = np.arccosh(1 + 0.7**2 * ((x - 5000) ** 2 + 1900**2) / (2 * 1500 * (1500 + 0.7 * 1900))) / 0.7
    assert_allclose(time, exact, atol=3e-5)


def test_a_dipping_plane_reflects_as_a_mirror(folded_model):
    rays = uniform(folded_model, 2500).reflect(FACET, OFFSETS)
    cosine = 1 / np.hypot(1, 0.1)
    left, right = ((1900 + 0.1 * (x - 5000)) * cosine for x in (rays.left, rays.right))
    assert_allclose(rays.right - rays.left, OFFSETS, atol=12)
    assert_allclose(rays.time, np.sqrt((rays.right - rays.left) ** 2 + 4 * left * right) / 2500, atol=1e-6)


def test_rays_agree_with_the_migration_tables(folded_model):
    (x, time, *_), _ = folded_model.ray_tracer().radiate(5000, 1900, 2, ANGLES)
    tables = Traveltimes.through(folded_model.earth(), x.min(), x.max(), 3000)
    marched = [np.sqrt(tables.squared(source, np.array([5000.0]))[0, 380]) for source in x]
    assert_allclose(time, marched, atol=5e-4)


def test_map_migration_returns_a_normal_ray_to_its_facet(folded_model):
    tracer = folded_model.ray_tracer()
    rays = tracer.reflect(FACET, np.zeros((1, 1)))
    found = tracer.map_migrate(rays.left[0], rays.time[0], 2 * rays.left_slowness[0], np.array([3]))
    assert_allclose(found[:2], FACET[:2], atol=0.3)
    assert_allclose(found[2:], FACET[2:], atol=1e-3)


@pytest.mark.parametrize(
    ("name", "kind", "step", "tolerance"),
    [
        ("vnmo", VNMO, 2, 3e-6),
        ("gradient", GRADIENT, 0.005, 1e-3),
        ("eta", ETA, 0.002, 1e-3),
        ("delta", DELTA, 0.002, 2.5e-3),
        ("depth", BASE, 4, 6e-6),
    ],
)
def test_derivatives_match_finite_differences(folded_model, name, kind, step, tolerance):
    rays, rows = folded_model.ray_tracer().with_derivatives(FACET, OFFSETS, folded_model.window(0, 1e4))
    shape = 1 + 0.5 * np.cos(folded_model.nodes.values / 1500)
    bump = np.interp(folded_model.x.values, folded_model.nodes.values, shape) if kind == BASE else shape

    def time_with(change):
        values = getattr(folded_model, name).copy()
        values[1] += change * bump
        moved = (
            replace(folded_model, **{name: values}).ray_tracer().reflect(FACET, OFFSETS, angles=rays.angle)
        )
        left = (moved.left_slowness + rays.left_slowness) / 2 * (rays.left - moved.left)
        return (
            moved.time + left + (moved.right_slowness + rays.right_slowness) / 2 * (rays.right - moved.right)
        )[0]

    central = (time_with(step) - time_with(-step)) / (2 * step)
    assert_allclose(rows.reshape(4, -1, 4, KINDS)[:, :, 1, kind] @ shape, central, atol=tolerance)


def test_a_pinched_out_fast_layer_turns_no_ray_back(folded_model):
    depth, vnmo = folded_model.depth.copy(), folded_model.vnmo.copy()
    depth[1], vnmo[1] = depth[0], 7000
    (_, time, *_), _ = (
        replace(folded_model, depth=depth, vnmo=vnmo).ray_tracer().radiate(5000, 1900, 2, ANGLES)
    )
    assert np.isfinite(time).all()


def in_hills(model, tilt):
    """The model under hills. ``tilt`` gives the axis' angle in radians from x and z."""
    across, down = Axis(model.x.start, 200.0, 60), Axis(0, 100.0, 40)
    angles = tilt(across.values[:, None], down.values) + np.zeros((60, 40))
    return replace(model, ground=hills(model.x, 2500.0), tilt=Spline(across, down, angles))


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.floats(0, 0.3), st.floats(-0.1, 0.2), st.floats(-1, 1))
def test_rays_reach_a_hill_at_the_exact_tilted_group_velocity(folded_model, eta, delta, tilt):
    model = in_hills(folded_model, lambda x, z: tilt)
    (x, time, slowness, *_), _ = uniform(model, 2500, 0, eta, delta).radiate(5000, 1900, 2, ANGLES / 1.5)

    def exact(x):
        rock = 2500 / np.sqrt(1 + 2 * delta), delta + eta * (1 + 2 * delta), delta, tilt
        return tilted_time(5000 - x, 1900 - model.bounds(x)[0], *rock)

    assert_allclose(time, exact(x), atol=2e-5)
    assert_allclose(slowness, (exact(x + 10) - exact(x - 10)) / 20, atol=2e-6)


def test_rays_agree_with_the_tables_under_hills_and_a_folded_axis(folded_model):
    model = in_hills(replace(folded_model, water=False), lambda x, z: 0.6 * np.sin(x / 900 + z / 1500))
    model = replace(model, eta=0.15 + 0 * model.eta)
    (x, time, *_), _ = model.ray_tracer().radiate(5000, 1900, 2, ANGLES / 1.5)
    tables = Traveltimes.through(model.earth(), x.min(), x.max(), 3000)
    found = [tables.squared(at, np.array([5000.0]), np.array([[1900.0]]))[0, 0] for at in x]
    assert_allclose(np.sqrt(found), time, atol=6e-4)


def test_map_migration_from_a_hill_returns_to_the_facet(folded_model):
    tracer = in_hills(folded_model, lambda x, z: 0.4).ray_tracer()
    facet = FACET._replace(x=np.array([5600.0]))
    ray = tracer.reflect(facet, np.zeros((1, 1)))
    found = tracer.map_migrate(ray.left[0], ray.time[0], 2 * ray.left_slowness[0], facet.layer)
    assert_allclose([found.x, found.z, 1000 * found.slope], [facet.x, facet.z, 1000 * facet.slope], atol=0.5)


def test_a_ray_does_not_depend_on_the_others_in_its_bundle(folded_model):
    rng, count, tracer = np.random.default_rng(3), 75, folded_model.ray_tracer()
    x, slope = rng.uniform(3000, 7000, count), rng.uniform(-0.5, 0.5, count)
    facets = tracer.map_migrate(x, rng.uniform(0.3, 2.2, count), slope / 1000, np.full(count, 2))
    offsets = np.sort(rng.uniform(0, 6000, (count, 5)))
    window = folded_model.window(0, 10_000)
    rays, rows = tracer.with_derivatives(facets, offsets, window)
    assert 0.3 < np.isfinite(rays.time).mean() < 1
    for n in (0, 31, 32, 74):
        alone, own = tracer.with_derivatives(facets.take(np.array([n])), offsets[[n]], window)
        assert np.array_equal(np.array(alone)[:, 0], np.array(rays)[:, n], equal_nan=True)
        assert np.array_equal(own[0], rows[n])
