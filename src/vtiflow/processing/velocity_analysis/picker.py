"""Automatic picking of Vnmo and effective η along a line."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vtiflow._runtime import Array, in_threads
from vtiflow.data import Axis, Line, Speeds, TimeVelocities, VelocityPicks
from vtiflow.migration import rounded_offsets, signal_band
from vtiflow.processing.settings import PickingSettings
from vtiflow.processing.velocity_analysis.events import (
    Peaks,
    are_multiples,
    find_peaks,
    follow_primaries,
    refine,
    unlike_peg_legs,
)
from vtiflow.processing.velocity_analysis.field import fit_eta, fit_vnmo
from vtiflow.processing.velocity_analysis.scan import Gather, Scanner
from vtiflow.processing.velocity_analysis.supergathers import analysis_axis, supergather

_TRIAL_STEP = 0.012
"""The step between trial velocities, in ln V. Picks are refined afterwards, so it need only find each
peak."""
_SMOOTHING = 0.06
"""The distance over which picks are smoothed along the line, as a share of the longest offset."""
_FASTEST_LAYER = 7 / 6
"""The fastest interval velocity, as a multiple of the fastest stacking velocity: 7000 m/s at sea."""
_SLOWER_SCALE = 0.05
"""The weight of a pick that is slower than its surroundings falls as a Gaussian of this width in ln V."""
_NEAR_SHARE = 0.2
"""A gather is analysed only if it has a trace in this nearest share of the line's offsets."""


def trial_velocities(settings: PickingSettings, speeds: Speeds) -> Array:
    """The stacking velocities to scan: the user's range, or else the line's."""
    fastest = settings.velocity_max_m_s or max(speeds.fastest, 2 * (settings.velocity_min_m_s or 0))
    slowest = settings.velocity_min_m_s or min(speeds.slowest, fastest / 2)
    return trials_between(slowest, fastest)


def trials_between(slowest: float, fastest: float) -> Array:
    """The stacking velocities to scan over a range, in m/s."""
    return np.asarray(np.exp(np.arange(np.log(slowest), np.log(fastest) + _TRIAL_STEP, _TRIAL_STEP)))


