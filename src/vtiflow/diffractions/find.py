"""From the separated wavefield to a list of diffractors with their picks."""

from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import InputError, PathLike, Rows, in_threads, record, remark, several, warn
from vtiflow.data import DiffractionPicks, Diffractors, Line, Section, TimeVelocities
from vtiflow.diffractions.candidates import CLEAR_SHARE, LEAST_SHARE, Foci, find_candidates
from vtiflow.diffractions.settings import DetectionSettings
from vtiflow.diffractions.tracking import TrackedDiffraction, track
from vtiflow.io.tables import read_diffraction_picks
from vtiflow.migration import signal_band
from vtiflow.migration.kirchhoff import focus
from vtiflow.traveltime import FEWEST_PICKS, fit_point

_FEWEST_TRUSTED = 20
"""A diffractor with fewer good picks than this is not listed."""
_EDGE_WEIGHT = 0.4
"""An edge's picks are weighted down, because an edge is seldom one point: a fault has a corner on each
side."""
_SAME_PLACE = 0.7
"""Two apexes closer than this many wavelengths along the line lie one above the other."""
_SAME_TIME = 1.2
"""Two such apexes closer than this many periods are the same diffractor."""
_ECHO_AMPLITUDE = 0.2
"""A diffraction straight below another, with under this share of its amplitude, is taken for its echo."""


@dataclass(frozen=True)
class Detection:
    """The diffractors of a line with their picks, and the image on which they were sought."""

    diffractors: Diffractors
    kinds: tuple[str, ...]
    """For each diffractor: "point", "edge" or "given"."""
    image: Section[Rows]
    """The separated wavefield after time migration."""


def _is_diffractor(found: TrackedDiffraction, foci: Foci, least_coherence: float) -> bool:
    """Whether a diffraction has enough picks, and is more than roughness on a reflector."""
    plain_point = not found.edge and found.coherence > np.sqrt(least_coherence)
    least_share = LEAST_SHARE if plain_point else CLEAR_SHARE
    return bool(foci.share_at(*found.apex) > least_share and found.trusted.sum() >= _FEWEST_TRUSTED)


def _is_duplicate(found: TrackedDiffraction, other: TrackedDiffraction, period: float) -> bool:
    """Whether ``found`` is ``other`` again: the same place, the same arrivals, or a later echo of it."""
    (x, time), (other_x, other_time) = found.apex, other.apex
    if abs(x - other_x) > other.vnmo * other_time:
        return False
    if abs(x - other_x) < _SAME_PLACE * other.vnmo * period:
        # A multiple has spent longer in slow rock than its primary; an echo from a bed is far weaker.
        echo = found.vnmo < other.vnmo or found.amplitude < _ECHO_AMPLITUDE * other.amplitude
        if abs(time - other_time) < _SAME_TIME * period or (time > other_time and echo):
            return True
    ends = found.source_x[found.trusted], found.receiver_x[found.trusted]
    return bool(np.mean(np.abs(found.curve.two_way(*ends) - other.curve.two_way(*ends)) < period) > 0.5)


def _distinct(tracks: list[TrackedDiffraction], period: float) -> list[TrackedDiffraction]:
    kept: list[TrackedDiffraction] = []
    for found in sorted(tracks, key=lambda each: -each.coherence * each.amplitude):
        if not any(_is_duplicate(found, other, period) for other in kept):
            kept.append(found)
    return sorted(kept, key=lambda each: each.apex)


def _with_picks(tracks: list[TrackedDiffraction]) -> Diffractors:
    rows = [np.zeros((5, 0))]
    for number, found in enumerate(tracks):
        time = found.curve.two_way(found.source_x, found.receiver_x) + found.residual
        weight = found.match**4 * (_EDGE_WEIGHT if found.edge else 1)
        columns = [np.full(len(time), number), found.source_x, found.receiver_x, time, np.minimum(weight, 1)]
        rows.append(np.array(columns)[:, found.trusted])
    numbers, *rest = np.hstack(rows)
    x, time, quality = np.array([(*each.apex, each.coherence) for each in tracks]).reshape(-1, 3).T
    return Diffractors(x, time, quality, DiffractionPicks(numbers.astype(int), *rest))


def find_diffractors(
    line: Line, wavefield: Line, velocities: TimeVelocities, settings: DetectionSettings
) -> Detection:
    """Find the diffractors of a ``line``, and pick their times.

    ``wavefield`` is the line after ``separate``. It is time-migrated with ``velocities``, as in Fomel et al.
    (2007), and each focus is followed through the prestack traces. Those whose flanks are as coherent as
    ``settings`` asks are kept.
    """
    foci = find_candidates(line, wavefield, velocities)
    followed = in_threads(
        lambda start: track(line, wavefield, start, settings.min_coherence), foci.candidates
    )
    coherent = [each for each in followed if each and _is_diffractor(each, foci, settings.min_coherence)]
    tracks = _distinct(coherent, 1 / signal_band(line).peak)
    diffractors, edges = _with_picks(tracks), sum(each.edge for each in tracks)
    record(
        foci_tried=len(foci.candidates),
        diffractors=len(tracks),
        diffraction_picks=len(diffractors.picks.time),
    )
    if tracks:
        remark(
            f"The times of {several(len(tracks) - edges, 'point diffractor')} and {several(edges, 'edge')} "
            "were picked."
        )
        scatter = [each.residual[each.trusted].std() for each in tracks]
        record(pick_scatter_ms=1000 * np.median(scatter))
    else:
        warn("No diffractors were found, so anisotropy rests on reflection moveout alone.")
    return Detection(diffractors, tuple("edge" if each.edge else "point" for each in tracks), foci.image)


def given_diffractors(path: PathLike, wavefield: Line, velocities: TimeVelocities) -> Detection:
    """The diffractors in the user's table of picks at ``path``, each at the apex that fits its picks best.

    The separated ``wavefield`` is time-migrated with ``velocities`` only to give the image.
    """
    picks, x = read_diffraction_picks(path, FEWEST_PICKS, wavefield.survey), wavefield.survey.x
    fits = [fit_point(picks.of(number)) for number in range(picks.diffractor.max() + 1)]
    for number, fit in enumerate(fits, 1):
        if not (x.start <= fit.x <= x.end and 2 * wavefield.time.step < fit.time < wavefield.time.end):
            raise InputError(
                f"{path}: diffractor {number} has its apex at {fit.x:.0f} m and {1000 * fit.time:.0f} ms,"
                f" off the line ({x.start:.0f} to {x.end:.0f} m, to {1000 * wavefield.time.end:.0f} ms)."
                " Give metres along the line and milliseconds, as diffraction_picks.csv does."
            )
    quality = np.bincount(picks.diffractor, picks.weight) / np.bincount(picks.diffractor)
    places, times = np.array([(fit.x, fit.time) for fit in fits]).T
    remark(f"The picks of {several(len(fits), 'diffractor')} were given, so none were searched for.")
    record(diffractors=len(fits), diffraction_picks=len(picks.time))
    diffractors = Diffractors(places, times, quality, picks)
    return Detection(diffractors, ("given",) * len(fits), focus(wavefield, velocities))
