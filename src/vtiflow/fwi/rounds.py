"""The rounds of an inversion. Each fits every stretch of the line in one band, and then joins them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array, warn
from vtiflow.data import Earth, Horizons, Line
from vtiflow.fwi.descent import descend
from vtiflow.fwi.medium import BandModel, resampling, rock_share
from vtiflow.fwi.misfit import BEYOND_SPREAD, Misfit
from vtiflow.fwi.settings import RoundSettings
from vtiflow.fwi.shots import LEFT_OUT, in_stretches, split_shots
from vtiflow.migration import signal_band
from vtiflow.waves import check_band_top

_FIRST_BAND = 2.85
"""The first band ends at this multiple of the line's lowest frequency, and so is loudest just above that."""
_LAST_BAND = 0.45
"""The last ends at this share of the line's highest. Higher bands add beds, but hardly change traveltimes."""
_SLOWEST = 0.9
"""No rock is made slower than this share of the water's velocity. The grids could not carry its waves."""


@dataclass(frozen=True)
class Inversion:
    """An inversion between two rounds."""

    earth: Earth
    sea_floor: Array
    """Its depth at each of the earth's columns, in metres."""
    tow: tuple[float, float] | None
    """The depths of the source and the streamer in metres, or None if the line shows no sea surface."""
    bands: tuple[float, ...]
    """The top of each round's band, in hertz. There are none on a line that cannot be inverted."""

    def percent_done(self, rounds: int) -> int:
        """How much of the work so many ``rounds`` are. A round's cost grows as the cube of its band."""
        costs = np.power(self.bands, 3)
        return round(100 * costs[:rounds].sum() / costs.sum()) if self.bands else 100

    def under(self, line: Line, shots: list[Array], highest: float) -> tuple[slice, BandModel, Misfit]:
        """The earth's columns that some ``shots`` reach, those on a band's grid, and the shots' misfit."""
        rows, earth = np.concatenate(shots), self.earth
        ends, beyond = (
            np.r_[line.headers.source_x[rows], line.headers.receiver_x[rows]],
            BEYOND_SPREAD * line.survey.max_offset,
        )
        first, last = earth.x.nearest(np.array([ends.min() - beyond, ends.max() + beyond]))
        part = slice(int(first), int(last) + 1)
        tilt = None if earth.tilt is None else earth.tilt[part]
        near = Earth(earth.x[part], earth.z, earth.vp0[part], earth.epsilon[part], earth.delta[part], tilt)
        model = BandModel.of(near, self.sea_floor[part], highest, self.tow is not None)
        return part, model, Misfit(line, shots, model.start, highest, self.tow)


@dataclass(frozen=True)
class Update:
    """What one stretch of shots asks for, as ``[x, z]`` on the earth's grid from a ``column`` on."""

    column: int
    changes: Array
    """Of ln Vp0 and of ε."""
    weight: Array
    """How much say the stretch has in each cell: the square of its illumination there."""


def climbing_bands(line: Line, settings: RoundSettings) -> tuple[float, ...]:
    """The top of each round's band, in hertz. Climbing avoids skipped cycles (Bunks et al., 1995)."""
    band = signal_band(line)
    first, wanted = _FIRST_BAND * band.low, settings.max_frequency_hz
    if wanted:
        check_band_top(wanted, band, "fwi.max_frequency_hz")
    last = min(wanted or max(first, _LAST_BAND * band.high), band.high, 0.5 / line.time.step)
    return tuple(np.geomspace(min(first, last), last, settings.rounds).tolist())


def start_inversion(
    line: Line,
    earth: Earth,
    horizons: Horizons | None,
    tow: tuple[float, float] | None,
    settings: RoundSettings,
) -> Inversion:
    """Begin at ``earth``, or warn that the ``line`` cannot be inverted.

    The first of the ``horizons``, in depth, is the sea floor. They are None if the model has no water.
    """
    if horizons is None or not line.survey.marine:
        why = "the model has no water layer, and an acoustic equation cannot match records made on rock"
    elif tow is not None and earth.tilt is not None:
        why = "a sea surface cannot be modelled over a tilted axis"
    elif not split_shots(line, earth.x)[1]:
        why = (
            f"too few shots have offsets of two wavelengths or more to leave one in {LEFT_OUT} out as a check"
        )
    else:
        sea_floor = np.interp(earth.x.values, horizons.x.values, horizons.values[0])
        return Inversion(earth, sea_floor, tow, climbing_bands(line, settings))
    warn(f"Waveform inversion was not run: {why}. The tomography model was kept.")
    return Inversion(earth, np.zeros(earth.x.size), tow, ())


def invert_stretches(
    line: Line, inversion: Inversion, number: int, steps: int, chunk: int = 0, chunks: int = 1
) -> list[Update]:
    """One job's share of round ``number``. Rounds and jobs are counted from zero.

    The stretches depend on the line alone, so the number of ``chunks`` does not change the result.
    """
    if not inversion.bands:
        return []
    earth, updates = inversion.earth, []
    stretches = in_stretches(line, split_shots(line, earth.x)[0])
    for place in range(chunk, len(stretches), chunks):
        part, model, misfit = inversion.under(line, stretches[place], inversion.bands[number])
        found = descend(misfit, model, line.survey.max_offset, steps, seed=number * len(stretches) + place)
        along, down = resampling(model.start.x, earth.x[part]), resampling(model.start.z, earth.z)
        found = along @ (down @ found).swapaxes(1, 2)
        updates.append(Update(part.start, found[:2], found[2] ** 2))
    return updates


def updated(inversion: Inversion, updates: Sequence[Update]) -> Inversion:
    """The ``inversion`` after a round. Only Vp0 and ε change, and only under the sea floor."""
    earth = inversion.earth
    changes, weight = np.zeros((2, *earth.vp0.shape), np.float32), np.zeros_like(earth.vp0)
    for each in sorted(updates, key=lambda each: each.column):
        part = slice(each.column, each.column + len(each.weight))
        changes[:, part] += each.weight * each.changes
        weight[part] += each.weight
    changes *= rock_share(earth, inversion.sea_floor) / (weight + np.finfo(np.float32).tiny)
    # The waves cannot show an ε that is less than δ, so the update never makes one.
    epsilon = np.maximum(earth.epsilon + changes[1], np.minimum(earth.epsilon, earth.delta))
    slowest = np.minimum(earth.vp0, _SLOWEST * earth.vp0[:, :1])
    vp0 = np.maximum(earth.vp0 * np.exp(changes[0]), slowest)
    return replace(inversion, earth=replace(earth, vp0=vp0, epsilon=epsilon))
