"""The statics that take out the weathering of a near-surface model."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vtiflow._runtime import Array, record, remark, warn
from vtiflow.data import Line
from vtiflow.processing.recipe import Recipe, Weathering
from vtiflow.processing.statics.datum import land_statics
from vtiflow.processing.statics.floating_datum import smooth_along
from vtiflow.processing.statics.near_surface import NearSurface
from vtiflow.processing.steps.statics import Statics
from vtiflow.processing.surface_consistent import decompose, station_terms
from vtiflow.processing.trial import Trial

_LONG = 0.25
"""Of the longest offset. Statics that are smoothed over this length move a gather as a whole."""
_ERROR, _ERROR_IF_ASSUMED = 0.05, 0.15
"""The standard error of the weathering's delay, as a share of it. First breaks time slanting rays, so the
vertical time rests on the weathering's velocity."""
_FASTER_BELOW = 1.5
"""The velocity scan must reach this multiple of the rock's velocity."""


class Delays(NamedTuple):
    """The one-way seconds that the weathering adds under each trace's ends, and the velocities in m/s."""

    source: Array
    receiver: Array
    weathering: float
    rock: float


def weathering_delays(line: Line, model: NearSurface, replacement: float | None) -> Delays:
    """What the slow layers of a ``model`` add to a vertical ray.

    ``replacement`` is the user's replacement velocity in m/s, or None to take that of the rock beneath them.
    """
    headers, found = line.headers, model.tomogram
    rock, base = replacement or float(f"{found.refractor:.3g}"), found.model.base
    source = found.delay(headers.source_x, headers.source_depth, rock)
    receiver = found.delay(headers.receiver_x, np.zeros(len(line)), rock)
    thickness = np.interp(headers.receiver_x, found.grid.x, base).sum()
    slowness = 1 / rock + receiver.sum() / thickness if thickness else 1 / model.velocity[0]
    return Delays(source, receiver, float(1 / slowness), rock)


def with_delays(line: Line, recipe: Recipe, delays: Delays, own: Array | float = 0.0) -> Recipe:
    """The ``recipe`` with statics that take out these ``delays``, and each trace's ``own`` in seconds."""
    headers, speeds = line.headers, recipe.speeds
    statics = land_statics(headers, recipe.datum, delays.rock, delays.source, delays.receiver) - own
    speeds = replace(speeds, surface=delays.rock, fastest=max(speeds.fastest, _FASTER_BELOW * delays.rock))
    weathering = Weathering(headers.receiver_x, delays.receiver, float(delays.weathering))
    recipe = replace(recipe, weathering=weathering, speeds=speeds, floating=True)
    return recipe.with_step(Statics, seconds=statics)


def station_delays(line: Line, model: NearSurface) -> Array:
    """Each trace's seconds of delay at its own shot and receiver, which a smooth tomogram leaves unfitted."""
    misfit, (terms, station) = model.tomogram.misfit, station_terms(line)
    own = decompose(np.nan_to_num(misfit), 1.0 * np.isfinite(misfit), terms, (1, 1, 1e-5, 1e-3))[0]
    return np.asarray(own[0][line.headers.shot] + own[1][station])


def plan_refraction_statics(
    line: Line, recipe: Recipe, model: NearSurface | None, replacement: float | None
) -> Recipe:
    """The ``recipe`` with statics that replace the weathering of a ``model`` that fits its first breaks.

    No stack can judge their long wavelengths, which set the depth and the structure, so those are always
    used. The short ones are too, unless a trial refutes them. ``replacement`` is as for
    ``weathering_delays``.
    """
    if not _is_usable(line, model, 1 / recipe.band.peak):
        return recipe
    assert model is not None
    headers, x, delays = line.headers, line.survey.x, weathering_delays(line, model, replacement)
    source, receiver = (
        np.interp(at, x.values, smooth_along(at, delay, x, _LONG * line.survey.max_offset))
        for at, delay in ((headers.source_x, delays.source), (headers.receiver_x, delays.receiver))
    )
    smooth = with_delays(line, recipe, delays._replace(source=source, receiver=receiver))
    trial = Trial(line, smooth)
    remark(f"Refraction statics replace the weathering by rock of {delays.rock:g} m/s.")
    if not trial.bears("refraction_statics", with_delays(line, recipe, delays, station_delays(line, model))):
        remark("Their short wavelengths worsened a trial stack, so those are left to residual statics.")
    if model.top_is_assumed:
        remark(
            f"No receiver is near enough to a shot to time the top layer, so it is assumed to be "
            f"{model.velocity[0]:.0f} m/s, and the depth error allows for that. You can give it as "
            "time_processing.weathering_velocity_m_s."
        )
    share = _ERROR_IF_ASSUMED if model.top_is_assumed else _ERROR
    # A wrong velocity of the top layer scales the whole delay, and its mean only shifts the image.
    mean, spread = (1e3 * float(of(source + receiver)) for of in (np.mean, np.std))
    record(statics_error_ms=round(float(np.hypot(_ERROR * mean, share * spread)), 1))
    record(datum_time_error_ms=round((share - _ERROR) * mean, 1))
    statics = trial.recipe.step(Statics).seconds
    assert statics is not None
    record(replacement_velocity_m_s=delays.rock, field_statics_rms_ms=1e3 * np.sqrt(np.mean(statics**2)))
    return trial.recipe


def _is_usable(line: Line, model: NearSurface | None, period: float) -> bool:
    if line.survey.statics_applied:
        remark(
            "The input's statics have already taken the weathering out, so there are no refraction statics."
        )
        return False
    if model is None or not len(model.thickness):
        remark("The first breaks show no refractor under a slower layer, so there are no refraction statics.")
        return False
    record(near_surface_velocities_m_s=model.velocity.round())
    if model.misfit > period / 4:
        warn(
            f"The first breaks miss their model by {1e3 * model.misfit:.2g} ms, "
            "so refraction statics were left out, and the depth error allows for that."
        )
        delay = (1 / model.velocity[0] - 1 / model.velocity[1]) * model.thickness[0]
        record(statics_error_ms=round(2e3 * float(np.sqrt(np.mean(delay**2))), 1))
        return False
    return True
