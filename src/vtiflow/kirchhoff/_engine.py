"""The one Kirchhoff engine: time or depth, reflections or diffractions.

Each offset bin is migrated on its own,

    I(x, z) = Σ Δm·√(T″/2π)·taper·[√(−iω) d](T_source + T_receiver),

where T″ is the summation curve's curvature along midpoint. By stationary phase a flat reflection keeps its
wavelet, its phase and its amplitude, whatever the offset, the fold and the trace spacing.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import fft

from vtiflow.core._axis import Array, Axis
from vtiflow.core._line import Line
from vtiflow.core._section import Domain, Gathers
from vtiflow.core._threads import in_threads
from vtiflow.kirchhoff._bins import OffsetBin, offset_bins
from vtiflow.kirchhoff._defaults import signal_band
from vtiflow.kirchhoff._sum import spread

TABLE_BYTES = 400e6
"""The image is made in blocks of columns whose tables fit in this."""
_SAMPLES_A_PERIOD = 20
"""At the top of the band. The nearest sample is then within 9° of phase there."""
_LAG = 3
_MOST_COPIES = 8
_ALIAS_MARGIN = 0.6
_GROUPS_A_BATCH = 16
_NONE = np.empty((0, 0, 0), np.float32)

TableFiller = Callable[[float, slice, Array, Array | None], None]
"""Given a source and some of a block's columns, fills T² and, if asked, ray angles, as ``[column, sample]``."""


class Medium(Protocol):
    """What the engine needs to know of the earth."""

    @property
    def vertical(self) -> Axis: ...

    @property
    def domain(self) -> Domain: ...

    @property
    def surface_velocity(self) -> float:
        """The lowest anywhere on the line."""

    def depth(self, x: Array) -> Array:
        """The depth of each image sample, or a fair guess at it, as ``[x, sample]``."""

    def tables(self, sources: Axis, x: Array, reach: float) -> TableFiller: ...


