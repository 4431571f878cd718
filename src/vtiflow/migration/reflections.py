"""The reflection image, its gathers and its amplitude attributes."""

import numpy as np

from vtiflow._runtime import Rows, doubt, record, warn
from vtiflow.data import Earth, Line, Products, assemble, pieces
from vtiflow.migration.angles import angle_gathers, angle_stacks, intercept_and_gradient
from vtiflow.migration.defaults import default_aperture, offset_edges, signal_band
from vtiflow.migration.kirchhoff.depth import migrate_depth
from vtiflow.migration.repeating import NOISE, without_noise
from vtiflow.migration.settings import ImageSettings
from vtiflow.migration.stretch_mute import stack_and_noise

_USUAL_GATHERS = 200
"""About this many CIGs are delivered, which is enough to check a model and keeps the file small."""
_WIDEST_GATHER_STEP = 10
"""In CDPs. On a long line more gathers are delivered, so that none is further than this from the next."""
_PROMISED_BINS = 20
"""The settings promise at least this many traces in a gather, so the user is told if there are fewer."""
_SAMPLES_A_WAVELENGTH = 8
"""Depth halves the wavelength, and the band reaches twice its peak. So a coarser step than this aliases."""


def _gather_step(line: Line, earth: Earth[Rows], wanted_cdps: int | None) -> int:
    """The number of image columns from one delivered gather to the next."""
    cdp = line.survey.cdp
    cdps_a_column = earth.x.step / line.survey.x.step * max(np.ptp(cdp) / max(len(cdp) - 1, 1), 1)
    widest = max(int((wanted_cdps or _WIDEST_GATHER_STEP) / cdps_a_column + 1e-6), 1)
    return widest if wanted_cdps else int(np.clip(round(earth.x.size / _USUAL_GATHERS), 1, widest))


def image_reflections(
    line: Line,
    earth: Earth[Rows],
    settings: ImageSettings,
    chunk: int = 0,
    chunks: int = 1,
    *,
    angles: bool = False,
) -> Products:
    """Kirchhoff prestack depth migration of ``line``, for one stretch of the grid of ``earth``.

    The results are ``psdm``, the stack under a stretch mute, and ``gathers``, the offset CIGs with no mute.
    ``assemble`` joins several stretches, and ``without_noise`` then finishes the stack.

    Parameters
    ----------
    settings : the aperture, the offset bins and the mute. What they leave open is taken from the line.
    chunk, chunks : this stretch's number, counted from zero, and the number of stretches.
    angles : whether to add ``angle_gathers``, the angle stacks, ``avo_intercept`` and ``avo_gradient``.
    """
    edges = offset_edges(line, settings.offset_bins)
    aperture = settings.aperture_m or default_aperture(line, earth.z.end)
    step = _gather_step(line, earth, settings.gather_step_cdps)
    record(aperture_m=round(aperture, 1), max_angle_deg=settings.max_angle_deg, offset_bins=len(edges) - 1)
    record(gather_spacing_m=step * earth.x.step)
    if 1 < len(edges) - 1 < (settings.offset_bins or _PROMISED_BINS):
        warn(
            f"The line's offsets fill only {len(edges) - 1} bins, so the depth gathers hold that many traces."
        )
    finest = earth.extremes.slowest / (_SAMPLES_A_WAVELENGTH * signal_band(line).peak)
    if earth.z.step > finest:
        is_gross = earth.z.step > 2 * finest  # then the dominant frequency is aliased too
        (doubt if is_gross else warn)(
            f"The model's depth step of {earth.z.step:g} m aliases the "
            f"{'image' if is_gross else 'top of the band'} in the slowest rock. "
            f"A step of {finest:.2g} m or less would not."
        )

    def image(part: slice) -> Products:
        gathers = migrate_depth(
            line,
            earth,
            earth.x[part],
            offset_edges=edges,
            aperture=aperture,
            max_angle=settings.max_angle_deg,
        )
        psdm, noise = stack_and_noise(
            gathers, earth, 1 / signal_band(line).peak, settings.max_stretch(line.survey)
        )
        products: Products = {"psdm": psdm, "gathers": gathers.thinned(step)}
        if settings.dip_filter:
            products[NOISE] = noise
        if angles:
            by_angle = angle_gathers(gathers, line, earth)
            products["avo_intercept"], products["avo_gradient"] = intercept_and_gradient(by_angle)
            products["angle_gathers"] = by_angle.thinned(step)
            products |= angle_stacks(by_angle)
        return products

    made = assemble(map(image, pieces(earth.x, (len(edges) - 1) * earth.z.size, chunk, chunks, step)))
    return without_noise(made, "psdm", line) if chunks == 1 else made
