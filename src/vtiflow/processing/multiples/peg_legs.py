"""Reverberations of shallow water, predicted from its depth.

SRME needs the sea floor's reflection at short offsets, which a streamer in shallow water never records. Here
a wave's trip to the sea floor and back is modelled instead, as Z = exp(−2i·h·kz) in water of depth h. With a
reflection coefficient R, each reflection rings at the source and at the receiver, and

    primaries = (1 + R·Zs)(1 + R·Zr) · data − R·Z · sea floor

The first term is the three-point filter of Backus (1959), with each wave at its own angle. The second is
there because the sea floor's own reflection rings only once (Lokshtanov, 1999).
"""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, PathLike, in_threads, record, remark
from vtiflow.data import Band, Line
from vtiflow.migration import signal_band
from vtiflow.processing.multiples.adaptive_subtraction import inverse_level
from vtiflow.processing.passes import MIN_SPREAD, has_whole_shots, record_runs, sample_records, trace_spacing
from vtiflow.signal import interpolate, padded_size, ramp

_SHALLOW = 1.5
"""In nearest offsets. In deeper water SRME can rebuild the sea floor's reflection at zero offset."""
_COEFFICIENTS = np.arange(0, 0.61, 0.02)
_DEPTH_ERRORS = np.linspace(-1, 1, 9) / 12
"""In wavelengths: how far out the water depth may be."""
_STEEPEST = (0.75, 0.9)
"""Sines of the angle in water, between which the prediction fades out. Beyond, R is far from constant."""
_FLOOR_PERIODS = 1.4
"""The sea floor's reflection has ended this long after its peak."""
_LEAST_GAIN = 0.025
"""The share of the trial records' energy that must go. Beds that happen to repeat seldom give so much."""
_TRIAL_RECORDS = 6
_LEVEL_WINDOWS = 6
"""Loudness is measured over this many times the usual two periods."""


def remove_peg_legs(line: Line, band: Band, path: PathLike) -> Line | None:
    """The ``line`` without its water-layer reverberations, written to ``path``.

    None unless the water's depth is known and shallow, and a trial finds them. ``band`` is the signal's.
    """
    depth, kept = line.survey.water_depth, np.ones(len(line), bool)
    nearest = np.quantile(np.abs(line.headers.offset), 0.002)
    if depth is None or np.median(depth) > _SHALLOW * nearest or not has_whole_shots(line):
        return None
    trial, wavelength = sample_records(line, kept, _TRIAL_RECORDS), line.survey.speeds.surface / band.peak
    left = np.array([_energy_left(line, trial, band, error * wavelength) for error in _DEPTH_ERRORS])
    error, coefficient = np.unravel_index(left.argmin(), left.shape)
    record(peg_leg_trial_energy_percent=round(100 * (1 - left.min()), 1))
    if left.min() > 1 - _LEAST_GAIN:
        return None
    strength, deeper = _COEFFICIENTS[coefficient], _DEPTH_ERRORS[error] * wavelength

    def cleaned(rows: Array) -> tuple[Array, Array]:
        traces, once, twice = _echoes(line, rows, deeper)
        return rows, traces + strength * once + strength**2 * twice

    remark("The water is shallow, so its reverberations were predicted from its depth and subtracted.")
    record(peg_legs_removed=True, sea_floor_reflection_coefficient=round(float(strength), 2))
    return line.write(path, in_threads(cleaned, (rows for run in record_runs(line, kept) for rows in run)))


def _energy_left(line: Line, records: list[Array], band: Band, deeper: float) -> Array:
    """For each trial coefficient, the share of the records' energy that is left at the nearer offsets."""
    products = np.zeros((3, 3))
    for rows in records:
        terms = _echoes(line, rows, deeper)
        is_near = np.abs(line.headers.offset[rows, None]) < line.survey.speeds.surface * line.time.values / 2
        # Loudness is only half evened out, and over a long window, or the noise between reflections would
        # pull the coefficient towards zero.
        level = inverse_level(terms[0], line.time, Band(band.low, band.peak / _LEVEL_WINDOWS, band.high))
        terms = (terms * np.sqrt(level * line.time.values) * is_near).reshape(3, -1)
        products += terms @ terms.T
    powers = _COEFFICIENTS[:, None] ** np.arange(3)
    return np.asarray(np.sum(powers @ products * powers, axis=1) / (products[0, 0] + 1e-300))


