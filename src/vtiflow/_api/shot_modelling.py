"""Shot records over a gridded earth, by the finite differences that model the demo."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from vtiflow._api.arguments import instance, number, vectors
from vtiflow._api.earths import EarthModel
from vtiflow._api.lines import SeismicLine, on_disk
from vtiflow._runtime import Array, InputError, groups, in_threads
from vtiflow.data import WATER_VELOCITY, Axis, Earth, Headers, Line, Survey
from vtiflow.io import MAX_SAMPLES
from vtiflow.modelling import HIGHEST, Geology, Layer, WaveModeller

_CELL_WIDTH, _CELL_HEIGHT, _MARGIN = 0.15, 0.12, 7.2
"""In dominant wavelengths of the slowest rock. They are the modeller's defaults for 18 Hz in water, at
which it is tested against exact times."""
_WATER_TOLERANCE = 0.05
"""Fresh and salt water, warm and cold, are within this share of the usual speed of sound in water."""
_MOST_CELLS = 10_000_000
"""A larger grid takes gigabytes to set up, and more likely comes from a mistaken unit."""
_LONGEST_PERIODS = 400
"""The modeller's memory grows as the square of the record's length, so it is held to so many periods."""


def model_shots(
    earth: EarthModel,
    source_x: ArrayLike,
    offsets: ArrayLike,
    *,
    duration: float,
    interval: float,
    peak_frequency: float,
) -> SeismicLine:
    """Model shot records by finite differences of the acoustic VTI or TTI wave equation.

    Sources and receivers stand on the earth's surface, and record pressure with a zero-phase Ricker wavelet.
    Every edge absorbs, so there are no ghosts or surface multiples. Density is constant, so reflections come
    from changes of velocity alone. The line's CDPs are the earth's columns, and it counts as marine if the
    top of the earth has the velocity of water.

    Args:
        earth: The model. It needs ε ≥ δ everywhere, or the acoustic equation is unstable.
        source_x: The distance of each shot along the line, in metres.
        offsets: The position of each receiver less that of its source, in metres. Sources and receivers
            must lie within the earth.
        duration: The length of the records, in seconds.
        interval: The sample interval, in seconds.
        peak_frequency: The wavelet's peak frequency, in hertz. It holds nothing above 2.7 times this.

    Returns:
        A ``SeismicLine`` without noise.
    """
    model, survey = instance("earth", earth, EarthModel, "read_earth")._grid
    peak = number("peak_frequency", peak_frequency, positive=True)
    time = _time_axis(
        number("duration", duration, positive=True), number("interval", interval, positive=True), peak
    )
    if (model.epsilon < model.delta).any():
        raise InputError(
            "The earth has ε < δ, where acoustic VTI waves grow without limit. Raise ε or lower δ."
        )
    line = _blank_line(model, survey, time, *vectors(source_x=source_x), *vectors(offsets=offsets))
    sources, receivers = line.headers.source_x, line.headers.receiver_x
    places = np.unique(np.r_[sources, receivers].round(6))
    wavelength = model.extremes.slowest / peak
    cell = _CELL_WIDTH * wavelength, _CELL_HEIGHT * wavelength
    # Half the depth beyond the spread holds the reflection points of dips up to about 27°.
    span, margin = places[-1] - places[0], max(_MARGIN * wavelength, model.z.end / 2)
    if (span + 2 * margin) / cell[0] * model.z.end / cell[1] > _MOST_CELLS:
        raise InputError(
            f"A wavelength of {wavelength:.3g} m needs more than {_MOST_CELLS:,} cells. "
            "Lower peak_frequency, or model a smaller earth."
        )
    shoot = WaveModeller(
        _as_layers(model),
        time,
        peak,
        (places[0], places[-1]),
        cell=cell,
        margin=margin,
        surface=model.surface_at,
    )

    def record(rows: Array) -> tuple[Array, Array]:
        return rows, shoot(float(sources[rows[0]]), receivers[rows])

    records = in_threads(record, groups(line.headers.shot))
    return SeismicLine(on_disk(lambda path: line.write(path, records)), "Modelled shot records")


def _time_axis(duration: float, interval: float, peak: float) -> Axis:
    if interval > (coarsest := 0.5 / (HIGHEST * peak)):
        raise InputError(f"An interval of {interval:g} s aliases the wavelet. Give {coarsest:.2g} s or less.")
    if not interval <= duration <= (longest := min(_LONGEST_PERIODS / peak, (MAX_SAMPLES - 1) * interval)):
        raise InputError(
            f"duration is {duration:g}, but it must lie between {interval:g} and {longest:.3g} s."
        )
    return Axis(0, interval, round(duration / interval) + 1)


def _blank_line(earth: Earth, survey: Survey, time: Axis, shots: Array, offsets: Array) -> Line:
    """The headers of every shot into every offset, with traces that take no memory."""
    if len(np.unique(shots)) < len(shots) or len(np.unique(offsets)) < len(offsets):
        raise InputError("source_x and offsets must each hold no value twice.")
    sources, receivers = np.repeat(shots, len(offsets)), (shots[:, None] + offsets).ravel()
    first, last, x = min(sources.min(), receivers.min()), max(sources.max(), receivers.max()), earth.x
    if first < x.start - x.step / 2 or last > x.end + x.step / 2:
        raise InputError(
            f"The sources and receivers run from {first:g} to {last:g} m, but the earth runs only from "
            f"{x.start:g} to {x.end:g} m. Move them, or widen the earth."
        )
    if x != survey.x:
        easting, northing = survey.map_at(x.values)
        survey = replace(
            survey, x=x, cdp=survey.cdp_at(x.values), easting=easting, northing=northing, shot_point=None
        )
    marine = bool(np.allclose(earth.vp0[:, 0], WATER_VELOCITY, rtol=_WATER_TOLERANCE))
    survey = replace(survey, marine=marine, max_offset=float(np.abs(offsets).max()))
    headers = Headers.flat(sources, receivers, x)
    traces = np.broadcast_to(np.float32(0), (len(headers), time.size))
    return Line(traces, time, headers[np.lexsort((np.abs(headers.offset), headers.cmp))], survey)


def _as_layers(earth: Earth) -> Geology:
    """Each depth sample as a thin layer.

    The modeller then averages them onto its own cells, which keeps each interface in its true place.
    """

    def profile(field: Array, sample: int) -> partial[Array]:
        return partial(np.interp, xp=earth.x.values, fp=field[:, sample])

    layers = (
        Layer(
            f"sample {n}",
            top,
            profile(earth.vp0, n),
            1.0,
            profile(earth.epsilon, n),
            profile(earth.delta, n),
            tilt=0.0 if earth.tilt is None else profile(earth.tilt, n),
        )
        for n, top in enumerate(earth.z.values - earth.z.step / 2)
    )
    return Geology(tuple(layers))
