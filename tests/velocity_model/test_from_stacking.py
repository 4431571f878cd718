"""A depth model from stacking velocities, against an earth whose moveout is known in closed form."""

import numpy as np
import pytest

from tests.analytic import NO_PICKS
from vtiflow.data import Axis, Band, Headers, Line, Survey, TimeVelocities
from vtiflow.velocity_model import IntervalVelocitySettings, earth_from_stacking


@pytest.mark.parametrize("eta", [0.0, 0.1])
def test_a_linear_gradient_and_its_eta_are_found_again(eta):
    x, time, top, gradient = Axis(0.0, 25.0, 40), Axis(0.0, 0.004, 500), 1800.0, 0.7
    survey = Survey(x, np.arange(40), x.values, x.values, True, 0.0, band=Band(8, 25, 50))
    line = Line(np.zeros((40, 500)), time, Headers.flat(x.values, x.values, x), survey)
    kt = gradient * np.maximum(time.values, 1e-6)
    squared, fourth = top**2 * np.expm1(kt) / kt, top**4 * np.expm1(2 * kt) / (2 * kt)
    effective = (fourth * (1 + 8 * eta) / squared**2 - 1) / 8
    velocities = TimeVelocities(x[:1], time, np.sqrt(squared)[None], effective[None], NO_PICKS)
    earth = earth_from_stacking(line, survey.band, velocities, IntervalVelocitySettings())
    inside = (earth.z.values > 200) & (earth.z.values < 2200)
    assert earth.vp0[20, inside] == pytest.approx(top + gradient * earth.z.values[inside], rel=0.005)
    assert earth.epsilon[20, inside] == pytest.approx(eta, abs=0.005)
