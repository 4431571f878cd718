from dataclasses import replace

import pytest

from tests.quality.flat_beds import BAND, GEOLOGY
from vtiflow.data import Axis
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.modelling.rays import ray_line
from vtiflow.quality import joined, partial_stacks


@pytest.fixture(scope="session")
def line():
    line = ray_line(GEOLOGY, Acquisition(shots=50, channels=48, duration=1.4))
    return replace(line, survey=replace(line.survey, band=BAND))


@pytest.fixture(scope="session")
def earth(line):
    return GEOLOGY.earth(line.survey.x, Axis(0, 5, 221))


@pytest.fixture(scope="session")
def stacks(line, earth):
    return joined(partial_stacks(line, earth))