@dataclass(frozen=True)
class _Filter:
    """The half derivative, and resampling to an interval fine enough to need no interpolation."""

    response: Array
    padded: int
    fine: int
    kept: int
    interval: float

    @classmethod
    def of(cls, line: Line) -> "_Filter":
        time = line.time
        padded = fft.next_fast_len(time.size + max(time.size // 8, 32), real=True)
        fine = fft.next_fast_len(int(padded * time.step * _SAMPLES_A_PERIOD * signal_band(line).high), True)
        interval = padded * time.step / fine
        omega = 2 * np.pi * fft.rfftfreq(padded, time.step)
        response = np.sqrt(-1j * omega / (2 * np.pi)) * fine / padded
        return cls(response.astype(np.complex64), padded, fine, int(time.end / interval) + 2, interval)

    def __call__(self, traces: Array, scale: Array) -> Array:
        spectrum = fft.rfft(traces * scale[:, None].astype(np.float32), self.padded)
        spectrum *= self.response
        fine = np.ascontiguousarray(fft.irfft(spectrum, self.fine)[:, : self.kept], np.float32)
        fine[:, -1] = 0
        return fine


def migrate(
    line: Line,
    medium: Medium,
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
    step = line.survey.x.step
    wavelength = medium.surface_velocity / signal_band(line).peak
    spacing = step * max(round(1.25 * wavelength / step), 1)
    bins = offset_bins(line, np.asarray(offset_edges, float), spacing)
    longest = min(float(np.abs(line.headers.offset).max()), float(offset_edges[-1]))
    tangent = float(np.tan(np.radians(min(max_angle, 89.9))))
    reach = aperture + longest / 2 + 3 * spacing
    values = np.zeros((x.size, len(bins), medium.vertical.size), np.float32)
    # Tables are filled only within reach of their source, and memory that is never touched costs nothing.
    column_bytes = 4 * medium.vertical.size * (2 * reach / spacing) * (1 if mirror is None else 2)
    blocks = min(int(np.ceil(x.size * column_bytes / TABLE_BYTES)), x.size)
    for n in range(blocks):
        part = slice(n * x.size // blocks, (n + 1) * x.size // blocks)
        notch = _NONE if mirror is None else np.ascontiguousarray(mirror[:, part], np.float32)
        block = _Block(line, medium, x[part].values, spacing, reach, (aperture, tangent), notch)
        for number, image in enumerate(in_threads(block.image, bins)):
            values[part, number] = image
    offsets = np.array([one.offset for one in bins])
    return Gathers(values, x, offsets, medium.vertical, medium.domain)


class _Block:
    """Some columns of the image, and the tables that serve them."""

    def __init__(
        self,
        line: Line,
        medium: Medium,
        x: Array,
        spacing: float,
        reach: float,
        limits: tuple[float, float],
        mirror: Array,
    ) -> None:
        self.line, self.x, self.mirror, self.filter = line, x, mirror, _Filter.of(line)
        self.aperture, self.tangent = limits
        self.steepest = 2 / medium.surface_velocity
        headers = line.headers
        low = max(min(headers.source_x.min(), headers.receiver_x.min()), x[0] - reach)
        high = min(max(headers.source_x.max(), headers.receiver_x.max()), x[-1] + reach)
        first, last = int(np.floor(low / spacing)) - 2, int(np.ceil(max(high, low) / spacing)) + 2
        self.nodes = Axis(first * spacing, spacing, last - first + 1)
        self.depth = np.ascontiguousarray(medium.depth(x) / spacing, np.float32)
        self.tables = np.zeros((self.nodes.size, len(x), medium.vertical.size), np.float32)
        self.angles = np.zeros(self.tables.shape, np.float32) if len(mirror) else _NONE
        fill = medium.tables(self.nodes, x, reach)

        def tabulate(node: int) -> None:
            source = self.nodes.start + node * spacing
            near = slice(*np.searchsorted(x, [source - reach, source + reach]))
            if near.stop > near.start:
                fill(source, near, self.tables[node, near], self.angles[node, near] if len(mirror) else None)
                self.tables[node, near] *= np.float32(self.filter.interval**-2)

        list(in_threads(tabulate, range(self.nodes.size)))

    def image(self, section: OffsetBin) -> Array:
        """One offset bin's image, as ``[x, sample]``."""
        image = np.zeros(self.depth.shape, np.float32)
        if not len(section.rows):
            return image
        start, spacing, groups = self.nodes.start, self.nodes.step, section.groups
        midpoint = np.add.reduceat(section.ends.mean(axis=1), groups[:-1]) / np.diff(groups)
        near = (midpoint > self.x[0] - self.aperture) & (midpoint < self.x[-1] + self.aperture)
        # A flat event aliases at 1/(slope·spacing), and copy k has its null at 1/(2(k + 1)·lag).
        per_slope = _ALIAS_MARGIN * section.spacing / spacing / _LAG
        copies = np.clip(self.steepest * spacing / self.filter.interval * per_slope + 0.5, 1, _MOST_COPIES)
        for run in _runs(np.flatnonzero(near)):
            bounds = groups[run[0] : run[-1] + 2]
            members = slice(bounds[0], bounds[-1])
            scale = section.share[members] * np.sqrt(self.filter.interval) / spacing
            spread(
                self.filter(self.line.traces[section.rows[members]], scale),
                (section.ends[members] - start) / spacing,
                bounds - bounds[0],
                (int(copies), _LAG, per_slope),
                self.tables,
                self.angles,
                self.mirror,
                (self.x - start) / spacing,
                self.depth,
                (self.aperture / spacing, self.tangent),
                image,
            )
        return image


def _runs(numbers: Array) -> list[Array]:
    """Ascending numbers as short unbroken runs."""
    breaks = (np.diff(numbers) != 1) | (numbers[1:] % _GROUPS_A_BATCH == 0)
    return np.split(numbers, np.flatnonzero(breaks) + 1) if len(numbers) else []
