"""The wavelet and the velocities from which tests draw data whose answers are known."""

import numpy as np

from vtiflow.data import Axis, Ground, TimeVelocities, VelocityPicks
from vtiflow.medium import group_velocity

NO_PICKS = VelocityPicks(*np.empty((5, 0)))


def ricker(lag, peak):
    """The wavelet at ``lag`` from its centre. ``peak`` is in cycles for each unit of ``lag``."""
    a = (np.pi * peak * lag) ** 2
    return (1 - 2 * a) * np.exp(-a)


def constant_velocities(time, vnmo, eta=0.0):
    fields = (np.full((1, time.size), float(value)) for value in (vnmo, eta))
    return TimeVelocities(Axis(0, 1, 1), time, *fields, NO_PICKS)


def tilted_time(dx, dz, vp0, epsilon, delta, tilt):
    """The exact time along a straight ray through uniform rock whose axis is tilted by ``tilt`` radians."""
    speed, angle = group_velocity(np.linspace(-np.pi, np.pi, 7201), vp0, epsilon, delta)
    return np.hypot(dx, dz) / np.interp(np.arctan2(dx, dz) + tilt, angle, speed)


def hills(x, replacement, relief=200.0, thickness=0.0, weathering=None):
    """Ground on the axis ``x`` that rises and falls by ``relief`` metres every 2.5 km."""
    surface, even = relief * np.sin(np.pi * x.values / 2500) ** 2, np.ones(x.size)
    delay = thickness * (1 / (weathering or replacement) - 1 / replacement)
    return Ground(x, surface, thickness * even, delay * even, replacement, 0.0)
