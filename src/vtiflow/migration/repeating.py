"""The last step of a migration: keep the dips that its offsets agree on, and fade the rest."""

import numpy as np

from vtiflow._runtime import Array, spooled, tiles
from vtiflow.data import Line, Products, Section
from vtiflow.migration.defaults import signal_band
from vtiflow.signal import repeating_dips

NOISE = "noise"
"""The name, among a migration's products, of the half difference between two sets of its offsets."""
_WAVELENGTHS, _PERIODS = 15, 11
"""The width and the height of a window. Smaller ones follow the dips better, but mistake noise for them."""
_LEAST_WINDOW = 16
_WINDOWS_A_TILE = 8


def without_noise(products: Products, name: str, line: Line) -> Products:
    """The ``products`` of the whole of a ``line``, with the image of this ``name`` filtered by its noise.

    This does what an aperture that follows the dips would do. Without a ``NOISE``, nothing changes.
    """
    if NOISE not in products:
        return products
    image, noise, period = products[name], products[NOISE], 1 / signal_band(line).peak
    velocity = line.survey.speeds.surface
    step = image.vertical.step * (velocity / 2 if image.domain == "time" else 1)
    wide, tall = (
        2 * round(max(samples, _LEAST_WINDOW) / 2)
        for samples in (
            _WAVELENGTHS * velocity * period / image.x.step,
            _PERIODS * velocity * period / 2 / step,
        )
    )

    def filtered(tile: slice, inner: slice) -> Array:
        values = image.values[tile]
        kept = repeating_dips(values, noise.values[tile], (wide, tall), step / image.x.step)
        return np.asarray((kept * (values != 0))[inner])

    values = spooled(filtered(*each) for each in tiles(image.x.size, _WINDOWS_A_TILE * wide, wide))
    others = {key: each for key, each in products.items() if key != NOISE}
    return others | {name: Section(values, image.x, image.vertical, image.domain)}
