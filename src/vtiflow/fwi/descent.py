"""Many small steps downhill, each from a few shots: Adam (Kingma and Ba, 2015), smoothed over the grid."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array
from vtiflow.fwi.medium import BandModel
from vtiflow.fwi.misfit import Misfit

_SHOTS_A_STEP = 4
_VELOCITY_STEP, _EPSILON_STEP = 0.012, 0.008
"""A step changes ln V and ε by up to this where the gradients agree. It fades over a round's last half."""
_MOST_CHANGE = 0.2
"""The most by which one round may change either."""
_MOMENTUM, _MEMORY = 0.8, 0.9
"""The share of its running mean that the gradient keeps at each step, and the same for its square."""
_VELOCITY_CELLS = (0.5, 1.0)
"""The gradient by velocity is smoothed this much, down and along, which hides the footprint of the shots."""
_EPSILON_SPREADS = (0.03, 0.06)
"""That by ε is smoothed over these shares of the longest offset. Finer changes would only mimic beds."""
_EPSILON_DEPTHS = (0.3, 0.5)
"""Between these shares of the longest offset, ε stops changing. Below, no wave is flat enough."""
_LIGHT_CELLS = (4.0, 15.0)
"""A gradient's square is smoothed over some wavelengths, so that it measures illumination and not beds."""
_VELOCITY_DIMMEST, _EPSILON_DIMMEST = 0.03, 0.5
"""Illumination is made up for only down to this share of the greatest. Dimmer places are noise."""


@dataclass
class _Unknown:
    """One field's change so far, and the running means of its gradient and its square, as ``[z, x]``."""

    free: Array
    step: float
    smoothing: tuple[float, ...]
    dimmest: float

    def __post_init__(self) -> None:
        self.change, self._mean, self._square, self.light = np.zeros((4, *self.free.shape))

    def move(self, gradient: Array, number: int, steps: int) -> None:
        gradient = gaussian_filter(gradient * self.free, self.smoothing)
        self._mean = _MOMENTUM * self._mean + (1 - _MOMENTUM) * gradient
        self._square = _MEMORY * self._square + (1 - _MEMORY) * gradient**2
        self.light = np.sqrt(gaussian_filter(self._square / (1 - _MEMORY ** (number + 1)), _LIGHT_CELLS))
        downhill = -self.free * self._mean / (self.light + self.dimmest * self.light.max() + 1e-300)
        length = self.step * min(1, 2 * (1 - number / steps))
        self.change = np.clip(self.change + length * downhill, -_MOST_CHANGE, _MOST_CHANGE)


def descend(misfit: Misfit, model: BandModel, spread: float, steps: int, seed: int) -> Array:
    """The changes of ln V and of ε that lower the ``misfit``, and the shots' illumination, as ``[3, z, x]``.

    ``spread`` is the longest offset, in metres. The gradient is that at a fixed density. Density follows
    velocity, with a quarter of its contrast and the same sign, so it would not change the way down.
    """
    z, (top, base) = model.start.z, np.multiply(_EPSILON_DEPTHS, spread)
    shallow = np.clip((base - z.values[:, None]) / (base - top), 0, 1)
    cells = tuple(share * spread / z.step for share in _EPSILON_SPREADS)
    velocity = _Unknown(model.free, _VELOCITY_STEP, _VELOCITY_CELLS, _VELOCITY_DIMMEST)
    epsilon = _Unknown(model.free * shallow, _EPSILON_STEP, cells, _EPSILON_DIMMEST)
    rng, count = np.random.default_rng(seed), min(_SHOTS_A_STEP, len(misfit.shots))
    for number in range(steps):
        # One shot is drawn from each part of the stretch, so that every step lights all of it.
        drawn = ((np.arange(count) + rng.random(count)) * len(misfit.shots) / count).astype(int)
        medium = model.changed(velocity.change, epsilon.change)
        gradients = misfit.with_gradient([misfit.shots[n] for n in drawn], medium)[1]
        for unknown, gradient in zip((velocity, epsilon), gradients, strict=True):
            unknown.move(gradient, number, steps)
    return np.array(
        [velocity.change, epsilon.change, velocity.light / (velocity.light.mean() + 1e-300)], np.float32
    )
