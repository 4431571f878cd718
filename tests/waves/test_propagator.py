"""The propagator, against exact times, its own adjoint and the conservation of energy."""

import numpy as np
import pytest

from tests.analytic import ricker, tilted_time
from vtiflow.data import Axis
from vtiflow.waves import RIM, Medium, Propagator, clear_of_sources, unfolded
from vtiflow.waves.operators import CELLS_A_WAVELENGTH, REACH, derivative

V = 2000.0


def rock(size, epsilon=0.0, delta=0.0, tilt=None, vp0=V, density=1.0, cell=(10.0, 10.0)):
    def field(value):
        return np.broadcast_to(value, (size, size)).astype("f4")

    c33, x, z = field(density * vp0**2), Axis(0, cell[0], size), Axis(0, cell[1], size)
    stiffness = c33, field(np.sqrt(1 + 2 * delta)), field(2 * (epsilon - delta) * c33)
    return Medium(x, z, *stiffness, np.array([field(1 / density)] * 2), None if tilt is None else field(tilt))


def rough(size, tilted, seed=0):
    """Every property jumps from each block of three cells to the next, and ε < δ in many of them."""
    random = np.random.default_rng(seed)

    def blocks(low, high):
        return np.kron(random.uniform(low, high, (size // 3, size // 3)), np.ones((3, 3)))

    tilt = blocks(-np.pi / 2, np.pi / 2) if tilted else None
    return rock(
        size, blocks(0, 0.3), blocks(-0.1, 0.2), tilt, blocks(1500, 3000), blocks(1, 1.5), (12.0, 9.0)
    )


@pytest.mark.parametrize("staggered", [True, False])
def test_the_operators_keep_the_speed_of_every_wave_that_the_grid_is_to_hold(staggered):
    k, weights = np.linspace(0.05, 2 * np.pi / CELLS_A_WAVELENGTH, 50), derivative(REACH, staggered)
    assert abs(np.exp(1j * np.outer(k, np.arange(len(weights)))) @ weights) == pytest.approx(k, rel=5e-4)


@pytest.mark.parametrize(("tilted", "sea_surface"), [(False, False), (False, True), (True, False)])
def test_the_adjoint_passes_the_dot_test(tilted, sea_surface):
    medium, random = rough(96, tilted), np.random.default_rng(1)
    here, there = (
        (random.uniform(400, 750, n), random.uniform(290, 560, n) - 280 * sea_surface) for n in (3, 5)
    )
    waves = Propagator(medium, medium.longest_step(), sea_surface=sea_surface)
    signals, records = (np.diff(random.normal(size=(701, n)), axis=0) for n in (3, 5))
    waves.place(here, there)
    forward = waves.advance(signals)
    waves.place(there, here)
    adjoint = waves.advance(records[::-1])[::-1]
    scale = np.linalg.norm(forward) * np.linalg.norm(records)
    assert (
        abs(np.sum(forward * records) - np.sum(signals * adjoint))
        < 1e-6 * scale
        < abs(np.sum(forward * records))
    )


@pytest.mark.parametrize("tilted", [False, True])
def test_rough_rock_with_negative_eta_and_jumps_of_tilt_stays_stable(tilted):
    medium = rough(96, tilted)
    waves = Propagator(medium, medium.longest_step())
    waves.place((np.array([570.0]), np.array([430.0])))
    waves.advance(np.diff(np.random.default_rng(2).normal(size=(51, 1)), axis=0, prepend=0, append=0))
    early = np.linalg.norm(waves.stress)
    waves.advance(np.zeros((6000, 1)))
    assert np.linalg.norm(waves.stress) < early


@pytest.mark.parametrize("tilt", [None, 0.6, -1.1])
def test_waves_between_the_nodes_keep_the_exact_times_in_every_direction(tilt):
    medium, source = rock(200, 0.25, 0.05, tilt, cell=(11.0, 10.0)), (np.array([1093.0]), np.array([996.5]))
    cells = np.hypot(medium.x.values - source[0], medium.z.values[:, None] - source[1]) / 10
    waves = Propagator(medium.made_elliptical(clear_of_sources(cells)), 0.001)
    angle = np.radians(np.arange(0, 360, 25))
    dx, dz = np.outer([300, 600], np.sin(angle)), np.outer([300, 600], np.cos(angle))
    waves.place(source, (source[0] + dx.ravel(), source[1] + dz.ravel()))
    records = waves.advance(ricker(0.001 * np.arange(460)[:, None] - 0.08, 18))
    exact = tilted_time(dx * np.sign(dz), abs(dz), V, 0.25, 0.05, tilt or 0)
    lobe = np.maximum(records - 0.5 * records.max(0), 0) ** 2
    near, far = (0.001 * np.arange(460) @ lobe / lobe.sum(0)).reshape(2, -1)
    assert far - near == pytest.approx(exact[1] - exact[0], abs=4e-4)


def test_skipping_the_cells_out_of_reach_changes_no_record():
    medium = rock(160, vp0=np.linspace(1500, 2500, 160)[:, None] + 300 * (np.arange(160)[:, None] > 70))
    waves, signal = Propagator(medium, 0.0015), ricker(0.0015 * np.arange(460)[:, None] - 0.09, 15)
    live, records = waves.live_cells(len(signal), 400.0, 360.0), []
    for cells in (None, live):
        waves.place((np.array([400.0]), np.array([360.0])), (np.arange(400.0, 1200, 100), np.full(8, 360.0)))
        records.append(waves.advance(signal, cells))
    assert np.mean((live[:, 1] - live[:, 0] + 1) * live[:, 2]) < 0.6 * 10 * 160
    assert abs(records[1] - records[0]).max() < 1e-4 * abs(records[0]).max()


def test_isotropic_rock_is_the_same_whatever_its_tilt():
    fields = []
    for tilt in (0.0, np.random.default_rng(3).uniform(-1.5, 1.5, (96, 96))):
        waves = Propagator(rock(96, tilt=tilt), 0.002)
        waves.place((np.array([480.0]), np.array([480.0])))
        waves.advance(ricker(0.002 * np.arange(70)[:, None] - 0.07, 20))
        fields.append(unfolded(waves.stress))
    assert abs(fields[1] - fields[0]).max() < 1e-4 * abs(fields[0]).max()


def test_an_unstable_step_and_a_point_in_the_absorber_are_refused():
    with pytest.raises(ValueError, match="unstable"):
        Propagator(rock(3 * RIM), 0.003)
    with pytest.raises(ValueError, match="absorber"):
        Propagator(rock(3 * RIM), 0.002).place((np.array([100.0]), np.array([480.0])))
