"""The named earths, and the surveys shot over them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from vtiflow._runtime import Array
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.modelling.geology import Fault, Geology, Layer
from vtiflow.modelling.settings import ShotSettings

WATER = Layer("water", 0.0, 1500.0, 1030.0)
_TWO_BEDS = ((0.36, 1.06), (0.68, 0.99))
_THREE_BEDS = ((0.26, 1.05), (0.5, 0.98), (0.76, 1.04))


@dataclass(frozen=True)
class SyntheticCase:
    """An earth, the survey over it, and whether rays model it and not finite differences."""

    geology: Geology
    acquisition: Acquisition
    by_rays: bool = False


def _step(x: Array, centre: float, width: float) -> Array:
    return np.asarray((1 + np.tanh((x - centre) / width)) / 2)


def _bump(x: Array, centre: float, width: float) -> Array:
    return np.asarray(np.exp(-(((x - centre) / width) ** 2)))


def _wave(x: Array, length: float, phase: float = 0.0) -> Array:
    return np.asarray(np.sin(2 * np.pi * x / length + phase))


# fmt: off
# Each layer: name, top, Vp0, density, ε, δ, vertical gradient, the depth that Vp0 refers to, beds.
def _tiny() -> SyntheticCase:
    layers = (
        WATER,
        Layer("seabed", lambda x: 200 + 0.005 * x, 1750, 1800, 0.03, 0.01, beds=((0.5, 1.06),)),
        Layer("top_shale", lambda x: 420 + 0.015 * x, 2100, 2100, 0.14, 0.05, beds=((0.5, 1.06),)),
        Layer("basement", lambda x: 740 - 0.01 * x, 2700, 2400),
    )
    survey = Acquisition(shots=36, channels=30, duration=1.3, channel_spacing=50.0, near_offset=50.0)
    return SyntheticCase(Geology(layers, diffractors=((1000, 640), (1500, 500))), survey, by_rays=True)


def _demo(water: float = 250.0) -> SyntheticCase:
    def reef(x: Array) -> Array:
        return _step(x, 3350, 260) - _step(x, 4750, 330)

    layers = (
        WATER,
        Layer("seabed", lambda x: water - 0.006 * x, 1680, 1780, 0.03, 0.01, 0.5, water, ((0.5, 1.06),)),
        Layer("upper_shale", lambda x: 520 + 15 * _wave(x, 5200) - 25 * reef(x),
              2020, 2060, 0.13, 0.05, 0.4, 520, _TWO_BEDS),
        Layer("top_carbonate", lambda x: 1000 - 0.005 * x - 190 * reef(x),
              lambda x: 2800 + 200 * reef(x), 2380, 0.0, 0.0, 0.2, 1000),
        Layer("lower_shale", lambda x: 1210 - 0.004 * x, 2520, 2200, 0.18, 0.07, 0.3, 1200, _TWO_BEDS),
        Layer("top_sand", lambda x: 1540 - 0.008 * x, 2950, 2380, 0.04, 0.02, 0.2, 1500, ((0.5, 1.05),)),
        Layer("basement", lambda x: 1850 + 30 * _wave(x, 4300, 1.0), 3500, 2620),
    )
    diffractors = ((1900, 760), (2450, 410), (2850, 850), (3350, 1370), (3900, 650), (4400, 1400))
    geology = Geology(layers, (Fault(1900, 1260, 0.5, 55),), diffractors)
    return SyntheticCase(geology, Acquisition(shots=100, channels=124, duration=2.5))


def _channel() -> SyntheticCase:
    def floor(x: Array) -> Array:
        return 520 - 0.038 * x + 55 * _bump(x, 2900, 240) + 85 * _bump(x, 4700, 380)

    layers = (
        WATER,
        Layer("seabed", floor, lambda x: 1620 + 0.012 * x, 1770, 0.05, 0.025, 0.5, 400, _TWO_BEDS),
        Layer("top_silt", lambda x: 930 - 0.028 * x + 15 * _wave(x, 4700),
              2110, 2090, 0.04, -0.06, 0.4, 820, _TWO_BEDS),
        Layer("top_shale", lambda x: 1330 - 0.015 * x + 40 * _wave(x, 5300, 1.0),
              lambda x: 2440 + 60 * _wave(x, 8000, 2.0), 2250,
              lambda x: 0.14 + 0.05 * _step(x, 4000, 1200), 0.05, 0.3, 1300, _THREE_BEDS),
        Layer("top_sand", lambda x: 1780 + 45 * _wave(x, 6400, 4.0),
              2950, 2410, 0.02, -0.03, 0.2, 1780, _TWO_BEDS),
        Layer("basement", lambda x: 2180 + 0.012 * x + 25 * _wave(x, 3700), 3700, 2640),
    )
    diffractors = ((2600, 1080), (3300, 1520), (3900, 620), (4300, 1020), (5200, 1500), (5600, 950))
    geology = Geology(layers, (Fault(3600, 1450, 0.55, 65),), diffractors)
    return SyntheticCase(geology, Acquisition(shots=132, channels=152, duration=3.1))


def _dipping() -> SyntheticCase:
    def ramp(x: Array) -> Array:
        """Metres from the line's middle, levelling off towards its ends."""
        return np.asarray(3200 * np.tanh((4100 - x) / 3200))

    layers = (
        WATER,
        Layer("seabed", lambda x: 340 - 0.005 * x, 1680, 1790, 0.04, 0.02, 0.55, 320, _TWO_BEDS),
        Layer("top_marl", lambda x: 760 + 0.08 * ramp(x), 2120, 2110, 0.12, 0.035, 0.4, 760, _TWO_BEDS),
        Layer("top_limestone", lambda x: 1160 + 0.14 * ramp(x),
              lambda x: 2950 - 0.025 * ramp(x), 2420, 0.01, 0.0, 0.15, 1160, ((0.45, 1.05),)),
        Layer("top_slow_shale", lambda x: 1490 + 0.18 * ramp(x),
              2420, 2170, 0.19, 0.08, 0.25, 1490, _THREE_BEDS),
        Layer("top_sand", lambda x: 1930 + 0.15 * ramp(x), 3050, 2390, 0.06, 0.015, 0.25, 1930, _TWO_BEDS),
        Layer("basement", lambda x: 2350 + 0.09 * ramp(x), 3700, 2660),
    )
    diffractors = ((2500, 1090), (3100, 1890), (3800, 960), (4600, 1600), (5000, 850), (5700, 500))
    survey = Acquisition(shots=132, channels=152, duration=3.1)
    return SyntheticCase(Geology(layers, (), diffractors), survey)


