"""Bad arguments raise InputError, which names the cause."""

from functools import partial

import numpy as np
import pytest

import vtiflow
from tests.io.builder import Shots
from vtiflow import EarthModel, InputError

VP0 = np.full((100, 60), 2000.0)
uniform = partial(EarthModel, vp0=VP0, dx=10, dz=10)


def shots(earth=None, source_x=100, offsets=(100, 200), **changes):
    options = {"duration": 0.5, "interval": 0.004, "peak_frequency": 20} | changes
    return vtiflow.model_shots(earth or uniform(), source_x, offsets, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vtiflow.read_line("absent.sgy"), "absent.sgy: no such file"),
        (lambda: vtiflow.read_line(3), "paths must be the path of a file"),
        (lambda: vtiflow.read_line([]), "No seismic file"),
        (lambda: vtiflow.read_line(__file__, unit="feet"), "'unit' is not a setting"),
        (lambda: vtiflow.read_line(__file__, units="yards"), "units cannot be 'yards'"),
        (lambda: vtiflow.read_earth(VP0), "vp0 must be the path of a file"),
        (lambda: vtiflow.open_results("absent"), "no such folder"),
        (lambda: vtiflow.open_results(None), "must be a path"),
        (lambda: uniform(vp0=VP0[0]), "shape"),
        (lambda: uniform(vp0=VP0 / 1000), "Vp0 must lie between"),
        (lambda: uniform(vp0=VP0 * np.nan), "NaN"),
        (lambda: uniform(epsilon=15), "ε must lie between"),
        (lambda: uniform(delta=np.zeros(100)), "does not fit"),
        (lambda: uniform(dz=0), "dz must be one positive number"),
        (lambda: vtiflow.traveltimes(uniform(), 5000), "runs from 0 to 990 m"),
        (lambda: vtiflow.traveltimes(VP0, 0), "earth must be"),
        (lambda: vtiflow.dix([1, 2], [3000, 2000]), "imaginary"),
        (lambda: vtiflow.dix([2, 1], [2000, 3000]), "increasing order"),
        (lambda: vtiflow.dix([1, 2], [2, 3]), "m/s"),
        (lambda: vtiflow.dix([1, 2], [2000, 2100, 2200]), "one length"),
        (lambda: vtiflow.dix("soon", 2000), "only numbers"),
        (lambda: shots(uniform(delta=0.1)), "ε < δ"),
        (lambda: shots(offsets=[2000]), "widen the earth"),
        (lambda: shots(offsets=[100, 100]), "twice"),
        (lambda: shots(interval=4), "aliases"),
        (lambda: shots(duration=500), "duration is 500"),
        (lambda: shots(peak_frequency=5000, interval=1e-5, duration=0.05), "cells"),
    ],
)
def test_an_argument_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda line: vtiflow.migrate("shots.sgy", uniform()), "line must be what vtiflow.read_line returns"),
        (lambda line: vtiflow.migrate(line, uniform(first_x=9e4)), "does not overlap"),
        (lambda line: vtiflow.migrate(line, uniform(), aperture_m=-1), "aperture_m cannot be -1"),
        (lambda line: vtiflow.semblance(line, 5, [1500, 1600]), "CDP 5 is not on the line"),
        (lambda line: vtiflow.semblance(line, 181, [1600, 1500]), "increasing order"),
        (lambda line: vtiflow.nmo(line, [300, 800], [1500, 1800]), "in seconds"),
        (lambda line: vtiflow.nmo(line, [0, 800], [1500, 1800]), "in seconds"),
        (lambda line: vtiflow.nmo(line, [0.3, 0.3], [1500, 1800]), "same time"),
        (lambda line: vtiflow.nmo(line, 0.3, 1500, eta=-1), "eta holds -1"),
        (lambda line: line.plot(shot=99), "Shot 99 has no traces"),
        (lambda line: line.plot(shot=1, cdp=181), "not both"),
    ],
)
def test_an_argument_that_does_not_fit_the_line_is_refused(line, call, message):
    with pytest.raises(InputError, match=message):
        call(line)


def test_a_model_without_coordinates_needs_a_line_only_for_its_distances(line, tmp_path):
    path = Shots(np.full((21, 50), 1500.0), {"cdp": np.arange(171, 192), "dt": 8000}).segy(
        tmp_path / "vp0.sgy", binary={3217: 8000}
    )
    earth = vtiflow.read_earth(path)
    with pytest.raises(InputError, match="line=line"):
        vtiflow.traveltimes(earth, 0)
    image = vtiflow.migrate(line, earth, clean=False).image
    assert np.array_equal(image.x, vtiflow.read_earth(path, line=line).vp0.x) and image.cdp[0] == 171


def test_a_folder_of_cases_or_of_nothing_is_refused(tmp_path):
    with pytest.raises(InputError, match="no deliverables"):
        vtiflow.open_results(tmp_path)
    (tmp_path / "north" / "deliverables").mkdir(parents=True)
    with pytest.raises(InputError, match="one of its folders: north"):
        vtiflow.open_results(tmp_path)
