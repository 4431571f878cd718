"""One standard error of depth in every window of the image, cause by cause.

The causes are taken to be independent, so they add in quadrature. docs/errors.md gives each one's reason.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from vtiflow._runtime import Array, Notes, Rows
from vtiflow.data import Section
from vtiflow.quality.evidence import Evidence
from vtiflow.quality.grids import sampled
from vtiflow.wells import POOR_TIE, Tie

USUAL_DELTA = 0.06
"""The rms about zero of the mean δ of an overburden. With no well, depths are out by that share."""
UNTIMED_PERIODS = 1 / 4
"""The error of a wavelet whose time and phase nothing has measured."""
TIMED_PERIODS = 1 / 32
"""What is left where they were measured: the phase drifts with depth, and thin beds move a peak."""
SURE_TIE = 0.7
"""A tie this good has not skipped a cycle, so it overrules the direct wave."""
MOST_MOVEOUT_ERROR = 0.1
"""The share by which a depth is out where the gathers say nothing for it."""
_POOLED, _LEAST_COUNT = (3.0, 1.5), 0.2
"""Windows are pooled over a wavelength along the line and 1.5 periods down, if this share of them count."""
MULTIPLES_ERROR = 0.25
"""The share by which the velocity of rock is out where multiples have set it."""


@dataclass(frozen=True)
class Checks:
    """What the wells and time processing know of the image's depths."""

    ties: Sequence[Tie] = ()
    """Of the synthetic seismograms to the depth image."""
    misties: Sequence[tuple[Array, Array]] = ()
    """For each well, the depths that the model was fitted to, and by how much it misses them, in metres."""
    knows_delta: bool = True
    """Whether a well or the user has given δ, so that the model's own error allows for it."""
    wavelet: float = 0.0
    statics: float = 0.0
    datum: float = 0.0
    """The errors of two-way time that time processing could not remove, in seconds. That of the ``datum`` is
    the same all along the line, so a tie measures it."""


def time_errors(said: Iterable[Notes]) -> dict[str, float]:
    """The errors of time in ``Checks``, from what the steps of time processing recorded."""
    figures = [notes.figures for notes in said]
    keys = {"wavelet": "wavelet_time_error_ms", "statics": "statics_error_ms", "datum": "datum_time_error_ms"}
    return {name: max([0, *(each.get(key, 0) for each in figures)]) / 1000 for name, key in keys.items()}


@dataclass(frozen=True)
class DepthErrors:
    """Standard errors in metres, on the agreement's grid, by the name of the cause."""

    causes: Mapping[str, Array]
    uncalibrated: Mapping[str, Array] = field(default_factory=dict)
    """Those that stretch or shift the whole image alike. They spoil no structure, and only a well removes
    them, so they are stated but cost no confidence."""

    @property
    def of_image(self) -> Array:
        """All but the uncalibrated ones."""
        return np.asarray(np.linalg.norm(list(self.causes.values()), axis=0))

    @property
    def total(self) -> Array:
        return np.asarray(np.linalg.norm([self.of_image, *self.uncalibrated.values()], axis=0))

    def chief_cause(self, where: Array) -> str:
        """The cause that has the largest share of the variance in some windows."""
        whole = self.of_image[where] + 1e-9
        return max(self.causes, key=lambda name: np.sum((self.causes[name][where] / whole) ** 2))


