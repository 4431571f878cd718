"""The zero-offset common-reflection-surface stack, its attributes, and gathers enhanced by it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from vtiflow.core._axis import Array, Axis
from vtiflow.core._line import Line
from vtiflow.core._notes import record
from vtiflow.core._section import Section
from vtiflow.core._store import PathLike
from vtiflow.core._threads import in_threads
from vtiflow.core._velocities import TimeVelocities
from vtiflow.kirchhoff._defaults import signal_band
from vtiflow.medium._rocks import fresnel_radius
from vtiflow.signal._interpolate import interpolate
from vtiflow.stages.time_processing._crs_operator import WINDOW, Aperture, Supergather
from vtiflow.stages.time_processing._crs_search import NIP, NORMAL, SLOPE, search
from vtiflow.stages.time_processing._settings_multiples import CrsSettings

_STRETCH_TRACES = 4096
_TRUST_FLOOR = 0.02
ATTRIBUTES = {
    "angle": "Emergence angle (degrees)",
    "rnip": "NIP-wave radius (m)",
    "kn": "Normal-wave curvature (1/km)",
    "coherence": "Semblance",
}


@dataclass(frozen=True)
class CrsStack:
    """The stack, and the operators behind it at nodes a few samples apart."""

    stack: Section
    nodes: Axis
    operators: Array
    """``[x, node, 3]``, as ``_crs_operator`` defines them."""
    coherence: Array
    surface_velocity: float

    def attributes(self) -> dict[str, Section]:
        """``angle`` α in degrees, positive where time grows with x; ``rnip`` in metres; ``kn``, which is
        1/R_N in 1/km, positive over an anticline and zero for a plane; and ``coherence``, the semblance."""
        place = np.interp(self.stack.vertical.values, self.nodes.values, np.arange(self.nodes.size))
        above, below, share = place.astype(int), np.ceil(place).astype(int), place % 1

        def spread(values: Array) -> Array:
            return np.asarray(values[:, above] * (1 - share) + values[:, below] * share, np.float32)

        trust = self.coherence**2 + 1e-6
        slope, normal, nip = (
            spread(self.operators[..., k] * trust) / spread(trust) for k in (SLOPE, NORMAL, NIP)
        )
        sine = np.clip(slope * self.surface_velocity / 2, -0.99, 0.99)
        scale = 2 * (1 - sine**2) / self.surface_velocity
        fields = {
            "angle": np.degrees(np.arcsin(sine)),
            "rnip": scale / nip,
            "kn": 1000 * normal / scale,
            "coherence": spread(self.coherence),
        }
        return {name: replace(self.stack, values=values) for name, values in fields.items()}


def stack_crs(
    line: Line,
    nmo_stack: Section,
    velocities: TimeVelocities,
    settings: CrsSettings,
    chunk: int = 0,
    chunks: int = 1,
) -> CrsStack:
    """Search for the operators, starting from the NMO stack and its velocities, and stack along them.

    Outside its own chunk of the line the result is blank, with operators of one; ``join_crs`` fills it.
    """
    layout, x = _Layout(line, velocities, settings), line.survey.x
    stack = np.zeros((x.size, layout.time.size), np.float32)
    operators, coherence = np.ones((x.size, layout.nodes.size, 3)), np.zeros((x.size, layout.nodes.size))

    radii = layout.aperture(float(x.values.mean())).midpoint
    stride = int(np.clip(np.median(radii) / x.step / 8, 1, 5))

    def columns(guide: Supergather, gathers: Supergather, cmps: range) -> None:
        """CMPs that are far closer than the aperture share one search, its slope following its curvature."""
        middle = x.start + (cmps[0] + cmps[-1]) / 2 * x.step
        aperture, vnmo = layout.aperture(middle), velocities.at(middle, layout.nodes.values)[0]
        found, semblance = search(guide, gathers, middle, aperture, vnmo, layout.period, layout.longest)
        for cmp in cmps:
            at = x.start + cmp * x.step
            operators[cmp], coherence[cmp] = found, semblance
            operators[cmp, :, SLOPE] += found[:, NORMAL] * (at - middle)
            stack[cmp] = gathers.stack(at, aperture, operators[cmp], semblance + _TRUST_FLOOR)

    for cmps, around, gathers in layout.stretches(chunk, chunks):
        places = x.values[around]
        guide = Supergather(nmo_stack.values[around], line.time, layout.time, places, 0 * places)
        runs = (cmps[first : first + stride] for first in range(0, len(cmps), stride))
        list(in_threads(partial(columns, guide, gathers), runs))
    surface = settings.crs_surface_velocity_m_s or float(np.median(velocities.vnmo[:, 0]))
    record(
        crs_surface_velocity_m_s=round(surface), crs_aperture_range_m=[round(radii.min()), round(radii.max())]
    )
    section = Section(interpolate(stack, layout.time, line.time.values), x, line.time, "time")
    return CrsStack(section, layout.nodes, operators, coherence, surface)


def join_crs(chunks: Iterator[CrsStack]) -> CrsStack:
    """The whole line, from its chunks."""
    whole = next(chunks)
    for part in chunks:
        own = (part.operators != 1).any(axis=(1, 2))
        whole.stack.values[own], whole.operators[own] = part.stack.values[own], part.operators[own]
        whole.coherence[own] = part.coherence[own]
    return whole


def enhance_gathers(
    line: Line, crs: CrsStack, velocities: TimeVelocities, settings: CrsSettings, path: PathLike
) -> Line:
    """Each trace as the mean of its neighbours along the operators: a partial CRS stack.

    The neighbours lie within half the stack's midpoint aperture, and at nearly the same offset, so moveout is
    kept. Samples that no operator reaches stay as they were.
    """
    layout, headers = _Layout(line, velocities, settings), line.headers
    fold = np.bincount(headers.cmp)
    reach = max(layout.longest / np.percentile(fold[fold > 0], 75), 2 * line.survey.x.step)

    def gather(gathers: Supergather, cmp: int) -> tuple[slice, Array]:
        rows, at = line.rows(cmp), float(line.survey.x.values[cmp])
        whole = layout.aperture(at)
        near = Aperture(whole.t0, whole.midpoint / 2, np.full(len(whole.t0), reach))
        enhanced = np.zeros((rows.stop - rows.start, layout.time.size))
        for trace, h in zip(enhanced, abs(headers.offset[rows]) / 2, strict=True):
            trust = (crs.coherence[cmp] + _TRUST_FLOOR) * (h < 1.5 * whole.half_offset)
            trace[:] = gathers.stack(at, near, crs.operators[cmp], trust, h)
        enhanced, traces = (
            interpolate(enhanced, layout.time, line.time.values, keep_mutes=True),
            line.traces[rows],
        )
        return rows, np.where((enhanced != 0) & (traces != 0), enhanced, traces)

    stretches = (in_threads(partial(gather, gathers), cmps) for cmps, _, gathers in layout.stretches())
    return line.write(path, (piece for stretch in stretches for piece in stretch))


class _Layout:
    """The sampling, the apertures and the stretches of the line that are held in memory together."""

    def __init__(self, line: Line, velocities: TimeVelocities, settings: CrsSettings) -> None:
        self._line, self._velocities, self._radius = line, velocities, settings.crs_aperture_m
        band, time = signal_band(line), line.time
        self.period = 1 / band.peak
        step = max(time.step, 0.25 / band.high)
        self.time = Axis(0, step, int(time.end / step + 1e-6) + 1)
        hop = WINDOW // 2
        self.nodes = Axis(hop * step, hop * step, max(self.time.size // hop, 1))
        self._half_offsets = abs(line.headers.offset) / 2
        self._shortest, self.longest = float(self._half_offsets.min()), float(self._half_offsets.max())

    def aperture(self, x: float) -> Aperture:
        """The Fresnel zone in midpoint, and offsets to 1.5 depths, where moveout is nearly hyperbolic."""
        t0 = self.nodes.values
        vnmo = self._velocities.at(x, t0)[0]
        depth = vnmo * t0 / 2
        radius = np.full(len(t0), self._radius) if self._radius else fresnel_radius(depth, vnmo * self.period)
        return Aperture(
            t0, np.maximum(radius, self._line.survey.x.step), np.maximum(0.75 * depth, 1.5 * self._shortest)
        )

    def stretches(self, chunk: int = 0, chunks: int = 1) -> Iterator[tuple[range, slice, Supergather]]:
        """One chunk's runs of CMPs, each with the CMPs and the traces that their apertures reach."""
        line, x = self._line, self._line.survey.x
        widest = max(self.aperture(at).midpoint.max() for at in self._velocities.x.values)
        margin, ends = int(widest / x.step) + 1, [block.stop - 1 for block in line.blocks(_STRETCH_TRACES)]
        lasts = line.headers.cmp[ends].tolist()
        firsts = [int(line.headers.cmp[0]), *(last + 1 for last in lasts[:-1])]
        for first, last in zip(firsts[chunk::chunks], lasts[chunk::chunks], strict=True):
            around, rows = (
                slice(max(first - margin, 0), last + margin + 1),
                line.rows(first - margin, last + margin),
            )
            places = line.headers.midpoint[rows], self._half_offsets[rows]
            yield (
                range(first, last + 1),
                around,
                Supergather(line.traces[rows], line.time, self.time, *places),
            )
