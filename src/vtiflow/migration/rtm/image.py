"""The image of a group of shots, and the sum of the groups."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import correlate1d, gaussian_filter

from vtiflow._runtime import Array, InputError, Rows, groups, in_threads, record, row_blocks, warn
from vtiflow.data import Axis, Band, Earth, Line, Section, joined, pieces
from vtiflow.migration.defaults import default_aperture, signal_band
from vtiflow.migration.rtm.grid import Grid, weathering_delay
from vtiflow.migration.rtm.shot import Record, image_shot
from vtiflow.migration.settings import RtmSettings
from vtiflow.migration.stretch_mute import record_mute
from vtiflow.migration.surface import on_surface
from vtiflow.signal import interpolate
from vtiflow.waves import RIM, Medium, check_band_top, fade_in

_SECOND_DERIVATIVE = np.array([-9, 128, -1008, 8064, -14350, 8064, -1008, 128, -9]) / 5040
_SMOOTH = 5.0
"""In cells. Velocity and illumination are smoothed this much before they scale the image, to print
nothing."""
_DIMMEST = 1e-2
"""Illumination is made up for only down to this share of the mean at the same depth. Dimmer places are
noise."""
_MUTE_PLACES = 20
"""A shot's mute is the mean of those at this many of its midpoints, which makes it smooth."""
_MOST_CELLS = 8_000_000
"""A shot on a larger grid takes hours and gigabytes, and more likely comes from a mistaken velocity."""
_NOTABLE_ETA = -0.01
"""Rock with a lower ε − δ is reported, since the propagator takes it as elliptical."""


@dataclass(frozen=True)
class ShotSums:
    """Some shots' images and their sources' energy, summed on the earth's grid from a ``column`` on."""

    column: int
    image: Rows
    energy: Rows


def _band(line: Line, settings: RtmSettings) -> Band:
    band = signal_band(line)
    highest = min(settings.rtm_max_frequency_hz or band.high, 0.5 / line.time.step)
    check_band_top(highest, band, "migration.rtm_max_frequency_hz")
    return replace(band, peak=min(band.peak, highest / 2), high=highest)


def _record(
    line: Line, rows: Array, earth: Earth[Rows], stretch: float, delay_at: Callable[[Array], Array]
) -> Record:
    """A shot under the stretch mute. Past the critical angle a reflection's phase turns."""
    headers, surface_at = line.headers[rows], line.survey.surface_at
    source, receivers = headers.source_x.mean(keepdims=True), headers.receiver_x
    first, last = earth.x.nearest(np.array([headers.midpoint.min(), headers.midpoint.max()]))
    under = earth.x[first : last + 1 : earth.x[first : last + 1].stride(_MUTE_PLACES)]
    mute = record_mute(headers.offset, line.time, under, earth, 1 / signal_band(line).peak, stretch)
    ends = (source, surface_at(source)), (receivers, surface_at(receivers))
    return Record(*ends, line.traces[rows] * mute, line.time, delay_at(source) + delay_at(receivers))


def _without_haze(correlation: Array, medium: Medium) -> Array:
    """−V²∇²/4 of a shot's correlation, which weights a reflection at the angle θ by ω² cos²θ.

    Two waves that travel the same way have θ = 90°. They reflect from nothing, and would paint their path.
    """
    down, along = (correlate1d(correlation, _SECOND_DERIVATIVE, axis) for axis in (0, 1))
    return np.asarray(-(4 * down + along) / (4 * medium.x.step**2))


def _on_earth(values: Array, x: Axis, z: Axis, earth: Earth[Rows], part: slice) -> Array:
    """From ``[z, x]`` to some columns of the earth, as ``[x, z]``."""
    return interpolate(interpolate(values, x, earth.x[part].values).T, z, earth.z.values)


def _report(earth: Earth[Rows], grid: Grid, band: Band, aperture: float, shots: int) -> None:
    record(rtm_max_frequency_hz=band.high, rtm_cell_m=round(grid.cell, 2), rtm_shots=shots)
    record(rtm_aperture_m=round(aperture, 1))
    odd = sum(
        np.sum(earth.epsilon[rows] - earth.delta[rows] < _NOTABLE_ETA) for rows in row_blocks(earth.vp0)
    )
    if odd:
        warn(
            f"ε is less than δ in {odd / (earth.x.size * earth.z.size):.1%} of the model, where acoustic "
            "waves would grow without limit. RTM raised ε to δ there, which keeps Vp0 and Vnmo."
        )


