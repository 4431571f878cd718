"""The propagator's steps in time: the band that they carry, and signals that they do not disperse.

A leapfrog wave of frequency ω travels as a true wave of frequency (2/Δt) sin(ωΔt/2) would. Warping the
source's spectrum one way and the records' the other removes that dispersion exactly.
"""

import numpy as np

from vtiflow._runtime import Array, InputError
from vtiflow.data import Axis, Band

_NARROWEST_BAND = 1.5
"""The least ratio of a band's top to its foot."""


def check_band_top(highest: float, signal: Band, setting: str) -> None:
    """Refuse a ``highest`` frequency, which this ``setting`` gave, that leaves none of the ``signal``."""
    if highest <= _NARROWEST_BAND * signal.low:
        raise InputError(
            f"{setting} leaves no band: the line's signal runs from {signal.low:g} to {signal.high:g} Hz. "
            f"Raise it above {_NARROWEST_BAND * signal.low:.3g}."
        )


def snapshot_interval(highest: float, longest_step: float) -> tuple[float, int]:
    """The seconds between snapshots of waves up to ``highest`` hertz, and the steps that each takes.

    The product of two waves holds up to twice their frequency, and none of that may alias to zero.
    """
    interval = 1 / (2 * highest)
    return interval, int(np.ceil(interval / longest_step))


def stepped_frequency(omega: Array, step: float) -> Array:
    """The angular frequency of the leapfrog wave that travels as a true wave of ``omega`` does."""
    return np.asarray(2 / step * np.arcsin(omega * step / 2))


def true_frequency(stepped: Array, step: float) -> Array:
    """The reverse of ``stepped_frequency``."""
    return np.asarray(2 / step * np.sin(stepped * step / 2))


def _waves(steps: Axis, omega: Array, lag: float) -> Array:
    """``[frequency, step]``: each wave ``lag`` steps after each step's start, with no phase at time zero."""
    elapsed = steps.values - steps.start + lag * steps.step
    return np.asarray(
        np.exp(1j * (np.outer(stepped_frequency(omega, steps.step), elapsed) + omega[:, None] * steps.start))
    )


def injected_signal(steps: Axis, omega: Array, spectrum: Array) -> Array:
    """What to inject halfway through each of the ``steps``, for a source's ``spectrum`` at ``omega``."""
    return np.asarray((spectrum @ _waves(steps, omega, 0.5)).real)


def record_transform(steps: Axis, omega: Array) -> Array:
    """The matrix from what is recorded at the end of each of the ``steps`` to its spectrum at ``omega``."""
    return np.asarray(_waves(steps, omega, 1.0).conj())
