"""The RTM image against the Kirchhoff image of the same traces and the same earth."""

import numpy as np
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from vtiflow._runtime import Array, Rows, between, doubt, record, remark
from vtiflow.data import Section
from vtiflow.quality.agreement import WINDOW_PERIODS
from vtiflow.quality.evidence import Evidence
from vtiflow.signal import interpolate

ALIKE = 0.5
"""Two images that correlate this well in a window show the same reflectors at the same depth."""
LEAST_ALIKE = 2 / 3
"""Of the windows that are vouched for. Under sharp contrasts, waves rightly differ from rays in the rest."""
_SAMPLES_A_PERIOD = 8
_COLUMNS = 400


def judge_rtm(rtm: Section[Rows], kirchhoff: Section[Rows], evidence: Evidence, confidence: Array) -> None:
    """Doubt an ``rtm`` image that differs from the ``kirchhoff`` one where that has a ``confidence``.

    The two share their traces and their earth, and so their errors of depth. What RTM can add is its own
    faults: dispersion, backscatter, waves that grow, and an earth changed to keep them from growing.
    """
    found = evidence.agreement
    taken = slice(None, None, found.x.stride(_COLUMNS))
    if not (trusted := ((confidence >= 0.5) & evidence.judged)[taken]).any():
        return
    places = (np.arange(found.time.size * _SAMPLES_A_PERIOD) + 0.5) / _SAMPLES_A_PERIOD - 0.5
    x, depth = found.x[taken].values, between(found.depth[taken], places, 1)
    traces = [
        interpolate(
            np.nan_to_num(image.values[image.x.nearest(x)], posinf=0, neginf=0), image.vertical, depth
        )
        for image in (rtm, kirchhoff)
    ]
    share = float((_likeness(*traces)[trusted] >= ALIKE).mean())
    record(rtm_agreement_percent=round(100 * share, 1))
    if share >= LEAST_ALIKE:
        remark(f"The RTM image matches the Kirchhoff image in {share:.0%} of what is vouched for.")
        return
    doubt(
        f"Do not rely on psdm_rtm.sgy: it matches the Kirchhoff image in only {share:.0%} of what is vouched "
        "for. Interpret psdm_vti.sgy. If the RTM image is blurred or ringing, change "
        "migration.rtm_max_frequency_hz."
    )


def _likeness(first: Array, second: Array) -> Array:
    """The correlation in each window, once both have an even level and only the band that they share."""

    def mean(values: Array) -> Array:
        return np.asarray(gaussian_filter(values, (1, WINDOW_PERIODS * _SAMPLES_A_PERIOD)))

    size, pair = first.shape[1], np.array([first, second], float)
    pair /= np.sqrt([(power := mean(each**2)) + 1e-6 * np.median(power) + 1e-60 for each in pair])
    spectra = np.fft.rfft(pair, 2 * size)
    levels = np.sqrt(gaussian_filter1d(np.mean(np.abs(spectra) ** 2, axis=1), size / 50)) + 1e-30
    first, second = np.fft.irfft(spectra * (levels.min(0) / levels)[:, None])[..., :size]
    likeness = mean(first * second) / np.sqrt(mean(first**2) * mean(second**2) + 1e-60)
    return np.asarray(likeness[:, _SAMPLES_A_PERIOD // 2 :: _SAMPLES_A_PERIOD])
