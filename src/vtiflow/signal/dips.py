"""A dip filter that is designed from two independent images of the same earth."""

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from vtiflow._runtime import Array

_DIPS = 60
"""The number of directions, over half a turn, in which signal and noise are compared."""
_CHANCE = 1.5
"""In one direction of one window, noise alone may exceed its expected power by this factor."""
_FLOOR = 0.15
"""What does not repeat is turned down to this share of itself, so that it still looks like noise."""


def repeating_dips(image: Array, noise: Array, window: tuple[int, int], aspect: float) -> Array:
    """Keep the dips of ``image[x, z]`` at which it is stronger than its ``noise``, window by window.

    The image is the mean of two halves of the data, and ``noise`` is half their difference, which has the
    power of the image's own noise. The gain rises with each direction's share of signal, as a Wiener filter's
    does, but a dip with as much signal as noise is untouched. Where no dip repeats, all are turned down
    alike, so that noise fades and is not smoothed into reflectors.

    ``window`` holds two even numbers of samples, and ``aspect`` is the step of z over that of x.
    """
    wide, tall = window
    shape = (fft.next_fast_len(3 * wide // 2), fft.next_fast_len(3 * tall // 2, real=True))
    angle = np.arctan2(fft.rfftfreq(shape[1]), aspect * fft.fftfreq(shape[0])[:, None])
    direction = (np.rint(angle / np.pi * _DIPS).astype(int) % _DIPS).ravel()
    taper = np.outer(*(np.sin(np.pi * (np.arange(size) + 0.5) / size) for size in window)).astype(np.float32)
    margins = [
        (size // 2, size // 2 + -length % (size // 2))
        for size, length in zip(window, image.shape, strict=True)
    ]
    both = np.pad(np.array([image, noise], np.float32), [(0, 0), *margins])
    kept = np.zeros_like(both[0])
    for left in range(0, len(kept) - wide + 1, wide // 2):
        for top in range(0, kept.shape[1] - tall + 1, tall // 2):
            part = np.s_[left : left + wide, top : top + tall]
            spectra = fft.rfft2(both[:, *part] * taper, shape)
            power = np.array([np.bincount(direction, np.abs(each.ravel()) ** 2, _DIPS) for each in spectra])
            total, unlike = (
                gaussian_filter1d(each, width, mode="wrap")
                for each, width in zip(power, (0.7, 1.5), strict=True)
            )
            gain = np.clip((1 - _CHANCE * unlike / (total + 1e-300)) / (1 - _CHANCE / 2), _FLOOR, 1)
            filtered = fft.irfft2(spectra[0] * gain[direction].reshape(angle.shape), shape)
            kept[part] += filtered[:wide, :tall] * taper
    return kept[wide // 2 :, tall // 2 :][: len(image), : image.shape[1]]
