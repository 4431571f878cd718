"""A user's stacking velocities: a table, or a processing system's cards."""

import re
from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, doubt, groups, remark, several, warn
from vtiflow.data import Survey, VelocityPicks
from vtiflow.io.plausible import FASTEST_ROCK, SLOWEST_ROCK, SLOWEST_SOIL, is_near_surface
from vtiflow.io.settings import VelocityFileSettings
from vtiflow.io.tables.columns import Column, Heading
from vtiflow.io.tables.delimited import Table, read_table
from vtiflow.io.tables.numbers import parse_columns
from vtiflow.io.tables.parts import LINE, Choice, captions, owners
from vtiflow.io.tables.pick_columns import CDP, DATUM, TWO_WAY_TIME, datums, two_way_seconds
from vtiflow.io.tables.text import read_text
from vtiflow.io.tables.velocity_cards import card_picks
from vtiflow.io.units import UNITS, squash

_VELOCITY = Column(
    "vrms_m_s",
    (
        "vnmo",
        "vrms",
        "vstack",
        "vstk",
        "velocity_rms",
        "vel_rms",
        "rms_vel",
        "stack_velocity",
        "rms_velocity",
        "nmo_velocity",
        "stacking_velocity",
        "velocity",
        "vel",
        "v",
    ),
    gaps=True,
)
_ETA = Column("eta", ("η", "eta_eff", "effective_eta"), required=False, akin="^eta|(?<![bhmz])eta$|η")
_STACKING = r"(?i)rms|nmo|stack|stk"
_UNITS = {unit: UNITS["velocity"][squash(unit)] for unit in ("m/s", "ft/s", "km/s")}


def read_velocities(
    path: PathLike, survey: Survey, settings: VelocityFileSettings | None = None, latest: float = np.inf
) -> VelocityPicks:
    """Read stacking velocities from ``path``, and place them on ``survey``, in metres, seconds and m/s.

    A pick that would give an imaginary Dix velocity is left out. ``settings`` give what the file does not
    say. ``latest`` is the end of the record in seconds, which tells a shallow line's milliseconds from
    seconds.
    """
    settings = settings or VelocityFileSettings()
    table = _any_form(path).part(LINE, Choice("line_name", settings.line_name))
    _refuse_a_second_pass(table)
    said = " ".join([table.headings[_VELOCITY.name].stem, *table.title.split("\n")[:5]])
    if (other := re.search(r"(?i)\b(interval|average)[ _]vel", said)) and not re.search(_STACKING, said):
        raise InputError(
            f"{path}: its title speaks of {other[1].lower()} velocities. Give stacking (RMS) velocities, "
            "and head their column vrms_m_s."
        )
    time = two_way_seconds(table, latest)
    velocity = table[_VELOCITY.name] * _velocity_unit(table, survey, settings)
    eta = table["eta"] if "eta" in table else np.full(len(table), np.nan)
    for bad, what in (
        (
            (velocity < SLOWEST_SOIL) | (velocity > FASTEST_ROCK),
            f"velocity is outside {SLOWEST_SOIL:g} to {FASTEST_ROCK:g} m/s",
        ),
        ((eta <= -0.5) | (eta > 2), "η is outside -0.5 to 2"),
    ):
        if bad.any():
            raise InputError(f"{table.where(np.argmax(bad))}: the {what}. Correct the value or its unit.")
    if (typical := np.median(velocity)) < SLOWEST_ROCK and not is_near_surface(survey):
        said = f"{path}: its velocities are around {typical:.0f} m/s"
        if survey.marine:
            raise InputError(f"{said}, which is slower than water. Correct them, or their unit.")
        doubt(f"{said}, which is slow for a spread this long. Check their unit.")
    cdp = table["cdp"]
    if (
        not ((cdp >= survey.cdp[0]) & (cdp <= survey.cdp[-1])).any()
        and not cdp.min() < survey.cdp[0] < cdp.max()
    ):
        said = (
            f"{path}: its CDPs ({cdp.min():g} to {cdp.max():g}) are not on the line, which runs from "
            f"{survey.cdp[0]} to {survey.cdp[-1]}."
        )
        if np.ptp(cdp):
            raise InputError(f"{said} Use the line's CDP numbers.")
        warn(f"{said} Its one function was used everywhere.")
        cdp = np.full(len(cdp), survey.cdp[0])
    kept = _with_real_dix(table, time, velocity)
    remark(f"{len(kept)} velocity picks at {several(len(np.unique(cdp)), 'CDP')} were read from {path}.")
    datum = None if (stated := datums(table)) is None else stated[kept]
    return VelocityPicks(
        survey.x_at(cdp[kept]), time[kept], velocity[kept], eta[kept], np.ones(len(kept)), datum
    )


