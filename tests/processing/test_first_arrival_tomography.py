"""First-arrival times against exact ones, and the near surface that tomography finds from them."""

from dataclasses import replace

import numpy as np
import pytest

from vtiflow.data import Axis, Headers
from vtiflow.processing.statics.arrival_times import FirstArrivals, GroundGrid
from vtiflow.processing.statics.tomography import WeatheredRock, ground_grid, invert_first_arrivals

X = np.arange(0, 1501, 12.5)
DEPTH = 50 * (1.06 ** np.arange(42) - 1)


def spread(sources, ground, depth=0.0):
    """Every shot into receivers 25 m apart."""
    source, receiver = np.repeat(np.asarray(sources, float), len(X[::2])), np.tile(X[::2], len(sources))
    return replace(
        Headers.flat(source, receiver, Axis(0, 12.5, len(X))),
        source_elevation=ground(source),
        receiver_elevation=ground(receiver),
        source_depth=depth + 0 * source,
    )


def hill(x):
    return 100 + 120 * np.sin(np.pi * x / 1500)


@pytest.mark.parametrize("depth", [0.0, 23.0])
@pytest.mark.parametrize(("gradient", "limit"), [(0.0, 1e-5), (1.5, 0.0004)])
def test_times_under_a_hill_are_those_of_straight_rays_and_of_circles(depth, gradient, limit):
    headers, grid = spread([0, 612.5], hill, depth), GroundGrid(X, hill(X), DEPTH)

    def velocity(elevation):
        return 1800 + gradient * (220 - elevation)

    source, receiver = headers.source_elevation - depth, headers.receiver_elevation
    exact = np.hypot(headers.offset, source - receiver) / np.sqrt(velocity(source) * velocity(receiver))
    exact = 2 * np.arcsinh(gradient * exact / 2) / gradient if gradient else exact
    error = FirstArrivals(grid, 1 / velocity(hill(X)[:, None] - DEPTH), headers).times - exact
    print(f"{1e3 * error.min():.2f} to {1e3 * error.max():.2f} ms in {exact.max():.2f} s")
    assert np.abs(error).max() < limit


def test_a_head_wave_overtakes_the_direct_wave():
    headers, grid = spread([0], np.zeros_like), GroundGrid(X, 0 * X, DEPTH)
    slowness, fine = np.where(DEPTH > 22, 1 / 2400, 1 / 800), np.linspace(0, 30, 3001)
    delay = np.trapezoid(np.sqrt(np.abs(np.interp(fine, DEPTH, slowness) ** 2 - 2400**-2)), fine)
    head = headers.offset / 2400 + 2 * delay
    times = FirstArrivals(grid, np.tile(slowness, (len(X), 1)), headers).times
    assert times == pytest.approx(np.minimum(head, headers.offset / 800), abs=0.001)


def test_the_derivatives_are_those_of_finite_differences_and_the_adjoint_is_exact():
    headers, grid = spread([100, 900], hill, 10.0), GroundGrid(X, hill(X), DEPTH)
    slowness = 1 / (1200 + 60 * np.sqrt(DEPTH) + 100 * np.sin(X[:, None] / 90))
    change = 1e-4 * slowness * np.cos(X[:, None] / 200 + DEPTH / 40)
    arrivals, random = FirstArrivals(grid, slowness, headers), np.random.default_rng(0)
    difference = FirstArrivals(grid, slowness + change, headers).times - arrivals.times
    assert np.linalg.norm(arrivals.change(change) - difference) < 0.01 * np.linalg.norm(difference)
    model, values = random.normal(size=slowness.shape), random.normal(size=len(headers))
    assert arrivals.change(model) @ values == pytest.approx(np.sum(arrivals.along_rays(values) * model))


def circle_times(headers, velocity, gradient):
    """Exact times where ``velocity(x, elevation)`` is linear, with a ``gradient`` of this size."""
    source, receiver = headers.source_elevation - headers.source_depth, headers.receiver_elevation
    ends = velocity(headers.source_x, source) * velocity(headers.receiver_x, receiver)
    return (
        2 * np.arcsinh(gradient * np.hypot(headers.offset, source - receiver) / np.sqrt(4 * ends)) / gradient
    )


def test_tomography_finds_a_tilted_gradient_under_a_hill_from_exact_times_with_wild_picks():
    def velocity(x, elevation):
        return 1500 + 0.4 * x + 3 * (220 - elevation)

    headers, random = spread(np.arange(0, 1501, 125), hill, 20.0), np.random.default_rng(0)
    above = replace(headers, receiver_x=headers.source_x, receiver_elevation=headers.source_elevation)
    headers = replace(headers, uphole_time=circle_times(above, velocity, np.hypot(0.4, 3)))
    picks = circle_times(headers, velocity, np.hypot(0.4, 3)) + random.normal(0, 5e-4, len(headers))
    picks[::20] += 0.04
    grid = ground_grid(headers, 25, 6)
    rock = np.tile(1 / (2000 + 2 * grid.depth), (len(grid.x), 1))
    start = WeatheredRock(rock, rock, 0 * grid.x)
    found = invert_first_arrivals(grid, start, headers, picks)
    x, depth = np.meshgrid(np.arange(200, 1301, 50), [0, 20, 60, 120])
    error = found.velocity_at(x, hill(x) - depth) / velocity(x, hill(x) - depth) - 1
    print(f"velocities {error.std():.1%} rms and {np.abs(error).max():.1%} at worst")
    assert np.sqrt(np.mean(error**2)) < 0.02
    assert found.misfit[::20] == pytest.approx(0.04, abs=0.004)


def test_uneven_weathering_is_told_from_a_change_in_the_rock_under_it():
    def base(x):
        return 25 + 8 * np.sin(x / 110)

    def rock_time(x):
        """From the start of the line along rock that speeds up from 2200 to 3100 m/s."""
        return np.log1p(0.6 * x / 2200) / 0.6

    headers = spread(np.arange(0, 1501, 75), np.zeros_like)
    ends = headers.source_x, headers.receiver_x
    delays = sum(base(x) * np.sqrt(800**-2.0 - (2200 + 0.6 * x) ** -2) for x in ends)
    picks = np.minimum(np.abs(rock_time(ends[0]) - rock_time(ends[1])) + delays, np.abs(headers.offset) / 800)
    grid = ground_grid(headers, 25, 2)
    even = np.ones((len(grid.x), len(grid.depth)))
    found = invert_first_arrivals(
        grid, WeatheredRock(even / 800, even / 2650, 25 + 0 * grid.x), headers, picks
    )
    x = np.arange(150.0, 1351, 25)
    error = found.delay(x, 0 * x, 2650) - base(x) * (1 / 800 - 1 / 2650)
    print(f"{1e3 * error.mean():.2f} ± {1e3 * error.std():.2f} ms")
    assert error.std() < 0.0004 and abs(error.mean()) < 0.002