def _isotropic() -> SyntheticCase:
    def dome(x: Array) -> Array:
        return _bump(x, 4300, 1300)

    layers = (
        WATER,
        Layer("seabed", lambda x: 360 - 0.008 * x, 1660, 1760, 0, 0, 0.6, 330, _TWO_BEDS),
        Layer("top_clay", lambda x: 740 - 50 * dome(x), 2060, 2080, 0, 0, 0.45, 720, _TWO_BEDS),
        Layer("top_sand", lambda x: 1230 - 140 * dome(x),
              lambda x: 2560 + 0.015 * x, 2260, 0, 0, 0.3, 1200, _TWO_BEDS),
        Layer("top_chalk", lambda x: 1700 - 190 * dome(x), 3080, 2420, 0, 0, 0.25, 1650, _TWO_BEDS),
        Layer("basement", lambda x: 2180 - 200 * dome(x), 3650, 2650),
    )
    diffractors = ((2600, 950), (3300, 1380), (4000, 540), (4700, 900), (5500, 1420))
    geology = Geology(layers, (Fault(5200, 1250, 0.5, 60),), diffractors)
    return SyntheticCase(geology, Acquisition(shots=132, channels=152, duration=3.1))


def _graben() -> SyntheticCase:
    def sag(x: Array) -> Array:
        return _bump(x, 3400, 1100)

    layers = (
        WATER,
        Layer("seabed", lambda x: 175 + 0.009 * x, 1710, 1830, 0.04, 0.015, 0.6, 200, _TWO_BEDS),
        Layer("top_mudstone", lambda x: 510 + 0.012 * x + 35 * sag(x),
              lambda x: 2090 - 70 * sag(x), 2090, 0.11, 0.03, 0.45, 550, _THREE_BEDS),
        Layer("top_sand", lambda x: 900 + 0.016 * x + 90 * sag(x),
              2620, 2290, 0.03, 0.0, 0.3, 980, _TWO_BEDS),
        Layer("top_shale", lambda x: 1240 + 0.02 * x + 110 * sag(x),
              lambda x: 2700 + 50 * _wave(x, 7000, 0.5), 2420, 0.16, 0.06, 0.35, 1350, _THREE_BEDS),
        Layer("basement", lambda x: 1680 + 0.015 * x + 120 * sag(x), 3550, 2650),
    )
    diffractors = ((2100, 720), (2900, 1180), (3500, 430), (4000, 1560), (4600, 790))
    faults = Fault(2350, 820, 0.5, 50), Fault(4500, 850, -0.5, 50)
    survey = Acquisition(shots=108, channels=124, duration=2.5)
    return SyntheticCase(Geology(layers, faults, diffractors), survey)
# fmt: on


def _long() -> SyntheticCase:
    def top(number: int, x: Array) -> Array:
        folds = (10 + 6 * number) * _wave(x, 23_000, 0.25 * number) + 2 * number * _wave(x, 9_000, 1.0)
        return np.asarray(300 + 330 * number + 12 * number**2 + folds)

    def velocity(number: int, x: Array) -> Array:
        return (1750 + 205 * number - 330 * (number in (5, 9))) * (1 + 0.015 * _wave(x, 31_000, number))

    layers = [WATER]
    for k in range(13):
        epsilon, delta = ((0.03, 0.01), (0.12, 0.05), (0.05, 0.02), (0.0, 0.0), (0.08, 0.03))[k % 5]
        density = 1850 + 65 * k - 170 * (k in (5, 9))
        name = f"layer_{k + 1:02}" if k else "seabed"
        beds = ((0.36, 1.03), (0.68, 1.0)) if k < 12 else ()
        layers.append(Layer(name, partial(top, k), partial(velocity, k), density, epsilon, delta, beds=beds))
    diffractors = tuple((3500.0 + 1300 * k, 800.0 + 370 * (k % 5)) for k in range(80))
    survey = Acquisition(shots=727, channels=240, duration=6.0)
    return SyntheticCase(Geology(tuple(layers), (), diffractors), survey, by_rays=True)


_CASES: dict[str, Callable[[], SyntheticCase]] = {
    "tiny": _tiny,
    "demo": _demo,
    "channel": _channel,
    "dipping": _dipping,
    "isotropic": _isotropic,
    "graben": _graben,
    "shallow": partial(_demo, 90.0),
    "long": _long,
}


def named_case(settings: ShotSettings) -> SyntheticCase:
    """The earth that ``settings`` name, with its survey changed to their number of shots and their tow."""
    case = _CASES[settings.earth]()
    tow = (settings.gun_depth_m, settings.streamer_depth_m) if settings.raw else None
    shots = settings.shots or case.acquisition.shots
    return replace(case, acquisition=replace(case.acquisition, shots=shots, tow=tow))
