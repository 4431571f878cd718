"""The finite-difference modeller, against analytic times and amplitudes."""

from dataclasses import replace

import numpy as np
import pytest

from vtiflow.data import Axis
from vtiflow.modelling.cases import WATER
from vtiflow.modelling.finite_differences import WaveModeller
from vtiflow.modelling.geology import Geology, Layer
from vtiflow.modelling.rays import one_way_times

TIME = Axis(0.0, 0.0002, 7000)
RECEIVERS = np.arange(0.0, 1001.0, 250.0)


def shoot(*layers, **options):
    return WaveModeller(Geology(layers), TIME, 18.0, (0, 1000), margin=100.0, **options)(0.0, RECEIVERS)


def peaks(traces, near, sign=1):
    """The times and amplitudes of the largest lobes within 20 ms."""
    inside = sign * traces * (abs(TIME.values - near[:, None]) < 0.02)
    return TIME.values[inside.argmax(1)], inside.max(1)


@pytest.mark.parametrize("depth", [600.0, 603.0, 607.5])
def test_a_density_step_between_nodes_reflects_on_time_with_its_coefficient(depth):
    traces = shoot(WATER, Layer("floor", depth, 1500.0, 1545.0))
    exact = np.hypot(2 * depth, RECEIVERS) / 1500
    times, amplitudes = peaks(traces, exact)
    assert times == pytest.approx(exact, abs=5e-4)
    assert amplitudes == pytest.approx(0.2 / np.sqrt(exact), rel=0.12)


def test_a_dipping_reflector_arrives_from_its_image_source():
    dip = np.radians(15)
    traces = shoot(WATER, Layer("floor", lambda x: 500 + np.tan(dip) * x, 1500.0, 1545.0))
    normal = 500 * np.cos(dip)
    exact = np.hypot(RECEIVERS + 2 * normal * np.sin(dip), 2 * normal * np.cos(dip)) / 1500
    assert peaks(traces, exact)[0] == pytest.approx(exact, abs=5e-4)


def test_moveout_beneath_a_vti_layer_is_that_of_rays():
    shale = Layer("shale", 104.0, 2000.0, 2000.0, 0.25, 0.05)
    layers = (WATER, shale, replace(shale, name="dense", top=652.0, density=2600.0))
    exact = 2 * one_way_times(Geology(layers), 0.0, np.array([652.0]), RECEIVERS / 2)[0]
    assert peaks(shoot(*layers)[:4], exact[:4])[0] == pytest.approx(exact[:4], abs=1e-3)


def test_the_edges_return_almost_nothing():
    traces = shoot(WATER, replace(WATER, top=300.0))
    later = RECEIVERS[:, None] / 1500 + 0.3 < TIME.values
    assert abs(traces * later)[1:].max() < 0.003 * traces[-1].max()


def test_the_sea_surface_gives_a_reversed_multiple_and_leaves_the_primary_at_the_datum():
    traces = shoot(WATER, Layer("floor", 404.0, 1500.0, 1545.0), sea_surface=True)
    primary, multiple = (np.hypot(legs * 404, RECEIVERS[1:3]) / 1500 for legs in (2, 4))
    assert peaks(traces[1:3], primary)[0] == pytest.approx(primary, abs=5e-4)
    times, amplitudes = peaks(traces[1:3], multiple, -1)
    assert times == pytest.approx(multiple, abs=5e-4)
    assert amplitudes == pytest.approx(0.04 / np.sqrt(multiple), rel=0.25)


def test_a_strongly_anelliptic_block_stays_stable_and_its_diffraction_keeps_time():
    geology = Geology((Layer("block", 0.0, 2500.0, 2200.0, 0.54, 0.25),), diffractors=((0.0, 1000.0),))
    receivers = np.array([750.0, 1000.0, 1250.0, 1500.0])
    traces = WaveModeller(geology, TIME, 18.0, (0, 1500), margin=300.0)(0.0, receivers)
    exact = 0.4 + one_way_times(geology, 0.0, np.array([1000.0]), receivers)[0]
    lag = peaks(traces, exact - 0.005, -1)[0] - exact
    assert np.ptp(lag) < 1.5e-3
    assert abs(traces[:, -500:]).max() < 0.1


def test_unstable_rock_is_refused():
    with pytest.raises(ValueError, match="ε < δ"):
        shoot(WATER, Layer("odd", 200.0, 2000.0, 2000.0, 0.0, 0.1))


def test_a_tilted_block_under_a_slope_gives_direct_times_between_the_nodes():
    tilt, slope = np.radians(30), 0.2
    block = Layer("block", 0.0, 2000.0, 2200.0, 0.2, 0.2, tilt=tilt)
    x, depth = RECEIVERS[1:], slope * RECEIVERS[1:]
    across, axial = x * np.cos(tilt) + depth * np.sin(tilt), depth * np.cos(tilt) - x * np.sin(tilt)
    exact = np.hypot(across / np.sqrt(1.4), axial) / 2000
    traces = shoot(block, cell=(15.0, 13.0), surface=lambda x: slope * x)
    assert peaks(traces[1:], exact)[0] == pytest.approx(exact, abs=5e-4)
