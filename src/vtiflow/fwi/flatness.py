"""How flat a model leaves the image gathers, measured with waves.

Rays cannot judge a detailed model: under faults, even the true earth gives Kirchhoff gathers that are less
flat than those of the smooth model that tomography fitted to them.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array, MadeRows
from vtiflow.data import Earth, Line
from vtiflow.migration import RtmSettings, migrate_shots, record_mute, rtm_image, signal_band
from vtiflow.signal import Comparison, compare_groups

_STRETCHES = (0.1, 0.4)
"""The near offsets stretch the wavelet by less than the first of these, and the far ones lie between them."""
_ABOVE_FITTED = 1.4
"""The images reach this multiple of the highest frequency that was fitted, so they hold what no fit saw."""
_SHOT_WAVELENGTHS = 1.0
"""Shots are migrated about this many dominant wavelengths of the water apart. Both models alias alike."""
_WINDOW_WAVELENGTHS = 1.0
"""The standard deviation of the window in which the images are compared."""
_PATCH_WINDOWS = 4
"""Patches of the image that are this many windows wide and tall are independent samples."""
_QUIET = 0.2
"""A window with this share of the mean power counts half."""
_MUTE_PLACES = 50
_NO_MUTE = 100.0
"""In percent. RTM's own mute, which follows the model, then lies beyond both ranges."""


def _offset_range(line: Line, start: Earth, far: bool) -> Line:
    """Some of the shots, under a mute that keeps only their near or their far offsets."""
    band, headers = signal_band(line), line.headers
    places = np.unique(headers.source_x)
    apart = _SHOT_WAVELENGTHS * line.survey.speeds.surface / band.peak
    every = max(round(apart * (len(places) - 1) / np.ptp(places)), 1)
    rows, under = np.flatnonzero(headers.shot % every == 0), start.x[:: start.x.stride(_MUTE_PLACES)]

    def muted(wanted: slice | Array) -> Array:
        offset = headers.offset[rows[wanted]]
        near, wide = (
            record_mute(offset, line.time, under, start, 1 / band.peak, each) for each in _STRETCHES
        )
        return np.asarray(line.traces[rows[wanted]] * (wide - near if far else near))

    return replace(line, traces=MadeRows((len(rows), line.time.size), muted), headers=headers[rows])


class Patches(NamedTuple):
    """The correlation in each patch of the image, and how much the patch counts, as ``[across, down]``."""

    correlation: Array
    weight: Array


def near_against_far(line: Line, earth: Earth, start: Earth, sea_floor: Array, highest: float) -> Patches:
    """The correlation of the RTM images that ``earth`` makes of the near and of the far offsets.

    Parameters
    ----------
    line : cleaned traces.
    start : the model that sets the mutes and the windows, so that those are the same for every ``earth``.
    sea_floor : its depth at each column, in metres.
    highest : the top of the last band that was fitted, in hertz.
    """
    band = signal_band(line)
    settings = RtmSettings(
        rtm_max_frequency_hz=min(_ABOVE_FITTED * highest, band.high), max_stretch_percent=_NO_MUTE
    )
    ranges = (_offset_range(line, start, is_far) for is_far in (False, True))
    images = (rtm_image(migrate_shots(each, earth, settings, is_reported=False), earth) for each in ranges)
    near, far = (image.values[:].astype(float) for image in images)
    length = _WINDOW_WAVELENGTHS * start.extremes.mean / min(band.peak, highest)

    def mean(values: Array) -> Array:
        return np.asarray(gaussian_filter(values, (length / start.x.step, length / 2 / start.z.step)))

    loudness = np.sqrt(mean(near**2) * mean(far**2)) + 1e-300
    fold = np.bincount(start.x.nearest(line.headers.midpoint), minlength=start.x.size).astype(float)
    judged = (start.z.values > sea_floor[:, None]) & (start.vertical_time(start.x.values) < line.time.end)
    weights = judged / start.vp0 * gaussian_filter(fold, length / start.x.step)[:, None] ** 2
    # A quiet window holds only the swings of the migration, so it counts less. A bright one counts no more.
    weights *= loudness / (loudness + _QUIET * np.average(loudness, weights=weights))
    across, down = (
        (np.arange(axis.size) * axis.step // (_PATCH_WINDOWS * size)).astype(int)
        for axis, size in ((start.x, length), (start.z, length / 2))
    )
    patch = (across[:, None] * (down[-1] + 1) + down).ravel()
    total, weight = (
        np.bincount(patch, each.ravel()) for each in (weights * mean(near * far) / loudness, weights)
    )
    return Patches(*(each.reshape(-1, down[-1] + 1) for each in (total / (weight + 1e-300), weight)))


def compare_flatness(before: Patches, after: Patches) -> Comparison:
    """Test the mean gain. It may differ from one depth to the next, and that is no part of its error."""
    weight, gain = before.weight + after.weight, after.correlation - before.correlation
    by_depth = (weight * gain).sum(0) / (weight.sum(0) + 1e-300)
    levelled, kept = after.correlation - by_depth + np.average(gain, weights=weight), weight > 0
    return compare_groups(np.flatnonzero(kept), weight[kept], before.correlation[kept], levelled[kept])