def _any_form(path: PathLike) -> Table:
    text = read_text(path)
    rows = text.split("\n")
    named = captions(rows, LINE)
    picks = card_picks(path, "\n".join("" if at in named else row for at, row in enumerate(rows, 1)))
    if picks is None:
        return read_table(path, (replace(CDP, merged=True), TWO_WAY_TIME, _VELOCITY, _ETA, LINE, DATUM), text)
    if not picks:
        raise InputError(f"{path} holds no velocity picks. Check the export.")
    lines, *cells, _ = zip(*picks, strict=True)
    names = (CDP.name, TWO_WAY_TIME.name, _VELOCITY.name)
    values = parse_columns(dict(zip(names, cells, strict=True)), lambda row: f"{path}, line {lines[row]}")
    if (empty := np.isnan(sum(values.values()))).any():
        raise InputError(
            f"{path}, line {lines[np.argmax(empty)]}: a value is missing. Fill it in or remove the pick."
        )
    values[LINE.name] = owners(lines, named | {pick.number: pick.line for pick in picks if pick.line})
    return Table(str(path), values, np.array(lines), dict.fromkeys(names, Heading(0)), text[:2000])


def _refuse_a_second_pass(table: Table) -> None:
    """Whole functions, given twice at most of the CDPs, are two lines or two versions that nothing names."""
    starts = np.flatnonzero(np.r_[True, np.diff(table["cdp"]) != 0])
    functions = np.split(np.abs(table[TWO_WAY_TIME.name]), starts[1:])
    if not all(len(times) > 1 and (np.diff(times) > 0).all() for times in functions):
        return
    reached: dict[float, float] = {}
    again = []
    for start, times in zip(starts, functions, strict=True):
        if times[0] < reached.get(table["cdp"][start], 0):
            again.append(start)
        reached[table["cdp"][start]] = times[-1]
    if len(again) > len(reached) / 2:
        raise InputError(
            f"{table.where(again[0])}: the CDPs start again here, so the file holds several lines or "
            "versions. Keep one, or name them in a column headed line."
        )


def _velocity_unit(table: Table, survey: Survey, settings: VelocityFileSettings) -> float:
    """What the table's velocities are multiplied by."""
    if table.has_unit(_VELOCITY.name):
        return 1.0
    if settings.velocity_units:
        return _UNITS[settings.velocity_units]
    named = [unit for unit in _UNITS if re.search(rf"(?i)\b{unit}(ec)?\b", table.title)]
    typical, high = np.percentile(table[_VELOCITY.name], [50, 90])
    slowest = SLOWEST_SOIL if is_near_surface(survey) else SLOWEST_ROCK
    fitting = [
        unit for unit, size in _UNITS.items() if typical * size >= slowest and high * size <= FASTEST_ROCK
    ]
    if len(named) == 1 or len(fitting) > 1:
        fitting = named or {"metres": ["m/s"], "feet": ["ft/s"], None: fitting}[settings.units]
    if len(fitting) != 1:
        raise InputError(
            f"{table.path} does not give the unit of its velocities, and values around {typical:g} do not "
            "settle it. Set prepare.velocity_units to m/s, ft/s or km/s."
        )
    remark(f"The velocities in {table.path} were read as {fitting[0]}.")
    return _UNITS[fitting[0]]


def _with_real_dix(table: Table, time: Array, velocity: Array) -> Array:
    """Rows by CDP and time: in each function, the most picks along which V²t grows."""
    kept: list[int] = []
    for function in groups(table["cdp"], time):
        rows = function.tolist()
        while (faults := np.flatnonzero(~_real(time[rows], velocity[rows]))).size:
            # Of the two picks that clash, drop the one further from what its neighbours suggest.
            at = faults[0]
            around = [row for row in rows[max(at - 2, 0) : at + 4] if row not in rows[at : at + 2]]
            pair = rows[at : at + 2]
            expected = np.interp(time[pair], time[around], velocity[around]) if around else velocity[pair[0]]
            rows.remove(pair[np.argmax(np.abs(velocity[pair] - expected))])
        kept += rows
    distinct = np.unique(np.c_[table["cdp"], time, velocity], axis=0, return_inverse=True)[1].ravel()
    if len(dropped := np.flatnonzero(~np.isin(distinct, distinct[kept]))):
        said = (
            f"{table.where(dropped[0])}: this pick repeats a time or gives an imaginary Dix velocity, "
            f"as {len(dropped)} of {len(table)} do."
        )
        if len(dropped) > max(0.3 * len(table), 2):
            raise InputError(f"{said} Check that the columns are CDP, time and RMS velocity.")
        doubt(f"{said} They were left out: correct them, or remove them.")
    return np.array(kept)


def _real(time: Array, velocity: Array) -> Array:
    return (np.diff(time) > 0) & (np.diff(velocity**2 * time) > 0)