def _echoes(line: Line, rows: Array, deeper: float) -> Array:
    """``[3, trace, sample]``: a record, (Zs + Zr) times it, and Zs·Zr times it, in water so much deeper."""
    traces = line.traces[rows]
    terms = np.stack([traces, 0 * traces, 0 * traces])
    for side, predicted in _sides(line, rows, traces, deeper):
        terms[1:, side] = predicted * (traces[side] != 0)
    return terms


def _sides(line: Line, rows: Array, traces: Array, deeper: float) -> Iterator[tuple[Array, Array]]:
    """The waves are taken to leave the source at the angle at which they reach the receivers."""
    headers, survey, size = line.headers[rows], line.survey, padded_size(line.time.size)
    assert survey.water_depth is not None
    turn = 2 * np.pi * fft.rfftfreq(size, line.time.step) / survey.speeds.surface
    # With this gain, the waves of a point source spread as those of a line source do.
    gain = np.sqrt(np.maximum(line.time.values, line.time.step))
    for side in (headers.offset < 0, headers.offset >= 0):
        if side.sum() < MIN_SPREAD:
            continue
        distance = np.abs(headers.offset[side])
        at_source, at_receiver = (
            np.interp(x[side], survey.x.values, survey.water_depth)[:, None]
            for x in (headers.source_x, headers.receiver_x)
        )
        spacing, depth = trace_spacing(distance), (at_source + at_receiver) / 2
        spread = _whole_spread(line, traces[side] * gain, distance, spacing, depth)
        # The cosine transform mirrors the spread about the source.
        waves, count = fft.dct(fft.rfft(spread, size), axis=1), spread.shape[1]
        sine = np.minimum(np.pi * np.arange(count)[:, None] / (count * spacing) / np.maximum(turn, 1e-9), 1)
        # The angle's effect is that at the mean depth; each end's own depth then gives its vertical time.
        oblique = np.exp(2j * turn * (depth.mean() + deeper) * (1 - np.sqrt(1 - sine**2)))
        trip = oblique * ramp(sine, _STEEPEST[1], _STEEPEST[0])
        echoes = fft.idct([(waves[0] - waves[1] / 2) * trip, waves[0] * trip**2], axis=1)
        once, twice = echoes[:, (distance / spacing).astype(int)]
        down, up = (np.exp(-2j * turn * (each + deeper)) for each in (at_source, at_receiver))
        yield side, fft.irfft([once * (down + up), twice * down * up], size)[..., : line.time.size] / gain


def _whole_spread(line: Line, traces: Array, distance: Array, spacing: float, depth: Array) -> Array:
    """The ``traces`` at every ``spacing`` from the source out, and their sea-floor reflection alone.

    A missing trace is its neighbour, moved at the speed of water. ``depth`` is the water's, for each trace.
    """
    water, t, period = line.survey.speeds.surface, line.time.values, 1 / signal_band(line).peak
    cell = (distance / spacing).astype(int)
    wanted = np.arange(fft.next_fast_len(int(cell.max()) + 2 * MIN_SPREAD))
    nearest, place = np.abs(wanted[:, None] - cell).argmin(1), (wanted[:, None] + 0.5) * spacing
    had, gap = distance[nearest, None], wanted < cell.min()
    floor, due = (np.hypot(2 * depth[nearest], offset) / water for offset in (had, place))
    rest = traces[nearest] * ramp(wanted, cell.max() + MIN_SPREAD, cell.max())[:, None]
    own = rest * ramp(t, floor + _FLOOR_PERIODS * period, floor + _FLOOR_PERIODS * period / 2)
    rest -= own
    rest[gap] = interpolate(rest[gap], line.time, np.sqrt(t**2 + (had**2 - place**2)[gap] / water**2))
    # The sea floor's reflection is shifted whole, since moveout would stretch it.
    own[gap] = interpolate(own[gap], line.time, t + (floor - due)[gap])
    # Steep waves are loud, and would alias.
    kept = ramp(place / (water * np.maximum(t, line.time.step)), _STEEPEST[1], _STEEPEST[0])
    return np.array([(own + rest) * kept, own * kept], np.float32)
