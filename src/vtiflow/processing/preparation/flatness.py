"""The check for gathers to which NMO has already been applied."""

import numpy as np

from vtiflow._runtime import Array, fail
from vtiflow.io.seismic import Seismic
from vtiflow.processing.preparation.geometry import Geometry

_FASTEST = 6000.0
"""In m/s. Every reflection has at least the moveout of this velocity, unless it has been corrected."""
_ALIKE, _OVER_HUM = 0.2, 1.5
"""The least correlation of the near and the middle stacks, and its ratio to that at long lags."""
_WORSE, _BY_CHANCE = 0.1, 4.0
"""The moveout of ``_FASTEST`` must lower it by this much, and by this many times what chance would. Over a
spread too short for that, events are flat without any correction."""
_LEAST_SAMPLES = 32
_GATHERS, _LEAST_FOLD = 5, 12
"""So many gathers along the line are tested. Where the fold is less, neighbouring CMPs make it up."""


def warn_if_flat(seismic: Seismic, geometry: Geometry, interval: float) -> None:
    """Fail the run if near and middle offsets stack to the same trace where moveout should have parted them.

    ``interval`` is the sample interval in seconds.
    """
    cmp, distance = geometry.headers.cmp, np.abs(geometry.headers.offset)
    places = np.unique(np.quantile(cmp, np.linspace(0, 1, _GATHERS + 2)[1:-1], method="nearest"))
    gathers = []
    for place in places:
        apart = np.abs(cmp - place)
        taken = np.flatnonzero(apart <= np.sort(apart)[:_LEAST_FOLD][-1])
        taken = taken[np.argsort(distance[taken], kind="stable")]
        rows = geometry.rows[taken]
        traces = np.concatenate([samples for _, samples in seismic.blocks(rows)])
        gathers.append((traces[np.argsort(np.argsort(rows))], distance[taken]))
    if is_flat(gathers, interval):
        fail(
            f"{seismic.name}: events are flat across offsets, as if NMO had been applied, so no velocity can "
            "be measured from them. Give gathers without the moveout correction, or give the velocities "
            "that made it with --velocities and --state nmo_corrected."
        )


def is_flat(gathers: list[tuple[Array, Array]], interval: float) -> bool:
    """Whether the ``gathers``, each its traces and their ascending offsets in metres, have no moveout."""
    gathers = [each for each in gathers if len(each[1]) >= _LEAST_FOLD and each[0].shape[1] >= _LEAST_SAMPLES]
    if not gathers:
        return False
    lagged, corrected = (_near_with_middle(gathers, interval, velocity) for velocity in (np.inf, _FASTEST))
    # Hum is flat too, but it is as like itself much later.
    later = lagged[len(lagged) // 16 : len(lagged) // 8].max()
    chance = np.sqrt(1 / (len(gathers) * len(lagged)))
    return bool(
        lagged[0] > max(_ALIKE, _OVER_HUM * later)
        and lagged[0] - corrected[0] > max(_WORSE, _BY_CHANCE * chance)
    )


def _near_with_middle(gathers: list[tuple[Array, Array]], interval: float, velocity: float) -> Array:
    """The correlation of the near and the middle third of the offsets after NMO, at lags from zero up.

    The far third is left out, since a hyperbola does not flatten it.
    """
    stacks = []
    for traces, offsets in gathers:
        # Only the signs of the time derivative count, and so not spikes, swell or decay with time.
        signs = np.sign(np.diff(np.nan_to_num(traces).astype(float)))
        samples = np.arange(signs.shape[1])
        taken = np.rint(np.hypot(samples, offsets[:, None] / velocity / interval)).astype(int)
        moved = np.take_along_axis(signs, np.minimum(taken, samples[-1]), 1) * (taken <= samples[-1])
        stacks.append([part.sum(0) for part in np.array_split(moved, 3)[:2]])
    near, middle = np.swapaxes(stacks, 0, 1)
    size = near.shape[1]
    summed = np.fft.irfft(np.sum(np.fft.rfft(near, 2 * size) * np.fft.rfft(middle, 2 * size).conj(), axis=0))
    return np.asarray(summed[:size] / (np.linalg.norm(near) * np.linalg.norm(middle) + 1e-9))
