"""A user's earth model: depth SEG-Y, with the sample interval in millimetres."""

import re
from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, between, doubt, remark, warn
from vtiflow.data import Axis, Earth, Section, Survey
from vtiflow.io.geometry.coordinates import stored_points
from vtiflow.io.limits import MAX_BINS, MAX_GRID_CELLS
from vtiflow.io.plausible import FASTEST_CRUST, SLOWEST_ROCK, SLOWEST_SOIL, is_near_surface
from vtiflow.io.seismic.fields import LAST_SU_BYTE
from vtiflow.io.seismic.files import Seismic, open_seismic, scalar_factor
from vtiflow.io.seismic.text_header import is_ours
from vtiflow.io.seismic.timing import header_seconds, stored_interval
from vtiflow.io.settings import FormatSettings
from vtiflow.io.units import FOOT

_POSSIBLE = {
    "Vp0": (SLOWEST_SOIL, FASTEST_CRUST, " m/s"),
    "ε": (-0.3, 1.5, ""),
    "δ": (-0.4, 1.0, ""),
    "the tilt": (-90, 90, " degrees"),
}
"""The least and greatest value of each field, and its unit. They are wide, to catch only a wrong file."""
_AIR = (320.0, 350.0)
"""In m/s. The top of a land model is air if it is all zero, or all one velocity in this range."""
_SU_DEPTH = 130
"""Seismic Unix's trace code for a depth section."""
_COARSEST_M = 100
"""A stored interval up to this may be in metres. It is if that puts it nearer the size of the bins."""


@dataclass(frozen=True)
class ModelFile:
    """One field of a model as its file holds it, before it is placed on a line."""

    seismic: Seismic
    values: Array
    """``[trace, sample]``, in the file's order and units."""

    @property
    def unit(self) -> float:
        """The file's unit of length, in metres."""
        return FOOT if self.seismic.files[0].header["measurement"] == 2 else 1.0

    @property
    def datum(self) -> float | None:
        """The elevation of its depth zero in metres, if its text header says ``DATUM: <elevation> M``."""
        found = re.search(r"DATUM: *(-?\d+\.?\d*(?:e[-+]\d+)?) *M\b", self.seismic.files[0].text)
        return float(found[1]) if found else None


def read_earth(
    vp0: PathLike,
    epsilon: PathLike | None,
    delta: PathLike | None,
    survey: Survey,
    tilt: PathLike | None = None,
) -> Earth:
    """Read the depth SEG-Y files of Vp0, ε, δ and the tilt, and place them as ``place_earth`` does."""
    speed, others = open_model(vp0), [open_model(path) if path else None for path in (epsilon, delta, tilt)]
    return place_earth(speed, others[0], others[1], survey, others[2])


def open_model(path: PathLike) -> ModelFile:
    """Read the depth SEG-Y file at ``path`` into memory. It must be whole, and hold only finite values."""
    seismic = open_seismic(path, FormatSettings())
    if (cut := seismic.files[0].left_over) or seismic.not_finite.any():
        fault = f"is cut short after trace {len(seismic)}" if cut else "holds NaN or infinite values"
        raise InputError(f"{path} {fault}. Export the model again.")
    _require_room(path, len(seismic) * seismic.samples <= MAX_GRID_CELLS)
    model = ModelFile(seismic, np.concatenate([samples for _, samples in seismic.blocks()]))
    if model.unit == FOOT:
        remark(f"{path} declares feet; it was converted to metres.")
    return model


def place_earth(
    vp0: ModelFile,
    epsilon: ModelFile | None,
    delta: ModelFile | None,
    survey: Survey,
    tilt: ModelFile | None = None,
) -> Earth:
    """The model on the grid of ``vp0``, in m and m/s, placed on ``survey`` by CDP number or map coordinates.

    ``epsilon`` and ``delta`` are zero if they are None, and are interpolated if their grid differs. So is
    the ``tilt``, whose file is in degrees. Under a cleaned land line, the model is moved from its own datum
    to the line's, and given the line's ground.
    """
    speed = _without_air(_placed(vp0, survey), survey, vp0.unit)
    values = speed.values * np.float32(vp0.unit)
    slowest = SLOWEST_SOIL if is_near_surface(survey) else SLOWEST_ROCK
    if 1000 * values.min() >= SLOWEST_SOIL and slowest <= 1000 * values.max() < FASTEST_CRUST:
        remark(f"The velocities in {vp0.seismic.name} were read as km/s.")
        values = speed.values * np.float32(1000)
    require_possible(vp0.seismic.name, "Vp0", values)
    fields = []
    for file, name in ((epsilon, "ε"), (delta, "δ"), (tilt, "the tilt")):
        if file is None:
            fields.append(np.zeros_like(values))
            continue
        given = _placed(file, survey)
        require_possible(file.seismic.name, name, given.values)
        fields.append(_regridded(file.seismic.name, given, speed))
    radians = np.radians(fields[2]) if fields[2].any() else None
    earth = Earth(speed.x, speed.vertical, values, fields[0], fields[1], radians)
    if vp0.datum is None and survey.ground is not None and survey.ground.usual_datum != survey.datum:
        doubt(
            f"{vp0.seismic.name} does not state its datum, so its depth zero was taken to lie "
            f"{survey.datum:g} m above sea level. If it lies elsewhere, set time_processing.datum_m, or "
            "write 'DATUM: <elevation> M' in the file's text header."
        )
    return earth.under(survey.ground)


