"""Migrate sparse common-image gathers (CIGs), pick their residual moveout (RMO), and de-migrate the picks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import convolve1d

from vtiflow._runtime import Array, in_threads
from vtiflow.data import Axis, Gathers, Line, surface_depth
from vtiflow.migration import default_aperture, offset_edges, signal_band
from vtiflow.migration.kirchhoff import migrate_depth
from vtiflow.signal import interpolate
from vtiflow.tomography.facets import Events, find_events, near_image
from vtiflow.tomography.picking_plan import PLANS
from vtiflow.tomography.tracking import track
from vtiflow.velocity_model import DepthModel, Facets, ReflectionRays
from vtiflow.velocity_model.inversion import ReflectionPicks

CRITICAL_MARGIN = 0.92
"""Picks on a horizon stop at this share of the critical angle's sine, because the phase turns beyond it."""
AT_ONCE = 160
"""This many gathers are migrated and picked at a time, so that memory does not grow with the line."""
GATHER_SPACING, FEWEST_GATHERS = 0.85, 12
"""Gathers are this many wavelengths apart, so that dips do not alias, or closer if a short line has
too few.
"""
LIKELY_RMO, RMO_LIMITS = 0.025, (1.5, 3)
"""RMO is sought out to this share of the record's length, kept within these numbers of periods."""
FEWEST_PICKS = 3
"""A bed needs this many picks to show any curvature. A horizon is kept without them, to place its
interface.
"""


@dataclass(frozen=True)
class ResidualMoveout:
    """The RMO picks of one stretch of line, or of all of it."""

    picks: ReflectionPicks
    x: Array
    z: Array
    """Where each facet was imaged, in metres along the line and below the datum."""
    horizon: Array
    """The index of the interface that each facet lies on, or −1 for a bed."""

    @classmethod
    def joined(cls, parts: Sequence["ResidualMoveout"]) -> "ResidualMoveout":
        rest = (np.concatenate([getattr(part, name) for part in parts]) for name in ("x", "z", "horizon"))
        return cls(ReflectionPicks.joined([part.picks for part in parts]), *rest)


def no_moveout(kind: str) -> ResidualMoveout:
    """The result for a stretch of line on which nothing was picked, for one of the ``kind`` of ``PLANS``."""
    facets, layers = np.empty(0), np.empty(0, int)
    events = ReflectionPicks(facets, facets, facets, layers, *[np.empty((0, PLANS[kind].picks))] * 6)
    return ResidualMoveout(events, facets, facets, layers)


