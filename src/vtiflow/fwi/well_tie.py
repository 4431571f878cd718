"""δ after the inversion. Waves recorded at the surface measure Vnmo, so only a well can set the depths."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, record
from vtiflow.data import Earth, Horizons, epsilon_of
from vtiflow.fwi.medium import rock_share
from vtiflow.velocity_model import moveout_fields
from vtiflow.velocity_model.inversion import Ties


def moved_depths(x: Array, depth: Array, before: Earth, after: Earth) -> Array:
    """Where the earth ``after`` has the vertical times that the one ``before`` has at ``depth[..., x]``."""
    z, times = before.z.values, (earth.vertical_time(x) for earth in (before, after))
    columns = zip(np.moveaxis(depth, -1, 0), *times, strict=True)
    # Below the base of either earth, the shift at the deepest time that both hold continues.
    moved = [
        at + np.interp(at, z[old <= new[-1]], (np.interp(old, new, z) - z)[old <= new[-1]])
        for at, old, new in columns
    ]
    return np.moveaxis(np.array(moved), 0, -1)


def moved_horizons(horizons: Horizons, before: Earth, after: Earth) -> Horizons:
    """The depth ``horizons`` of the earth ``before``, at the same vertical times in the one ``after``."""
    return replace(horizons, values=moved_depths(horizons.x.values, horizons.values, before, after))


def tied_again(earth: Earth, start: Earth, sea_floor: Array, wells: Sequence[Ties]) -> Earth:
    """Stretch the inverted ``earth`` below the ``sea_floor``, to meet the ``wells`` that tie the ``start``.

    Rays through a smooth model need some δ to mimic thin beds, which the inverted model holds for itself. So
    δ changes by one amount at each well, and smoothly between them. Finer changes would carry the
    inversion's errors at the well along the whole line. Vnmo and η stay as they are at each vertical time.
    """
    places, stretches, misties = [], [], []
    for ties in wells:
        floor = np.interp(ties.x, earth.x.values, sea_floor)
        if (used := ties.inside & (ties.drilled > floor)).any():
            found = moved_depths(ties.x[used], ties.modelled[used], start, earth) - floor[used]
            drilled = (ties.drilled - floor)[used]
            places.append(ties.x[used].mean())
            stretches.append(drilled @ found / (found @ found))
            misties.append(stretches[-1] * found - drilled)
    if not places:
        return earth
    record(fwi_mistie_m=round(float(np.sqrt(np.mean(np.concatenate(misties) ** 2))), 1))
    order = np.argsort(places)
    stretch = np.interp(earth.x.values, np.array(places)[order], np.array(stretches)[order])[:, None]
    z, floor = earth.z.values, sea_floor[:, None]
    source = np.minimum(z, floor) + np.maximum(z - floor, 0) / stretch

    def moved(values: Array) -> Array:
        return np.array(
            [np.interp(at, z, column) for at, column in zip(source, values, strict=True)], np.float32
        )

    factor = (stretch ** rock_share(earth, sea_floor)).astype(np.float32)
    eta = moved(moveout_fields(earth.vp0, earth.epsilon, earth.delta)[1])
    delta = ((1 + 2 * moved(earth.delta)) / factor**2 - 1) / 2
    tilt = None if earth.tilt is None else moved(earth.tilt)
    return replace(
        earth, vp0=factor / moved(1 / earth.vp0), epsilon=epsilon_of(eta, delta), delta=delta, tilt=tilt
    )