def _without_air(speed: Section, survey: Survey, unit: float) -> Section:
    """Vp0 with any air replaced by the rock under it, because the smooth surface may lie a little above."""
    air = speed.values[:, 0].min()
    if survey.marine or not (air == 0 or _AIR[0] <= air * unit <= _AIR[1]) or (air and survey.ground is None):
        return speed
    first = np.argmax(speed.values != air, axis=1)
    levels = np.maximum(np.arange(speed.vertical.size), first[:, None])
    return replace(speed, values=np.take_along_axis(speed.values, levels, axis=1))


def require_possible(source: str, name: str, values: Array) -> None:
    """Refuse ``values`` of "Vp0" (in m/s), "ε", "δ" or "the tilt" that no rock has. Name the ``source``."""
    low, high, unit = _POSSIBLE[name]
    if values.min() < low or values.max() > high:
        raise InputError(
            f"{source}: its values run from {values.min():.4g} to {values.max():.4g}, but {name} must lie "
            f"between {low:g} and {high:g}{unit}. Check that it is the right file, in the right unit, with "
            "no empty cells."
        )


def _require_room(path: PathLike, fits: bool) -> None:
    if not fits:
        raise InputError(f"{path}: its grid is past the limit of {MAX_GRID_CELLS:,} cells. Coarsen it.")


def _su_axes(seismic: Seismic) -> list[float]:
    """Seismic Unix's d1, f1, d2 and f2: the step and start of depth, and of distance. Zero is not given."""
    file = seismic.files[0]
    if file.kind != "SU" and seismic.headers["trace_code"][0] != _SU_DEPTH:
        return [0.0] * 4
    stored = np.fromfile(file.path, file.order + "f4", 4, offset=file.runs[0].start + LAST_SU_BYTE).tolist()
    # In SEG-Y those bytes hold whole numbers, which are next to nothing when they are read as floats.
    return [float(f"{value:.7g}") if 1e-6 < abs(value) < 1e8 else 0.0 for value in stored]


def _depth_step(model: ModelFile, survey: Survey) -> float:
    """In metres. Seismic Unix keeps it in d1, and may leave an old time step in the sample interval."""
    seismic, file, path = model.seismic, model.seismic.files[0], model.seismic.name
    if is_ours(file.text) and "TWO-WAY TIME" in file.text:
        raise InputError(f"{path} is sampled in time. Give a model in depth.")
    d1, f1, _, _ = _su_axes(seismic)
    stated = d1 > 0 and not np.isclose(d1, seismic.headers["interval"][0] / 1e6)
    if top := f1 or 1000 * np.abs(header_seconds(seismic, "delay")).max():
        raise InputError(
            f"{path} starts at depth {top:g} (bytes 109-110, or SU's f1). Make it start at the datum."
        )
    if stated and d1 < survey.x.step / _COARSEST_M:
        raise InputError(
            f"{path}: a depth step of {d1:g} (SU's d1, bytes 181-184) is too small. Give it in metres."
        )
    if stated:
        remark(f"The depth step of {path} is {d1:g} m, as SU's d1 gives it.")
        return d1 * model.unit
    stored = stored_interval(file, seismic.headers["interval"], "Write it in millimetres: 5000 for 5 m.")
    if in_metres := stored <= min(_COARSEST_M, np.sqrt(1000) * survey.x.step):
        warn(
            f"{path}: a sample interval of {stored:g} is too small for millimetres; it was read as "
            f"{stored * model.unit:g} m."
        )
    elif file.kind == "SU":
        doubt(
            f"{path} has no depth step in d1, so its dt was read as {stored / 1000:g} m. Set d1 with sushw."
        )
    return stored * model.unit / (1 if in_metres else 1000)


