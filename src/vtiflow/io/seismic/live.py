"""Which traces hold seismic data."""

import numpy as np

from vtiflow._runtime import Array, InputError, remark, several, warn
from vtiflow.io.seismic.files import Seismic
from vtiflow.io.settings import FormatSettings

_DEAD, _DUMMY = 2, 3
_ACROSS, _ALONG = 13, 14
_SENSORS = range(11, 18)
_COMPONENTS = {11: "pressure", 12: "vertical", 15: "rotated vertical", 1: "unspecified"}
"""The kinds of sensor that are kept by default, in order of preference."""


def live_traces(seismic: Seismic, settings: FormatSettings) -> Array:
    """Return the numbers of the traces of ``seismic`` that are neither dead, auxiliary nor empty.

    ``settings`` list the trace identification codes that count as seismic.
    """
    code = seismic.headers["trace_code"]
    wanted, empty = np.isin(code, settings.trace_codes), seismic.peak == 0
    default = settings.trace_codes == FormatSettings().trace_codes
    if default and seismic.files[0].kind == "SEG-2" and not wanted.any():
        # A shear-wave line has only horizontal geophones, and those across the line hear SH.
        wanted = code == (_ACROSS if _ACROSS in code else _ALONG)
        default = False
    if empty.all():
        raise InputError(
            f"{seismic.name}: every sample is zero or NaN. Check the export, or prepare.sample_format."
        )
    codes = ", ".join(f"{value:g}" for value in np.unique(code[~wanted & ~empty])[:8])
    live = wanted & ~empty
    if not live.any():
        raise InputError(
            f"{seismic.name}: no trace with data is marked as seismic (bytes 29-30 hold {codes}). "
            "List the codes to keep in prepare.trace_codes."
        )
    flagged = ~wanted & np.isin(code, (_DEAD, _DUMMY))
    other = ~wanted & np.isin(code, _SENSORS)
    dropped = {
        "flagged as dead": flagged,
        "of other components": other,
        "auxiliary": ~wanted & ~flagged & ~other,
        "without signal": wanted & empty,
    }
    if not live.all():
        counts = ", ".join(f"{rows.sum()} {why}" for why, rows in dropped.items() if rows.any())
        remark(f"Of {len(seismic)} traces, {(~live).sum()} were dropped: {counts}.")
    if (held := (~wanted & ~empty).sum()) > 0.1 * len(seismic):
        warn(
            f"{seismic.name}: {held} traces hold data but were dropped for their identification code "
            f"({codes}). To keep them, add it to prepare.trace_codes."
        )
    if (broken := np.flatnonzero(wanted & (seismic.not_finite > 0))).size:
        warn(
            f"{seismic.name}: {seismic.not_finite[broken].sum()} samples in "
            f"{several(len(broken), 'trace')} are NaN "
            f"or infinite, first in trace {broken[0] + 1}. They were set to zero."
        )
    rows = np.flatnonzero(live)
    return _one_component(seismic, rows) if default else rows


def _one_component(seismic: Seismic, rows: Array) -> Array:
    """The traces of one kind of sensor: a hydrophone and a geophone differ in unit, phase and ghost."""
    code = seismic.headers["trace_code"][rows].clip(1)
    counts = {kind: count for kind in _COMPONENTS if (count := np.count_nonzero(code == kind))}
    if len(counts) == 1:
        return rows
    # Beside a named component, the unspecified traces may be two horizontal ones.
    most = max(count / (2 if kind == 1 else 1) for kind, count in counts.items())
    chosen = next(kind for kind, count in counts.items() if count >= 0.8 * most)
    held = ", ".join(f"{count} {_COMPONENTS[kind]} (code {kind})" for kind, count in counts.items())
    warn(
        f"{seismic.name} holds traces of several components: {held}. Only the {_COMPONENTS[chosen]} ones "
        "were kept; prepare.trace_codes chooses others."
    )
    return rows[code == chosen]