def migrate_shots(
    line: Line,
    earth: Earth[Rows],
    settings: RtmSettings,
    group: int = 0,
    of_groups: int = 1,
    progress: Callable[[int, int], None] = lambda done, total: None,
    is_reported: bool = True,
) -> list[ShotSums]:
    """Reverse-time migration (Baysal et al., 1983) of one group of consecutive shots.

    The list is empty if no shot of the group reaches the earth. ``rtm_image`` makes the image from all
    groups.

    Parameters
    ----------
    line : cleaned traces with no moveout applied.
    settings : the aperture, the mute and the highest frequency. What they leave open is taken from the line.
    group, of_groups : this group's number, counted from zero, and the number of groups.
    progress : is told after each shot how many of the group are done, and how many the whole line has.
    is_reported : whether the first group records the grid and warns of the model. A trial image does not.
    """
    band, headers, shots = _band(line, settings), line.headers, groups(line.headers.shot)
    if max(map(len, shots)) < 2:
        raise InputError(
            "RTM needs shot records, but each source position here has a single trace, as in a stack. "
            "Use Kirchhoff migration."
        )
    grid, aperture = (
        Grid.of(earth, line.survey, band.high),
        settings.aperture_m or default_aperture(line, earth.z.end),
    )
    if group == 0 and is_reported:
        _report(earth, grid, band, aperture, len(shots))

    def window(rows: Array) -> range:
        ends = np.r_[headers.source_x[rows], headers.receiver_x[rows]]
        reach = np.clip(headers.midpoint[rows, None] + [-aperture, aperture], earth.x.start, earth.x.end)
        return grid.columns(min(ends.min(), reach.min()), max(ends.max(), reach.max()))

    own = shots[group * len(shots) // of_groups : (group + 1) * len(shots) // of_groups]
    if not own:
        return []
    windows = [window(rows) for rows in own]
    if (cells := max(map(len, windows)) * grid.z.size) > _MOST_CELLS:
        raise InputError(
            f"RTM to {band.high:g} Hz needs cells of {grid.cell:.3g} m in the model's slowest rock, and so "
            f"{cells:,} of them for a shot. Lower migration.rtm_max_frequency_hz or migration.aperture_m."
        )
    columns = range(min(each.start for each in windows), max(each.stop for each in windows))
    medium, line = grid.medium(earth, line.survey, columns), on_surface(line, earth)
    delay_at = weathering_delay(earth, line.survey)
    parts = [slice(each.start - columns.start, each.stop - columns.start) for each in windows]

    def one(number: int) -> tuple[Array, Array]:
        near = medium.columns(parts[number])
        shot = _record(line, own[number], earth, settings.max_stretch(line.survey), delay_at)
        correlation, energy = image_shot(shot, near, band)
        inside = np.arange(near.x.size)
        taper = fade_in(np.minimum(inside, inside[::-1]) / (RIM / 2) - 1)
        return _without_haze(correlation, near) * taper, energy * taper

    image, energy = (np.zeros((rows * grid.z.size, len(columns)), np.float32) for rows in (2, 1))
    for number, (shot, light) in enumerate(in_threads(one, range(len(own)))):
        image[:, parts[number]] += shot
        energy[:, parts[number]] += light
        progress(number + 1, len(shots))
    part = slice(*np.searchsorted(earth.x.values, [medium.x.start, medium.x.end]))
    if part.start == part.stop:
        return []
    # Within half a wavelength of a source or a receiver, the correlation is of their near fields.
    squared = gaussian_filter(medium.c33, _SMOOTH)
    below = grid.z.values[:, None] - line.survey.surface_at(medium.x.values)
    image *= np.repeat(squared * fade_in(2 * band.peak * below / np.sqrt(squared)), 2, axis=0)
    fine = Axis(grid.z.start, grid.cell / 2, len(image))
    energy = _on_earth(gaussian_filter(energy, _SMOOTH), medium.x, grid.z, earth, part)
    return [ShotSums(int(part.start), _on_earth(image, medium.x, fine, earth, part), energy)]


def rtm_image(sums: Sequence[ShotSums], earth: Earth[Rows]) -> Section[Rows]:
    """Add the groups of shots, and divide by the amplitude with which their sources lit each place.

    The traces were gained, so only the source's leg is left to make up for. The image is zero-phase, with the
    polarity of the Kirchhoff image, and its amplitudes are relative.
    """
    usual = sum(each.energy[rows].sum(0) for each in sums for rows in row_blocks(each.energy)) / earth.x.size

    def stretches() -> Iterable[Section[Rows]]:
        for part in pieces(earth.x, 4 * earth.z.size):
            image, energy = np.zeros((2, earth.x[part].size, earth.z.size), np.float32)
            for each in sums:
                first, stop = max(part.start, each.column), min(part.stop, each.column + each.image.shape[0])
                if first < stop:
                    own = slice(first - each.column, stop - each.column)
                    image[first - part.start : stop - part.start] += each.image[own]
                    energy[first - part.start : stop - part.start] += each.energy[own]
            light = np.sqrt(np.maximum(energy + _DIMMEST * usual, np.finfo(np.float32).tiny))
            yield Section((image / light).astype(np.float32), earth.x[part], earth.z, "depth")

    return joined(stretches())
