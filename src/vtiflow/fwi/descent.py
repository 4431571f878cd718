"""Many small steps downhill, each from a few shots: Adam (Kingma and Ba, 2015), smoothed over the grid."""

import numpy as np
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array
from vtiflow.fwi.medium import BandModel
from vtiflow.fwi.misfit import Misfit

_SHOTS_A_STEP = 4
_STEP = 0.012
"""A step changes ln V by about this where the gradients agree. It fades out over a round's last half."""
_MOST_CHANGE = 0.2
"""The most by which one round may change ln V."""
_MOMENTUM, _MEMORY = 0.8, 0.9
"""The share of its running mean that the gradient keeps at each step, and the same for its square."""
_SMOOTH_CELLS = (0.5, 1.0)
"""The gradient is smoothed this much, down and along, which hides the footprint of the shots."""
_LIGHT_CELLS = (4.0, 15.0)
"""Its square is smoothed this much, over some wavelengths, so that it measures illumination and not beds."""
_DIMMEST = 0.03
"""Illumination is made up for only down to this share of the greatest. Dimmer places are noise."""


def descend(misfit: Misfit, model: BandModel, steps: int, seed: int) -> tuple[Array, Array]:
    """The change of ln V that lowers the ``misfit``, and how well its shots light each cell, as ``[z, x]``.

    The gradient is that at a fixed density. Density follows velocity, and its contrast is a quarter as large
    and of the same sign, so it would not change the way down.
    """
    rng, count = np.random.default_rng(seed), min(_SHOTS_A_STEP, len(misfit.shots))
    change, mean, square, light = np.zeros((4, *model.free.shape))
    for step in range(steps):
        # One shot is drawn from each part of the stretch, so that every step lights all of it.
        drawn = ((np.arange(count) + rng.random(count)) * len(misfit.shots) / count).astype(int)
        gradient = misfit.with_gradient([misfit.shots[n] for n in drawn], model.changed(change))[1]
        gradient = gaussian_filter(gradient * model.free, _SMOOTH_CELLS)
        mean = _MOMENTUM * mean + (1 - _MOMENTUM) * gradient
        square = _MEMORY * square + (1 - _MEMORY) * gradient**2
        light = np.sqrt(gaussian_filter(square / (1 - _MEMORY ** (step + 1)), _LIGHT_CELLS))
        length = _STEP * min(1, 2 * (1 - step / steps))
        change -= length * model.free * mean / (light + _DIMMEST * light.max() + 1e-300)
        change = np.clip(change, -_MOST_CHANGE, _MOST_CHANGE)
    return change, light