def gather_axis(x: Axis, wavelength: float) -> Axis:
    """The columns of ``x`` at which gathers are migrated, for an image whose ``wavelength`` is in metres."""
    return x[:: int(np.clip(GATHER_SPACING * wavelength / x.step, 1, max(x.size // FEWEST_GATHERS, 1)))]


def pick_moveout(
    line: Line, model: DepthModel, columns: Axis, polarity: Array, kind: str, chunk: int = 0, chunks: int = 1
) -> ResidualMoveout:
    """Migrate CIGs through ``model``, pick the RMO of every reflector, and de-migrate the picks to
    traveltimes.

    Parameters
    ----------
    columns : where gathers are migrated, in metres along the line. Only some of them are picked.
    polarity : ``[interface, model.x]``, the sign of each horizon's main lobe.
    kind : "iso" picks the near offsets only, "vti" all that are usable, and "grid" picks densely.
    chunk, chunks : this stretch's number, counted from zero, and the number of stretches.
        ``ResidualMoveout.joined`` joins them, with the same result however many there are.
    """
    earth, edges, found, plan = model.earth_on_disk(), offset_edges(line), [no_moveout(kind)], PLANS[kind]
    aperture = default_aperture(line, model.z.end)
    picker = _Picker(line, model, edges, kind, polarity)
    own = np.array_split(np.arange(len(plan.mixed), columns.size - len(plan.mixed), plan.every), chunks)[
        chunk
    ]
    for batch in np.split(own, range(AT_ONCE, len(own), AT_ONCE)) if len(own) else []:
        first = max(batch[0] - plan.dip_reach, 0)
        x = columns[first : batch[-1] + plan.dip_reach + 1]
        gathers = migrate_depth(line, earth, x, offset_edges=edges, aperture=aperture)
        image = near_image(gathers, plan, earth.surface_at(x.values))
        found += in_threads(picker.pick, [(gathers, image, column) for column in batch - first])
    return ResidualMoveout.joined(found)


class _Picker:
    def __init__(self, line: Line, model: DepthModel, edges: Array, kind: str, polarity: Array) -> None:
        self.model, self.tracer = model, model.ray_tracer()
        self.plan, self.nothing, self.polarity = PLANS[kind], no_moveout(kind), polarity
        self.period = 1 / signal_band(line).peak
        self.last_time = line.time.end - self.period
        # Where each offset bin has data. Migration smears the ends, so a margin is left out.
        bins = np.clip(np.digitize(np.abs(line.headers.offset), edges) - 1, 0, len(edges) - 2)
        first, last = np.full(len(edges) - 1, np.inf), np.full(len(edges) - 1, -np.inf)
        np.minimum.at(first, bins, line.headers.midpoint)
        np.maximum.at(last, bins, line.headers.midpoint)
        self.covered = first, last

    def pick(self, task: tuple[Gathers, Array, int]) -> ResidualMoveout:
        gathers, image, column = task
        model, x = self.model, gathers.x.values[column]
        polarity = self.polarity[:, model.x.nearest(x)]
        events = find_events(image, column, gathers.x, model, self.period, polarity, self.plan)
        if not len(events.quality):
            return self.nothing
        facets, bounds = events.facets, model.bounds(np.array([x]))[:, 0]
        anchors = facets._replace(z=np.clip(facets.z, bounds[facets.layer], bounds[facets.layer + 1]))
        wavelength, contrast = self._wavelengths(events, anchors, gathers.offsets)
        if not np.isfinite(wavelength).any():
            return self.nothing
        reach = float(np.clip(LIKELY_RMO * self.last_time / self.period, *RMO_LIMITS))
        gather = self._supergather(gathers, column, facets)
        depth, weight = track(
            gather,
            image[column],
            model.z,
            gathers.offsets,
            facets.z,
            events.polarity,
            wavelength,
            reach,
            self.plan,
        )
        offsets, depth, weight = _grouped(gathers.offsets, depth, weight, self.plan.picks)
        offsets[((weight > 0).sum(1) < FEWEST_PICKS) & (events.horizon < 0)] = np.nan

        rays = self.tracer.reflect(anchors, np.column_stack([np.zeros(len(offsets)), offsets]))
        depth = np.column_stack([facets.z, depth])
        # Below its layer's base, a pick's depth stands for time at the vertical slowness of the next layer.
        beyond = np.maximum(depth - bounds[facets.layer + 1, None], 0)
        sine = 1 - (rays.by_depth / rays.by_depth[:, :1]) ** 2
        under = rays.by_depth[:, :1] * np.sqrt(np.maximum(contrast[:, None] ** -2 - sine, 0))
        time = rays.time + (depth - beyond - anchors.z[:, None]) * rays.by_depth + beyond * under
        weight = np.where(np.isfinite(time[:, 1:]), weight, 0) * events.quality[:, None]
        is_useful = ((weight > 0).sum(1) >= FEWEST_PICKS) & (weight.mean(1) > self.plan.least_quality)
        kept = np.isfinite(time[:, 0]) & (is_useful | (events.horizon >= 0))
        deepest = np.where(events.horizon >= 0, events.horizon, len(model.names))
        by_offset = (rays.left, rays.right, time, rays.left_slowness, rays.right_slowness)
        normal_ray = [rays.left[:, 0], time[:, 0], 2 * rays.left_slowness[:, 0], deepest]
        picked = [np.where(weight > 0, part[:, 1:], np.nan) for part in by_offset]
        picks = ReflectionPicks(*(part[kept] for part in [*normal_ray, *picked, weight]))
        return ResidualMoveout(picks, facets.x[kept], facets.z[kept], events.horizon[kept])

    def _wavelengths(self, events: Events, anchors: Facets, offsets: Array) -> tuple[Array, Array]:
        """The stretched wavelength at each usable offset, and the velocity ratio across each layer's base."""
        model, x = self.model, anchors.x
        depth = anchors.z - surface_depth(model.ground, x)
        reach = np.maximum(self.plan.offset_to_depth * depth, offsets[min(3, len(offsets) - 1)])[:, None]
        rays = self._rays(anchors, np.r_[0, offsets], reach)
        cosine, time = rays.by_depth[:, 1:] / rays.by_depth[:, :1], rays.time[:, 1:]
        own = model.vnmo_in(anchors.layer, x, anchors.z)
        contrast = model.vnmo_in(np.minimum(anchors.layer + 1, len(model.names)), x, anchors.z) / own
        sine = np.sqrt(np.maximum(1 - cosine**2, 0))
        around = anchors.z + np.outer([-1, 1], own * self.period / 3)
        above, below = model.vnmo_in(np.searchsorted(model.bounds(x[:1])[1:-1, 0], around), x, around)
        precritical = sine * np.where(events.horizon < 0, below / above, contrast)[:, None] < CRITICAL_MARGIN
        midpoint, (first, last) = (rays.left + rays.right)[:, 1:] / 2, self.covered
        margin = np.minimum(own[:, None] * np.sqrt(time * self.period) / 2, (last - first) / 5)
        inside = (midpoint > first + margin) & (midpoint < last - margin) & (time < self.last_time)
        usable = precritical & inside & (cosine > 1 / self.plan.most_stretch)
        return np.where(usable, self.period / rays.by_depth[:, 1:], np.nan), contrast

    def _rays(self, facets: Facets, offsets: Array, reach: Array) -> ReflectionRays:
        """The reflections at each offset within ``reach``, interpolated between those that are traced."""
        longest = np.minimum(reach, offsets[-1])
        rays = self.tracer.reflect(facets, longest * np.linspace(0, 1, self.plan.traced))
        place = np.minimum(offsets / longest, 1) * (self.plan.traced - 1)
        before, after = np.floor(place).astype(int), np.ceil(place).astype(int)
        share = np.where(offsets <= reach, place - before, np.nan)
        ends = ([np.take_along_axis(part, end, 1) for end in (before, after)] for part in rays)
        return ReflectionRays(*(first + share * (second - first) for first, second in ends))

    def _supergather(self, gathers: Gathers, column: int, facets: Facets) -> Array:
        """The gather with its neighbours added along the dip."""
        z = gathers.vertical
        shift = np.interp(z.values, facets.z, facets.slope) * gathers.x.step
        mixed = gathers.values[column].copy()
        for distance, weight in enumerate(self.plan.mixed, 1):
            for side in (-distance, distance):
                mixed += weight * interpolate(gathers.values[column + side], z, z.values + side * shift)
        return np.asarray(convolve1d(mixed, self.plan.blended, axis=0, mode="nearest"))


def _grouped(offsets: Array, depth: Array, weight: Array, picks: int) -> tuple[Array, Array, Array]:
    """Each reflector's picks averaged into ``picks`` even runs of offset bins."""
    number = np.arange(len(offsets))
    span = np.maximum(np.where(weight > 0, number, 0).max(1, keepdims=True) + 1, picks)
    member = (number * picks // span)[:, None] == np.arange(picks)[:, None]
    total = (member * weight[:, None]).sum(-1)
    share = member * weight[:, None] / np.where(total > 0, total, np.nan)[..., None]
    mean_depth = (share * np.nan_to_num(depth)[:, None]).sum(-1)
    return (share * offsets).sum(-1), mean_depth, total / np.maximum(member.sum(-1), 1)
