"""The one Kirchhoff engine: time or depth, reflections or diffractions.

Each offset bin is migrated on its own, by the 2D form of the integral of Schneider (1978),

    I(x, τ) = Σ Δm·√(T″/2π)·taper·[√(−iω) d](T_source + T_receiver),

where T″ is the summation curve's curvature along midpoint. By stationary phase a flat reflection keeps its
wavelet, its phase and its amplitude, whatever the offset, the fold and the trace spacing.

The sum is made at even steps of each column's vertical time τ below the surface. There the image has no more
bandwidth than the data, so few samples will do. The depths or times asked for are interpolated from them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import fft

from vtiflow._runtime import Array, in_threads
from vtiflow._runtime.lanes import LANES, aligned_zeros
from vtiflow.data import Axis, Domain, Gathers, Line
from vtiflow.migration.defaults import signal_band
from vtiflow.migration.kirchhoff.bins import OffsetBin, offset_bins
from vtiflow.migration.kirchhoff.sum import spread
from vtiflow.signal import BAND_TAPER_END, interpolate, padded_size, ramp

TABLE_BYTES = 200e6
"""The image is made in blocks of columns whose tables fit in this."""
_TRACE_SAMPLES_A_PERIOD = 20
"""Traces are resampled this finely at the top of the band. The nearest sample is then within 9° of phase."""
_IMAGE_SAMPLES_A_PERIOD = 3.2
"""The image is summed this finely at the top of the band, which the sinc interpolator can just restore."""
_NODE_WAVELENGTHS = 1.25
"""The spacing of the tables' sources. T² is smooth enough for a cubic to fill in over this distance."""
_NODE_WAVELENGTHS_IN_HILLS = 0.7
"""The same on a floating datum, whose shortest undulations the cubic must follow too."""
_LAG = 3
"""The step, in fine samples, by which the taps of each anti-alias filter lie further apart than the last."""
_MOST_COPIES = 8
"""The most low-passed copies of a trace. The last one already cuts at about the dominant frequency."""
_ALIAS_MARGIN = 0.6
"""A copy's null lies near the frequency that aliases. Filtering harder than this would dim steep dips."""
_GROUPS_A_BATCH = 16
"""Traces are read and filtered this many groups at a time, which bounds the memory of each thread."""
_NONE = np.empty((0, 0, 0), np.float32)

Tables = Callable[[float, slice], tuple[Array, ...]]
"""From a source and some columns to T² and, if they were asked for, ray angles, as ``[column, τ]``."""


class MigrationMedium(Protocol):
    """What the engine needs to know of the earth."""

    @property
    def vertical(self) -> Axis:
        """The image's axis."""

    @property
    def domain(self) -> Domain: ...

    @property
    def surface_velocity(self) -> float:
        """The lowest velocity at the surface anywhere on the line, in m/s."""

    @property
    def latest(self) -> float:
        """The greatest vertical time anywhere in the image."""

    def vertical_time(self, x: Array) -> Array:
        """The τ of the image's samples, as ``[x, sample]`` or the same for every x."""

    def depth(self, x: Array, time: Axis) -> Array:
        """Depth below the surface, or a fair guess at it, as ``[x, τ]``."""

    def tables(self, sources: Axis, x: Array, time: Axis, reach: float, angles: bool) -> Tables:
        """Prepare the traveltimes from each of ``sources`` to the columns within ``reach`` metres of it."""


@dataclass(frozen=True)
class _Filter:
    """The half derivative, and resampling to an interval fine enough to need no interpolation.

    Frequencies too high for the image's samples are removed, since they would alias.
    """

    response: Array
    padded: int
    fine: int
    kept: int
    interval: float

    @classmethod
    def of(cls, line: Line) -> "_Filter":
        time, padded = line.time, padded_size(line.time.size)
        periods = padded * time.step * signal_band(line).high
        fine = fft.next_fast_len(int(periods * _TRACE_SAMPLES_A_PERIOD), real=True)
        interval = padded * time.step / fine
        frequency = fft.rfftfreq(padded, time.step)
        held = ramp(frequency / signal_band(line).high, _IMAGE_SAMPLES_A_PERIOD / 2, BAND_TAPER_END)
        response = np.sqrt(-1j * frequency) * held * fine / padded
        return cls(response.astype(np.complex64), padded, fine, int(time.end / interval) + 2, interval)

    def __call__(self, traces: Array, scale: Array) -> Array:
        spectrum = fft.rfft(traces * scale[:, None].astype(np.float32), self.padded)
        spectrum *= self.response
        fine = np.ascontiguousarray(fft.irfft(spectrum, self.fine)[:, : self.kept], np.float32)
        fine[:, -1] = 0
        return fine


