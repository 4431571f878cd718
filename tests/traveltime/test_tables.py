"""Traveltime tables against exact rays."""

from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import hills, tilted_time
from vtiflow.data import Axis, Earth, vertical_speedup
from vtiflow.medium import group_velocity
from vtiflow.modelling.geology import Geology, Layer
from vtiflow.modelling.rays import one_way_times
from vtiflow.traveltime import Traveltimes

X, Z = Axis(0, 12.5, 481), Axis(0, 5, 401)
SOURCE = 2003.0


def gridded(vp0, epsilon=0.0, delta=0.0):
    return Earth(X, Z, *(np.broadcast_to(field, (X.size, Z.size)) for field in (vp0, epsilon, delta)))


def times(earth, x):
    return np.sqrt(Traveltimes.through(earth, SOURCE, SOURCE, 3500).squared(SOURCE, x))


@pytest.mark.parametrize(("epsilon", "delta"), [(0, 0), (0.2, 0.05), (0.54, 0.25), (0.02, 0.12), (0.1, -0.1)])
def test_a_block_has_its_group_velocity(epsilon, delta):
    speed, angle = group_velocity(np.radians(np.linspace(-60, 60, 41)), 2500, epsilon, delta)
    found = times(gridded(2500.0, epsilon, delta), SOURCE + 600 * np.tan(angle))[:, 120]
    assert abs(found - 600 / np.cos(angle) / speed).max() < 2e-4


def test_sharp_vti_layers_match_rays_with_no_head_wave_under_a_fast_one():
    geology = Geology(
        (
            Layer("water", 0.0, 1500.0, 1000),
            Layer("shale", 302.5, 1700.0, 2000, 0.15, 0.04, gradient=0.6),
            Layer("carbonate", 902.5, 4000.0, 2500),
            Layer("slow shale", 1202.5, 2600.0, 2300, 0.2, 0.06),
        )
    )
    earth = gridded(*geology.sample(np.zeros(1), Z.values)[:3, 0])
    for depth in (300, 900, 1200, 1500, 2000):
        distances = np.linspace(0, 1.5 * depth, 16)  # to offsets of three times the depth
        exact = one_way_times(geology, 0, np.array([depth], float), distances)[0]
        assert abs(times(earth, SOURCE + distances)[:, depth // 5] - exact).max() < 2e-4


def test_a_tilted_gradient_matches_its_circular_rays():
    def velocity(x, z):
        return 1600 + 0.1 * x + 0.5 * z

    x, gradient = X.values[40:281:8, None], np.hypot(0.1, 0.5)
    squared = (x - SOURCE) ** 2 + Z.values**2
    exact = np.arccosh(1 + gradient**2 * squared / (2 * velocity(SOURCE, 0) * velocity(x, Z.values)))
    error = times(gridded(velocity(X.values[:, None], Z.values)), x[:, 0]) - exact / gradient
    assert abs(error[abs(x - SOURCE) < 2 * Z.values]).max() < 2e-4


def test_a_sharp_dipping_boundary_obeys_fermat():
    def boundary(x):
        return 800 + np.tan(np.radians(15)) * (x - SOURCE)

    below = np.clip((Z.values - boundary(X.values[:, None])) / Z.step + 0.5, 0, 1)
    x, crossing = SOURCE + np.linspace(-1500, 1500, 13), np.arange(0, 4000, 0.5)[:, None]
    down = np.hypot(crossing - SOURCE, boundary(crossing)) / 2000
    exact = (down + np.hypot(x - crossing, 1800 - boundary(crossing)) / 3000).min(axis=0)
    assert abs(times(gridded(1 / (below / 3000 + (1 - below) / 2000)), x)[:, 360] - exact).max() < 3e-4


def test_angles_point_away_from_the_source():
    x, depth = SOURCE + np.array([-900.0, 0.0, 400.0]), np.tile(np.linspace(500, 900, 30), (3, 1))
    _, angle = Traveltimes.through(gridded(2000.0), SOURCE, SOURCE, 1000).squared_and_angle(SOURCE, x, depth)
    assert abs(angle - np.arctan2(x[:, None] - SOURCE, depth)).max() < 0.01


@pytest.mark.parametrize(
    ("epsilon", "delta", "degrees"),
    [(0.2, 0.08, 0), (0.2, 0.08, 30), (0.3, 0.05, -55), (0.1, 0.2, 20), (0.25, 0, 90)],
)
def test_a_tilted_block_has_its_group_velocity(epsilon, delta, degrees):
    tilt, aside = np.radians(degrees), 600 * np.tan(np.radians(np.linspace(-60, 60, 41)))
    earth = replace(gridded(2500.0, epsilon, delta), tilt=np.full((X.size, Z.size), tilt))
    exact = tilted_time(aside, 600, 2500, epsilon, delta, tilt)
    assert abs(times(earth, SOURCE + aside)[:, 120] - exact).max() < 4e-4
    assert 600 / exact[20] == pytest.approx(2500 * vertical_speedup(epsilon, delta, tilt), rel=0.0005)


@pytest.mark.parametrize("source", [100.0, 713.0, 1250.0, 2003.0])
def test_rays_from_a_hill_are_circles_in_a_gradient(source):
    ground, x = hills(X, 2000.0), source + np.linspace(-900, 900, 19)[:, None]
    top = np.interp(source, X.values, ground.surface)
    earth = replace(gridded(1800 + 0.6 * Z.values), ground=ground)
    found = np.sqrt(Traveltimes.through(earth, source, source, 1000).squared(source, x[:, 0]))
    squared = (x - source) ** 2 + (Z.values - top) ** 2
    exact = np.arccosh(1 + 0.6**2 * squared / (2 * (1800 + 0.6 * top) * (1800 + 0.6 * Z.values))) / 0.6
    assert abs(found - exact)[abs(x - source) + 100 < 2 * (Z.values - top)].max() < 2e-4


@pytest.mark.parametrize("thickness", [0.0, 4.0, 12.0, 25.0, 60.0])
def test_thin_weathering_on_a_coarse_grid_only_delays_the_wave(thickness):
    x, z = Axis(0, 12.5, 241), Axis(0, 10, 101)
    ground, even = hills(x, 2500.0, 200.0, thickness + 1e-6, 900.0), np.zeros((x.size, z.size))
    earth = Earth(x, z, 1 / (1 / 2500 + ground.added_slowness(x.values, z)), even, even, ground=ground)
    for source in np.arange(600, 2400, 137.0):
        found = Traveltimes.through(earth, source, source, 500).squared(source, np.array([source]))[0, -1]
        exact = (z.end - earth.surface_at(source)) / 2500 + ground.delay_at(source)
        assert np.sqrt(found) == pytest.approx(exact, abs=0.004)
