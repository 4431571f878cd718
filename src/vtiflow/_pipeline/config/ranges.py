"""Settings whose range is set by the line: a length that suits one survey is absurd on another."""

from collections.abc import Mapping

from vtiflow._pipeline.config.case import Case
from vtiflow._runtime import InputError
from vtiflow.data import Line

_FASTEST = 8000.0
"""In m/s. No wave has gone deeper than this takes it."""
_KINDS = {
    "time_processing.velocity_spacing_m": "distance",
    "time_processing.pstm_aperture_m": "distance",
    "time_processing.crs_aperture_m": "window",
    "time_processing.deconvolution_gap_ms": "time",
    "time_processing.deconvolution_length_ms": "time",
    "time_processing.max_static_ms": "time",
    "time_processing.radon_cut_ms": "time",
    "diffraction.smoothing_m": "window",
    "interval_velocity.max_depth_m": "depth",
    "interval_velocity.node_spacing_m": "distance",
    "fwi.max_frequency_hz": "frequency",
    "migration.aperture_m": "distance",
    "migration.gather_step_cdps": "count",
    "migration.max_stretch_percent": "stretch",
    "migration.max_angle_deg": "angle",
    "migration.rtm_max_frequency_hz": "frequency",
}


def settings_to_check(case: Case) -> dict[str, float]:
    """Those of the ``case``'s settings whose range the line sets, if they are not at their defaults."""
    given = case.model_dump(exclude_defaults=True)
    values = {key: given.get(key.partition(".")[0], {}).get(key.partition(".")[2]) for key in _KINDS}
    return {key: value for key, value in values.items() if value is not None}


def check_against_line(settings: Mapping[str, float], line: Line) -> None:
    """Raise, naming each, if any of the ``settings`` is far outside what can be meant for this ``line``."""
    bins, time = line.survey.x, line.time
    length = bins.step * bins.size + line.survey.max_offset
    along = f"the line's CMPs are {bins.step:g} m apart, and with its spread it is {length:.0f} m long"
    down = f"the traces are {time.end:g} s long and sampled every {1000 * time.step:g} ms"
    ranges = {
        "distance": (bins.step / 2, 20 * length, along),
        "window": (bins.step / 2, length, along),
        "count": (1, 20 * bins.size, f"the line has {bins.size} CMPs"),
        "depth": (0, 2 * _FASTEST * time.end, down),
        "time": (100 * time.step, 1000 * time.end, down),
        "frequency": (2 / time.end, 0.5 / time.step, down),
        "stretch": (1, 1e6, "it is in percent"),
        "angle": (2, 90, "it is in degrees"),
    }
    problems = []
    for key, value in settings.items():
        low, high, why = ranges[_KINDS[key]]
        if not low <= value <= high:
            limit = f"at least {low:g}" if value < low else f"at most {high:.6g}"
            problems.append(f"'{key}' cannot be {value:g}: {why}. Give {limit}, or leave it out.")
    if problems:
        raise InputError(" ".join(problems))
