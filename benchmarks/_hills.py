"""A land line over hills and a fold of shale with a tilted axis, modelled by finite differences."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d

from vtiflow._runtime import Array, in_threads
from vtiflow.data import Axis, Headers, Line, Survey
from vtiflow.io.seismic import write_line
from vtiflow.io.tables import write_table
from vtiflow.modelling import Geology, Layer, WaveModeller
from vtiflow.signal import shift

TOP = 900.0
"""The elevation in metres from which this earth's depths count."""
FULL_FOLD = (1600.0, 5900.0)
WELL_X = 5300.0
BASE = 2450.0
"""The depth below which nothing reflects."""
_SOURCES, _OFFSETS = np.arange(0, 7501, 100.0), 25.0 * np.r_[-100:0, 1:101]
_TIME, PEAK_HZ, _WEATHERING_M_S, _FIRST_CDP = Axis(0, 0.004, 451), 20.0, 1600.0, 101
CMPS = Axis.spanning(_OFFSETS[0] / 2, _SOURCES[-1] + _OFFSETS[-1] / 2, 12.5)


def ground(x: Array) -> Array:
    return 200 + 85 * np.sin(x / 820 + 0.3) + 30 * np.sin(x / 340 + 2) + 7 * np.sin(x / 110)


def cdp_at(x: Array) -> Array:
    return _FIRST_CDP + (x - CMPS.start) / CMPS.step


def _fold(x: Array) -> Array:
    return 220 - 520 * np.exp(-(((x - 3200) / 1150) ** 2)) + 0.03 * (x - 3200)


def _tilt(x: Array) -> Array:
    return np.arctan((_fold(x + 5) - _fold(x - 5)) / 10)


def _bedrock(x: Array) -> Array:
    return ground(x) + 32 + 10 * np.sin(x / 460) + 5 * np.sin(x / 170 + 1)


def _basement(x: Array) -> Array:
    return 2020 - 0.015 * x + 55 * (1 + np.tanh((x - 3700) / 15))


def geology() -> Geology:
    """Sand, shale and limestone in beds of 30 to 95 m, folded over a faulted basement."""
    random, level = np.random.default_rng(11), -300.0
    layers = [Layer("weathering", -1000.0, _WEATHERING_M_S, 1900)]
    while level < 2300:
        rock = (
            (2650, 0.05, 0.02) if level < 450 else (2950, 0.2, 0.06) if level < 1150 else (3550, 0.05, 0.02)
        )
        hardness = random.normal()
        layers.append(
            Layer(
                f"bed {len(layers)}",
                lambda x, level=level: np.clip(level + _fold(x), _bedrock(x), _basement(x)),
                (rock[0] + 0.17 * level) * (1 + 0.02 * hardness),
                2300 * (1 + 0.035 * hardness + 0.02 * random.normal()),
                *rock[1:],
                tilt=_tilt,
            )
        )
        level += random.uniform(30, 95)
    layers[1] = replace(layers[1], top=_bedrock)
    for below in (0, 80, 150, 230, 330):
        speed, density = 4500 * (1 + 0.02 * random.normal()), 2600 * (1 + 0.05 * random.normal())
        layers.append(Layer(f"basement {below}", lambda x, below=below: _basement(x) + below, speed, density))
    return Geology(tuple(layers))


def write_shots(path: Path) -> None:
    """Split spreads with surface shots, random noise and 2 ms of static at each receiver."""
    span = _SOURCES[0] + _OFFSETS[0], _SOURCES[-1] + _OFFSETS[-1]
    shoot = WaveModeller(geology(), _TIME, PEAK_HZ, span, surface=ground, margin=300)
    traces = np.vstack(list(in_threads(lambda x: shoot(x, x + _OFFSETS), _SOURCES)))
    source = np.repeat(_SOURCES, len(_OFFSETS))
    receiver = source + np.resize(_OFFSETS, len(source))
    # Real weathering absorbs the direct wave, which would here be far louder than the head wave.
    distance = np.hypot(receiver - source, ground(receiver) - ground(source))[:, None]
    direct = np.exp(-(((_TIME.values - distance / _WEATHERING_M_S) * PEAK_HZ / 1.5) ** 6))
    traces *= 1 - 0.995 * direct * (1 - np.exp(-((distance / 200) ** 2)))
    traces /= np.sqrt(np.maximum(_TIME.values, 0.02))  # from a line source's spreading to a point's

    random, station = np.random.default_rng(12), np.unique(receiver, return_inverse=True)[1]
    traces = shift(traces, _TIME, random.normal(0, 0.002, station.max() + 1)[station])
    noise = gaussian_filter1d(random.normal(size=traces.shape), 1.2)
    traces += noise / noise.std() * np.median(np.abs(traces[:, 250:350]))

    elevations = {"source_elevation": TOP - ground(source), "receiver_elevation": TOP - ground(receiver)}
    headers = replace(Headers.flat(source, receiver, CMPS), **elevations)
    x, order = CMPS.values, np.lexsort((np.abs(headers.offset), headers.cmp))
    survey = Survey(CMPS, _FIRST_CDP + np.arange(len(x)), 5e5 + x, 4e6 + 0 * x, False, _OFFSETS[-1])
    write_line(path, Line(traces[order], _TIME, headers[order], survey), "Modelled land shot records")


def write_checkshots(path: Path) -> None:
    """A level every 50 m, with times from the ground."""
    below, x = np.arange(0, 1900, 0.5), np.array([WELL_X])
    slowness = 1 / geology().sample(x, ground(x) + below + 0.25)[0, 0].astype(float)
    levels, time = below % 50 == 0, 0.5 * (np.cumsum(slowness) - slowness)
    columns = {"md_m": below, "tvdss_m": ground(x) + below - TOP, "owt_ms": 1000 * time}
    write_table(path, {name: values[levels].round(1).tolist() for name, values in columns.items()})