def _placed(model: ModelFile, survey: Survey) -> Section:
    """The field on a regular grid along the line, from the line's datum."""
    seismic, unit = model.seismic, model.unit
    path = seismic.name
    step = _depth_step(model, survey)
    x = _places(seismic, survey, unit)
    order = np.argsort(x)
    gaps = np.diff(x[order])
    if (gaps < 1e-4 * survey.x.step).any():
        raise InputError(
            f"{path} has several traces at one place. A model needs one trace a CDP, along one line."
        )
    across = Axis.spanning(x.min(), x.max(), float(np.median(gaps))) if len(x) > 1 else survey.x
    _require_room(path, across.size <= MAX_BINS and across.size * seismic.samples <= MAX_GRID_CELLS)
    if across.end < survey.x.start or across.start > survey.x.end:
        raise InputError(
            f"{path} does not overlap the line, which runs from CDP {survey.cdp[0]} to {survey.cdp[-1]}. "
            "Give the model the line's CDP numbers in bytes 21-24."
        )
    values = _resampled(model.values[order], x[order], across.values)
    is_cleaned_on_land = survey.band is not None and not survey.marine
    if is_cleaned_on_land and model.datum is not None and (above := (model.datum - survey.datum) / step):
        if not 2 <= (samples := seismic.samples - round(above)) <= MAX_GRID_CELLS / across.size:
            raise InputError(
                f"{path} starts at an elevation of {model.datum:g} m, so it does not lie under the line's "
                f"datum of {survey.datum:g} m. Check the DATUM in its text header."
            )
        values = between(values, np.arange(samples) + above, axis=1).astype(np.float32)
    return Section(values, across, Axis(0, step, values.shape[1]), "depth")


def _places(seismic: Seismic, survey: Survey, unit: float) -> Array:
    """Each trace's distance along the line: by CDP number, unless the coordinates show that to be off."""
    by_map, numbers = _by_coordinates(seismic, survey, unit), seismic.headers["cdp"]
    by_number = survey.x_at(numbers)
    if by_map is None:
        # Seismic Unix writes a d2 of 1 for traces that are merely counted.
        step = abs(_su_axes(seismic)[2]) * unit
        if step not in (0, 1) and abs(np.ptp(by_number) - step * (len(seismic) - 1)) > survey.x.step:
            raise InputError(
                f"{seismic.name}: its traces are {step:g} m apart by SU's d2, which neither its CDP numbers "
                "nor its coordinates bear out on this line. Set cdp to the line's numbers, with sushw."
            )
        if len(seismic) > 1 and not numbers.any():
            raise InputError(
                f"{seismic.name} has neither CDP numbers nor coordinates on the line. "
                "Write CDP numbers in bytes 21-24."
            )
        return by_number if len(seismic) > 1 else np.array([survey.x.start])
    apart = np.abs(by_map - by_number) / survey.x.step
    if numbers.any() and np.median(apart) > 1:
        warn(f"{seismic.name}: its CDP numbers are not the line's, so it was placed by its coordinates.")
    return by_map if apart.max() > 0.25 else by_number


def _by_coordinates(seismic: Seismic, survey: Survey, unit: float) -> Array | None:
    """Distances along the line, if the traces have coordinates and those lie on it."""
    stored = (stored_points(seismic.headers, name) for name in ("cdp", "source"))
    _, _, d2, f2 = _su_axes(seismic)
    scale, counted = scalar_factor(seismic.headers["coordinate_scalar"]), np.arange(len(seismic))
    given = [*(each * scale for each in stored), f2 + (d2 != 1) * d2 * counted + 0j]
    points = next((points for points in given if (points != points[0]).any()), None)
    bins = survey.easting + 1j * survey.northing
    if points is None or len(bins) < 2:
        return None
    heading = (bins[-1] - bins[0]) / abs(bins[-1] - bins[0])
    local = (points * unit - bins[0]) / heading
    track = (bins - bins[0]) / heading
    aside = np.abs(local.imag - np.interp(local.real, track.real, track.imag)).max()
    x = (
        np.interp(local.real, track.real, survey.x.values)
        + local.real
        - np.clip(local.real, 0, track[-1].real)
    )
    covered = min(x.max(), survey.x.end) - max(x.min(), survey.x.start)
    # Under a wrong scalar the coordinates span far more or less than the CDP numbers do.
    alike = (
        not seismic.headers["cdp"].any()
        or 0.15 < np.ptp(x) / (np.ptp(survey.x_at(seismic.headers["cdp"])) + survey.x.step) < 7
    )
    return x if aside < 4 * survey.x.step and covered > 0 and alike else None


def _resampled(values: Array, given: Array, wanted: Array) -> Array:
    """Rows interpolated linearly; the edge rows continue."""
    slack = 0.004 * np.ptp(wanted) / len(wanted)
    if len(given) == len(wanted) and np.allclose(given, wanted, rtol=0, atol=slack):
        return values
    return between(values, np.interp(wanted, given, np.arange(len(given))))


def _regridded(path: PathLike, field: Section, like: Section) -> Array:
    if (field.x, field.vertical) != (like.x, like.vertical):
        short = any(
            max(own.start - wanted.start, wanted.end - own.end) > own.step
            for own, wanted in ((field.x, like.x), (field.vertical, like.vertical))
        )
        said = f"{path} is on another grid than Vp0; it was interpolated"
        # One trace stands for the whole line.
        if short and field.x.size > 1:
            doubt(f"{said}, and its edges continued where it ends. Make it cover Vp0.")
        else:
            warn(f"{said}.")
    across = _resampled(field.values, field.x.values, like.x.values)
    return np.ascontiguousarray(_resampled(across.T, field.vertical.values, like.vertical.values).T)
