"""Depth images of what scatters rather than reflects, by the two methods of Moser and Howard (2008)."""

from itertools import islice

import numpy as np

from vtiflow._runtime import Array, Rows, tiles
from vtiflow.data import Earth, Line, Products, Section, assemble, pieces
from vtiflow.migration.defaults import default_aperture, offset_edges, signal_band
from vtiflow.migration.kirchhoff.depth import migrate_depth
from vtiflow.migration.settings import SumSettings
from vtiflow.migration.stretch_mute import stack
from vtiflow.signal import dominant_period, local_slopes

_TILE, _OVERLAP = 1000, 100
"""Dips are measured in tiles of this many columns, with an overlap that is wider than their smoothing."""
_OFFSET_BINS = 16
"""These gathers are only stacked, so they need just enough bins for the stretch mute."""
_WIDEST_OFFSET = 0.7
"""As a share of the image's depth. Longer offsets blur a scatterer, and leave more of the reflections
behind.
"""


def reflector_dips(image: Section[Rows], part: slice) -> Array:
    """The reflectors' dz/dx in some columns, over a window too wide to bend round a scatterer or follow a
    fault.

    The dips are measured in overlapping tiles that are fixed on the line, so they do not depend on ``part``.
    """
    ratio, found = image.vertical.step / image.x.step, []
    first = part.start // _TILE
    for run, keep in islice(tiles(image.x.size, _TILE, _OVERLAP), first, -(-part.stop // _TILE)):
        values = image.values[run]
        period = dominant_period(values)
        found.append(local_slopes(values, (max(4 * period * ratio, 3), 2 * period))[keep] * ratio)
    return np.concatenate(found)[part.start - first * _TILE : part.stop - first * _TILE]


def diffraction_offsets(line: Line, earth: Earth[Rows]) -> Array:
    """The edges, in metres, of the offset bins of a ``line`` that image diffractions in an ``earth``."""
    edges = offset_edges(line, _OFFSET_BINS)
    return edges[: max(np.searchsorted(edges, _WIDEST_OFFSET * earth.z.end) + 1, 2)]


def image_diffractions(
    destroyed: Line,
    defocused: Line,
    earth: Earth[Rows],
    reflections: Section[Rows],
    settings: SumSettings,
    chunk: int = 0,
    chunks: int = 1,
) -> Products:
    """Migrate the two diffraction wavefields to depth, for one stretch of the earth's grid.

    The results are ``diffraction_image`` and ``diffraction_image_focusing``. ``assemble`` joins the
    stretches.

    Parameters
    ----------
    destroyed : what plane-wave destruction left of the line. It is summed under the anti-stationary-phase
        filter, and gives the first image.
    defocused : what reflection focusing left. It is summed with no filter, and gives the second.
    reflections : the depth image through the same ``earth``, whose dips steer the filter.
    chunk, chunks : this stretch's number, counted from zero, and the number of stretches.
    """
    edges = diffraction_offsets(destroyed, earth)
    aperture = settings.aperture_m or default_aperture(destroyed, earth.z.end)

    def image(line: Line, part: slice, reject: Array | None) -> Section:
        gathers = migrate_depth(
            line,
            earth,
            earth.x[part],
            offset_edges=edges,
            aperture=aperture,
            max_angle=settings.max_angle_deg,
            reject_dips=reject,
        )
        return stack(gathers, earth, 1 / signal_band(line).peak, settings.max_stretch(line.survey))

    return assemble(
        {
            "diffraction_image": image(destroyed, part, reflector_dips(reflections, part)),
            "diffraction_image_focusing": image(defocused, part, None),
        }
        for part in pieces(earth.x, (len(edges) - 1) * earth.z.size, chunk, chunks)
    )
