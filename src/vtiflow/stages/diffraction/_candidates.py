"""Places where the separated wavefield focuses under time migration."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter, maximum_filter

from vtiflow.core._axis import Array
from vtiflow.core._line import Line
from vtiflow.core._section import Section
from vtiflow.core._velocities import TimeVelocities
from vtiflow.kirchhoff._defaults import signal_band
from vtiflow.kirchhoff._focusing import focus
from vtiflow.signal._filters import envelope

_SCALES = (0.95, 1.0, 1.05)  # of the migration velocity
_LEAST_CONTRAST = 2.2
_MOST_A_WAVELENGTH = 2.0  # of line
LEAST_SHARE, CLEAR_SHARE = 0.18, 0.36
"""Of the whole image's strength. A focus below the first is roughness on a reflector that carries on through
it. One below the second may be, unless it is plainly a point."""


@dataclass(frozen=True)
class Candidate:
    x: float
    time: float
    vnmo: float
    eta: float


@dataclass(frozen=True)
class Foci:
    candidates: list[Candidate]
    """Clearest first."""
    image: Section
    share: Array
    """On the image's grid: the strength of the nearest focus over that of the image with its reflections."""

    def share_at(self, x: float, time: float) -> float:
        return float(self.share[self.image.x.nearest(x), self.image.vertical.nearest(time)])


def _contrast(strength: Array, cell: tuple[float, float]) -> Array:
    """Strength over its geometric mean within several wavelengths; ``cell`` is one wavelength, in samples."""
    floor = 0.2 * strength.mean() + 1e-30
    background = gaussian_filter(np.log(strength + floor), (5 * cell[0], 2.5 * cell[1]), truncate=2.5)
    return np.asarray(strength / np.exp(background))


def find_candidates(line: Line, wavefield: Line, velocities: TimeVelocities) -> Foci:
    """The peaks of the migrated envelope, over a small range of velocities."""
    images = [focus(wavefield, velocities, scale) for scale in _SCALES]
    image, period = images[_SCALES.index(1.0)], 1 / signal_band(wavefield).peak
    cell = (float(np.median(velocities.vnmo)) * period / image.x.step, period / image.vertical.step)
    # An edge images as two lobes of opposite sign, side by side; a little smoothing joins them.
    strengths = np.array([gaussian_filter(envelope(each.values), (cell[0] / 8, 0)) for each in images])
    strength = strengths.max(axis=0)
    contrast = _contrast(strength, cell)
    window = [2 * round(size / 2) + 1 for size in cell]
    # At the nearest offsets a reflector keeps its strength even if the velocity is wrong.
    whole = maximum_filter(envelope(focus(line, velocities, part=1 / 16).values), window)
    strongest = maximum_filter(strength, window)
    share = strongest / (whole + 1e-3 * strongest + 1e-30)
    peaks = (strength == strongest) & (share > LEAST_SHARE)
    columns, samples = np.nonzero(peaks & (contrast > _LEAST_CONTRAST) & (image.vertical.values > 2 * period))
    order = np.argsort(-contrast[columns, samples], kind="stable")
    best = order[: int(_MOST_A_WAVELENGTH * image.x.size / cell[0]) + 10]
    columns, samples = columns[best], samples[best]
    x, time = image.x.values[columns], image.vertical.values[samples]
    vnmo, eta = velocities.at(x, time)
    vnmo = vnmo * np.array(_SCALES)[strengths[:, columns, samples].argmax(axis=0)]
    return Foci([Candidate(*map(float, row)) for row in zip(x, time, vnmo, eta, strict=True)], image, share)