def depth_errors(evidence: Evidence, model: Section[Rows] | None, checks: Checks) -> DepthErrors:
    """Add to the ``model``'s own errors what the ``evidence`` and the ``checks`` show it to leave out."""
    found, speed = evidence.agreement, evidence.metres_a_second
    measured = _measured_delay(evidence, checks)
    thickness = np.diff(evidence.rock_above, axis=1, prepend=0)
    own = sampled(model, found.x.values, found.depth) if model else np.zeros(found.depth.shape)
    wavelet = np.hypot(np.nan_to_num(measured), TIMED_PERIODS * found.period) * speed
    statics = checks.statics * speed
    causes = {
        "model": own,
        "moveout": _beyond(moveout_error(evidence), own),
        "multiples": MULTIPLES_ERROR * np.cumsum(evidence.multiples**2 * thickness, axis=1),
        "wavelet": wavelet,
        "statics": statics,
        "mistie": _beyond(_misties(evidence, checks), np.linalg.norm([own, wavelet, statics], axis=0)),
    }
    uncalibrated = {}
    if not checks.knows_delta:
        uncalibrated["delta"] = USUAL_DELTA * evidence.rock_above
    untimed = np.hypot(np.isnan(measured) * UNTIMED_PERIODS * found.period, checks.datum)
    if untimed and not _good_ties(checks):
        uncalibrated["time zero"] = untimed * speed
    return DepthErrors(causes, uncalibrated)


def _beyond(seen: Array, stated: Array) -> Array:
    """The part of an error that is ``seen`` for which the causes already ``stated`` do not account."""
    return np.asarray(np.sqrt(np.maximum(seen**2 - stated**2, 0)))


def moveout_error(evidence: Evidence) -> Array:
    """The error of depth that the residual moveout implies, or could hide, in metres.

    Neighbouring windows are pooled by their geometric mean, which one skipped cycle hardly moves. Flat
    reflections are pooled among themselves, since the noise beside them says nothing of their depth. Nothing
    checks the velocity of the rock under the deepest of them.
    """
    found = evidence.agreement
    # A wrong velocity moves the nearest offsets, and the stack lies half way from them to the farthest.
    share = evidence.velocity_error + np.abs(found.shift) / (2 * found.time.values)
    size = np.log(np.minimum(share, MOST_MOVEOUT_ERROR))
    counted = evidence.loud & ~evidence.surface_waves
    is_flat = counted & (evidence.flat >= 0.5)
    bent = (counted & ~is_flat) * (1 - 2 * evidence.flat)
    pooled = (1 - bent) * _pooled(size, is_flat) + bent * _pooled(size, counted)
    rock = evidence.rock_above
    unseen = np.maximum(rock - np.max(rock * is_flat, axis=1, keepdims=True), 0)
    pooled, unseen = gaussian_filter1d([pooled, unseen], _POOLED[0] / 2, axis=1, mode="nearest")
    return np.asarray(np.hypot(np.exp(pooled) * rock, MOST_MOVEOUT_ERROR * unseen))


def _pooled(size: Array, where: Array) -> Array:
    """The local mean over some windows, carried down each column between them."""
    total, count = gaussian_filter(np.array([size * where, 1.0 * where]), (0, *_POOLED), mode="constant")
    levels, pooled = np.arange(size.shape[1]), np.full(size.shape, np.log(MOST_MOVEOUT_ERROR))
    for column in np.flatnonzero((known := count > _LEAST_COUNT).any(1)):
        at = known[column]
        pooled[column] = np.interp(levels, levels[at], total[column, at] / count[column, at])
    return pooled


def _good_ties(checks: Checks) -> list[Tie]:
    return [tie for tie in checks.ties if tie.correlation >= POOR_TIE]


def _measured_delay(evidence: Evidence, checks: Checks) -> float:
    """The seconds by which the wavelet is known to be out, unless a sure tie has measured that; or NaN."""
    if any(tie.correlation >= SURE_TIE for tie in checks.ties):
        return 0.0
    return float(np.fmax(abs(evidence.delay), checks.wavelet or np.nan))


def _misties(evidence: Evidence, checks: Checks) -> Array:
    """The worst miss at a well. Nothing says that the rest of the line is better."""
    misses = [abs(tie.shift) * evidence.metres_a_second for tie in _good_ties(checks)]
    for depth, mistie in checks.misties:
        # The scatter of single check shots is their own error, and not the image's.
        steady = gaussian_filter1d(mistie[np.argsort(depth)], len(depth) / 10)
        misses.append(np.interp(evidence.agreement.depth, np.r_[0, np.sort(depth)], np.r_[0, np.abs(steady)]))
    return np.asarray(np.max([np.zeros(evidence.agreement.depth.shape), *misses], axis=0))