@dataclass(frozen=True)
class Picker:
    """Picks the gathers that ``gather_at`` gives at each place of ``x``."""

    line: Line
    trials: Array
    x: Axis
    gather_at: Callable[[float], Gather]

    def pick(self, guide: TimeVelocities | None = None) -> TimeVelocities | None:
        """Follow the primaries at each place, then again near the field that they give, and refine them."""
        peaks = list(in_threads(self._peaks, self.x.values))
        if guide is None:
            if self.line.survey.marine:
                peaks = self._without_multiples(peaks)
            chains = self._chains(peaks)
            rough = [np.c_[c.time, c.velocity, np.nan * c.time, c.score, 0 * c.time] for c in chains]
            guide = self._field(rough, 3 * _SMOOTHING)
            if guide is None:
                return None

        def refined(k: int) -> Array:
            chain = self._chain(peaks[k], self.x.values[k], guide)
            scanner = self._scanner(self.x.values[k]) if len(chain.time) else None
            starts = zip(chain.time, chain.velocity, strict=True)
            events = np.array([refine(scanner, t, v) for t, v in starts if scanner]).reshape(-1, 5)
            # What is much slower than its surroundings is more likely a multiple than a change in the rock.
            slower = np.minimum(np.log(chain.velocity / guide.at(self.x.values[k], chain.time)[0]), 0)
            events[:, 3] *= np.exp(-0.5 * (slower / _SLOWER_SCALE) ** 2)
            return events

        return self._field(list(in_threads(refined, range(self.x.size))), _SMOOTHING)

    def eta_for(self, given: TimeVelocities) -> TimeVelocities:
        """The ``given`` field with effective η measured on the gathers. Its Vnmo is not changed."""

        def measured(x: float) -> Array:
            times = self._chain(self._peaks(x), x, given).time
            scanner = self._scanner(x) if len(times) else None
            found = [refine(scanner, t, float(given.at(x, t)[0]), hold=True) for t in times if scanner]
            return np.array(found).reshape(-1, 5)

        picks = self._picks(list(in_threads(measured, self.x.values)))
        coarse = fit_eta(picks, self.x, given.time, self._stiffness(_SMOOTHING), self.line.survey.marine)
        field = TimeVelocities(self.x, given.time, coarse, coarse, picks)
        eta = np.array([field.at(x, given.time.values)[1] for x in given.x.values], np.float32)
        at_picks = field.at(given.picks.x, given.picks.time)[1]
        deepest = picks.time[np.isfinite(picks.eta)].max(initial=-np.inf) + 2 / signal_band(self.line).peak
        at_picks = np.where(given.picks.time <= deepest, at_picks, np.nan)
        return replace(given, eta=eta, picks=replace(given.picks, eta=at_picks))

    @property
    def _water(self) -> float | None:
        return self.line.survey.speeds.surface if self.line.survey.marine else None

    @property
    def _fastest_layer(self) -> float:
        return float(_FASTEST_LAYER * max(self.trials[-1], self.line.survey.speeds.fastest))

    @cached_property
    def _near_offset(self) -> float:
        distance = np.abs(self.line.headers.offset)
        return float(distance.min() + _NEAR_SHARE * np.ptp(distance))

    def _scanner(self, x: float) -> Scanner | None:
        gather = self.gather_at(x)
        # At the tail of a line only far offsets are left, on which multiples cannot be told from primaries.
        if (
            len(np.unique(rounded_offsets(self.line, gather.distance))) < 3
            or gather.distance[0] > self._near_offset
        ):
            return None
        return Scanner(gather, self.line.time, signal_band(self.line), self.line.survey.max_stretch)

    def _peaks(self, x: float) -> Peaks:
        if (scanner := self._scanner(x)) is None:
            return Peaks(*np.empty((3, 0)))
        peaks = find_peaks(scanner.panel(self.trials), scanner, self._water)
        return replace(peaks, score=peaks.score * (scanner.distance[-1] / self.line.survey.max_offset) ** 2)

    def _chain(self, peaks: Peaks, x: float, guide: TimeVelocities | None) -> Peaks:
        expected = None if guide is None else guide.at(x, peaks.time)[0]
        return follow_primaries(peaks, 1 / signal_band(self.line).peak, self._fastest_layer, expected)

    def _chains(self, peaks: list[Peaks]) -> list[Peaks]:
        return [self._chain(found, x, None) for found, x in zip(peaks, self.x.values, strict=True)]

    def _without_multiples(self, peaks: list[Peaks]) -> list[Peaks]:
        """The peaks without the water-layer multiples of primaries that were picked nearby.

        A primary that is hidden by multiples at one place shows at others, and so reveals its own multiple.
        """
        chains, period = self._chains(peaks), 1 / signal_band(self.line).peak
        reach, kept = round(self.line.survey.max_offset / 3 / self.x.step), []
        water = self.line.survey.speeds.surface
        for k, found in enumerate(peaks):
            nearby = np.hstack(
                [[c.time, c.velocity, c.score] for c in chains[max(k - reach, 0) : k + reach + 1]]
            )
            left = found.only(~are_multiples(found, Peaks(*nearby), period, water))
            kept.append(replace(left, score=left.score * unlike_peg_legs(left, chains[k], water)))
        return kept

    def _stiffness(self, smoothing: float) -> float:
        return max(smoothing * self.line.survey.max_offset / self.x.step, 1.0)

    def _picks(self, events: list[Array]) -> VelocityPicks:
        """The picks from each place's events, which are given one to a row."""
        time, vnmo, eta, weight, _ = np.concatenate(events).T
        x = np.repeat(self.x.values, [len(found) for found in events])
        return VelocityPicks(x, time, vnmo, eta, np.clip(weight, 1e-3, 1))

    def _field(self, events: list[Array], smoothing: float) -> TimeVelocities | None:
        picks = self._picks(events)
        if not len(picks.x):
            return None
        time, stiffness = self.line.time, self._stiffness(smoothing)
        eta = fit_eta(picks, self.x, time, stiffness, self.line.survey.marine)
        # Vnmo trades off against η, so each pick's Vnmo is moved to suit the smooth η. The two fields then
        # flatten the gathers together.
        change = eta[self.x.nearest(picks.x), time.nearest(picks.time)] - np.nan_to_num(picks.eta)
        slid = picks.vnmo * np.exp(np.concatenate(events)[:, -1] * change)
        vnmo = fit_vnmo(
            replace(picks, vnmo=slid), self.x, time, stiffness, self.line.survey.marine, self._fastest_layer
        )
        return TimeVelocities(
            self.x, time, vnmo, eta, replace(picks, vnmo=np.where(np.isnan(picks.eta), slid, picks.vnmo))
        )


def line_picker(line: Line, settings: PickingSettings, statics: Array | None = None) -> Picker:
    """The picker of a line's CMP gathers."""
    trials, x = trial_velocities(settings, line.survey.speeds), analysis_axis(line, settings)
    return Picker(line, trials, x, lambda place: supergather(line, place, statics))
