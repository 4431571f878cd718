"""Migration velocities for a stack, from the focusing of its diffractions, after Fomel et al. (2007)."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter, uniform_filter

from vtiflow._runtime import Array, doubt, record, remark, spooled, tiles
from vtiflow.data import Axis, Line, Section, TimeVelocities, VelocityPicks
from vtiflow.migration import signal_band
from vtiflow.migration.kirchhoff import FOCUS_TILE, focus, smoothing_length
from vtiflow.signal import TILE, balance, destroy_plane_waves, envelope, peak_position

USUAL = (1600.0, 350.0)
"""The a, in m/s, and the b, in m/s², of the function V = a + b·t that is assumed where nothing focuses."""
_SCALES = np.geomspace(0.72, 1.9, 21)
"""The multiples of that function at which the diffractions are migrated."""
_LEAST_CONTRAST = 3.6
"""A focus must be this many times stronger than its surroundings, which noise alone seldom is."""
_FEWEST_FOCI = 2
"""With fewer foci than this, the assumed function is used."""
_METRES_A_SECOND = 7000.0
"""The metres along the line over which velocity is expected to change as much as in one second of time."""
_LEAST_SHARPNESS = 0.4
"""At the median trial velocity, a focus must have lost this share of its best contrast."""
_FOCUS_SCATTER = 0.06
"""The misfit in ln V beyond which a focus is weighted down as an outlier."""


def _field(x: Axis, time: Axis, vnmo: Array) -> TimeVelocities:
    shaped = np.broadcast_to(vnmo, (x.size, time.size)).copy()
    return TimeVelocities(x, time, shaped, np.zeros_like(shaped), VelocityPicks(*np.zeros((5, 0))))


def _foci(wavefield: Line, usual: TimeVelocities) -> Array:
    """Position, time, ln(V/usual V) and weight of each point that one velocity focuses better than others."""
    images, period = [focus(wavefield, usual, scale) for scale in _SCALES], 1 / signal_band(wavefield).peak
    return np.hstack(
        [
            _tile_foci([image.columns(run) for image in images], keep, usual, period)
            for run, keep in tiles(images[0].x.size, *FOCUS_TILE)
        ]
    )


def _tile_foci(images: list[Section], keep: slice, usual: TimeVelocities, period: float) -> Array:
    x, time = images[0].x, images[0].vertical
    size = np.array([np.median(usual.vnmo) * period / x.step, period / time.step])
    contrast = np.array([envelope(image.values) for image in images])
    for strength in contrast:
        around = uniform_filter(strength, np.rint(size * [12, 5]).astype(int))
        strength /= around + 0.2 * strength.mean() + 1e-30
    best = contrast.max(axis=0)
    window = 2 * np.rint(1.5 * size).astype(int) + 1
    columns, samples = np.nonzero((best == maximum_filter(best, window)) & (best > _LEAST_CONTRAST))
    panels = contrast[:, columns, samples].T
    place = peak_position(panels) if len(panels) else np.zeros(0)
    # A remnant of a reflector is as strong at any velocity.
    sharpness = 1 - np.median(panels, axis=1) / panels.max(axis=1)
    kept = (
        (place > 0)
        & (place < len(_SCALES) - 1)
        & (sharpness > _LEAST_SHARPNESS)
        & (time.values[samples] > 3 * period)
    )
    weight = sharpness * (1 - (0.9 * _LEAST_CONTRAST / panels.max(axis=1)) ** 2)
    change = np.interp(place, range(len(_SCALES)), np.log(_SCALES))
    kept &= (columns >= keep.start) & (columns < keep.stop)
    return np.array([x.values[columns], time.values[samples], change, weight])[:, kept]


def _smoothed(foci: Array, x: Array, time: Array) -> tuple[Array, Array]:
    """A smooth field through the foci that agree, and each one's final weight."""
    at_x, at_time, value, quality = foci
    reach = 0.25 * time[-1]

    def closeness(places: Array, times: Array) -> Array:
        apart = ((places[..., None] - at_x) / (reach * _METRES_A_SECOND)) ** 2 + (
            (times[..., None] - at_time) / reach
        ) ** 2
        return np.asarray((1 + apart) ** -3)

    between, order = closeness(at_x, at_time), np.argsort(value)
    running = np.cumsum((between * quality)[:, order], axis=1)
    fitted = value[order][(running >= running[:, -1:] / 2).argmax(axis=1)]  # local weighted medians
    for _ in range(4):
        weight = quality / (1 + ((value - fitted) / _FOCUS_SCATTER) ** 2) ** 2
        fitted = between @ (weight * value) / (between @ weight)
    columns = (closeness(np.array(place), time) for place in x)
    return np.array([near @ (weight * value) / (near @ weight) for near in columns]), weight


def focusing_velocities(line: Line) -> TimeVelocities:
    """Separate a stack's diffractions, migrate them over a range of velocities, and pick where they focus."""
    time, peak = line.time, signal_band(line).peak
    x = Axis.spanning(line.survey.x.start, line.survey.x.end, 20 * line.survey.x.step)
    usual, period = _field(x, time, USUAL[0] + USUAL[1] * time.values), 1 / (peak * time.step)
    length = smoothing_length(time.values, usual.vnmo[0], peak)
    pieces = (
        destroy_plane_waves(
            balance(line.traces[run], 20 * period), line.headers.midpoint[run], length, period
        )[keep]
        for run, keep in tiles(len(line), *TILE)
    )
    foci = _foci(replace(line, traces=spooled(pieces)), usual)
    record(diffraction_foci=len(foci[0]))
    if len(foci[0]) < _FEWEST_FOCI:
        doubt(
            "A stack has no moveout, and too few diffractions focus to give velocities. It was migrated"
            f" with {USUAL[0]:.0f} m/s plus {USUAL[1]:.0f} m/s a second; give better ones with --velocities."
        )
        return usual
    field, weight = _smoothed(foci, x.values, time.values)
    remark(f"A stack has no moveout, so its velocities come from the focusing of {len(weight)} diffractions.")
    # The picks are read off the smooth field, so that giving them back as a file repeats the result.
    places, times = np.meshgrid(x.values[::2], time.values[:: max(time.size // 12, 1)][1:], indexing="ij")
    found = _field(x, time, usual.vnmo * np.exp(field))
    unknown, vnmo = np.full(places.size, np.nan), found.at(places, times)[0].ravel()
    return replace(
        found, picks=VelocityPicks(places.ravel(), times.ravel(), vnmo, unknown, np.ones(len(vnmo)))
    )