class _Plan:
    """The samplings and limits of one migration. None depends on which columns are imaged."""

    def __init__(
        self, line: Line, medium: MigrationMedium, longest: float, aperture: float, max_angle: float
    ) -> None:
        self.line, self.medium, self.aperture, self.filter = line, medium, aperture, _Filter.of(line)
        band, bin_size, headers = signal_band(line), line.survey.x.step, line.headers
        self.slowest = medium.surface_velocity
        wavelengths = _NODE_WAVELENGTHS if line.survey.ground is None else _NODE_WAVELENGTHS_IN_HILLS
        self.spacing = bin_size * max(round(wavelengths * self.slowest / band.peak / bin_size), 1)
        self.tangent = float(np.tan(np.radians(min(max_angle, 89.9))))
        self.reach = aperture + min(float(np.abs(headers.offset).max()), longest) / 2 + 3 * self.spacing
        self.first = min(headers.source_x.min(), headers.receiver_x.min())
        self.last = max(headers.source_x.max(), headers.receiver_x.max())
        step = 1 / (_IMAGE_SAMPLES_A_PERIOD * band.high)
        samples = min(medium.latest, line.time.end) / step + 4
        self.time = Axis(0, step, LANES * int(np.ceil(samples / LANES)))

    def nodes(self, x: Axis) -> Axis:
        """The places on the surface whose tables serve these columns."""
        low, high = max(self.first, x.start - self.reach), min(self.last, x.end + self.reach)
        first, last = int(np.floor(low / self.spacing)) - 2, int(np.ceil(max(high, low) / self.spacing)) + 2
        return Axis(first * self.spacing, self.spacing, last - first + 1)

    def blocks(self, x: Axis, kinds: int) -> list[slice]:
        """The fewest even runs of columns whose tables fit in memory, with ``kinds`` tables for each
        source.
        """
        for count in range(1, x.size + 1):
            parts = [slice(n * x.size // count, (n + 1) * x.size // count) for n in range(count)]
            largest = max(self.nodes(x[part]).size * x[part].size for part in parts)
            if 4 * kinds * largest * self.time.size <= TABLE_BYTES:
                break
        return parts


class _Block:
    """Some columns of the image, and the tables that serve them."""

    def __init__(self, plan: _Plan, columns: Axis, mirror: Array | None) -> None:
        x, medium, time = columns.values, plan.medium, plan.time
        self.plan, self.x, self.nodes = plan, x, plan.nodes(columns)
        self.wanted = medium.vertical_time(x)
        self.depth = np.ascontiguousarray(medium.depth(x, time) / plan.spacing, np.float32)
        self.tables = aligned_zeros(self.nodes.size, len(x), time.size)
        self.angles = self.mirror = _NONE
        if mirror is not None:
            self.angles = aligned_zeros(*self.tables.shape)
            rows = [zip(self.wanted, part, strict=True) for part in mirror]
            self.mirror = np.array([[np.interp(time.values, *row) for row in part] for part in rows], "f4")
        table = medium.tables(self.nodes, x, time, plan.reach, mirror is not None)

        def tabulate(node: int) -> None:
            source = self.nodes.start + node * plan.spacing
            near = slice(*np.searchsorted(x, [source - plan.reach, source + plan.reach]))
            if near.stop > near.start:
                squared, *angles = table(source, near)
                np.multiply(squared, plan.filter.interval**-2, out=self.tables[node, near])
                if angles:
                    self.angles[node, near] = angles[0]

        list(in_threads(tabulate, range(self.nodes.size)))

    def image(self, section: OffsetBin) -> Array:
        """One offset bin's image, as ``[x, sample]``."""
        plan, spacing, groups = self.plan, self.nodes.step, section.groups
        first = round(self.nodes.start / spacing)
        midpoint = np.add.reduceat(section.ends.mean(axis=1), groups[:-1]) / np.diff(groups)
        near = (midpoint > self.x[0] - plan.aperture) & (midpoint < self.x[-1] + plan.aperture)
        # A flat event aliases at 1/(slope·spacing), and copy k has its null at 1/(2(k + 1)·lag).
        per_slope = _ALIAS_MARGIN * section.spacing / spacing / _LAG
        steepest = 2 / plan.slowest * spacing / plan.filter.interval
        copies = int(np.clip(steepest * per_slope + 0.5, 1, _MOST_COPIES))
        image = aligned_zeros(*self.depth.shape)
        for run in _runs(np.flatnonzero(near)):
            bounds = groups[run[0] : run[-1] + 2]
            members = slice(bounds[0], bounds[-1])
            scale = section.share[members] * np.sqrt(plan.filter.interval) / spacing
            spread(
                plan.filter(plan.line.traces[section.rows[members]], scale),
                _from_node(section.ends[members] / spacing, first),
                bounds - bounds[0],
                (copies, _LAG, per_slope),
                self.tables,
                self.angles,
                self.mirror,
                _from_node(self.x / spacing, first),
                self.depth,
                (plan.aperture / spacing, plan.tangent),
                image,
            )
        return interpolate(image, plan.time, self.wanted)


def _from_node(place: Array, first: int) -> Array:
    """Rounded to a binary fraction, so that sums of places are exact whichever node comes first."""
    return np.asarray(np.round(place * 2.0**20) / 2.0**20 - first)


def _runs(numbers: Array) -> list[Array]:
    """Ascending numbers as short unbroken runs."""
    breaks = (np.diff(numbers) != 1) | (numbers[1:] % _GROUPS_A_BATCH == 0)
    return np.split(numbers, np.flatnonzero(breaks) + 1) if len(numbers) else []


def migrate(
    line: Line,
    medium: MigrationMedium,
    x: Axis,
    offset_edges: Array,
    aperture: float,
    max_angle: float,
    mirror: Array | None = None,
) -> Gathers:
    """Offset gathers at ``x``. No column's values depend on which other columns are asked for.

    A trace reaches the image points within ``aperture`` metres of its midpoint, and within ``max_angle``
    degrees of the vertical below it. ``mirror`` is ``[2, x, sample]``: the angle of the reflectors' normal
    and the inverse width of the notch that the anti-stationary-phase filter puts about it, in radians.
    """
    plan = _Plan(line, medium, float(offset_edges[-1]), float(aperture), max_angle)
    bins = offset_bins(line, np.asarray(offset_edges, float), plan.spacing)
    values = np.zeros((x.size, len(bins), medium.vertical.size), np.float32)
    for part in plan.blocks(x, 1 if mirror is None else 2):
        block = _Block(plan, x[part], None if mirror is None else mirror[:, part])
        for number, image in enumerate(in_threads(block.image, bins)):
            values[part, number] = image
        del block  # before the next one's tables are made
    return Gathers(values, x, np.array([one.offset for one in bins]), medium.vertical, medium.domain)
