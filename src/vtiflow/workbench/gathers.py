"""The map of the line, and any shot record or CMP gather after any step."""

from typing import Any, Literal

import numpy as np

from vtiflow._runtime import Array, InputError
from vtiflow.data import Axis
from vtiflow.report import Display, shared_clip, within
from vtiflow.workbench.bench import Bench
from vtiflow.workbench.pictures import Window, amplitude_key, traces_picture
from vtiflow.workbench.records import gather_rows

_MOST_POINTS = 4000
"""Of each kind on the map. A longer line has them thinned evenly."""


def _thinned(rows: Array) -> Array:
    return rows[:: len(rows) // _MOST_POINTS + 1]


def geometry(bench: Bench) -> dict[str, Any]:
    """The bins with their fold, the stations with their elevations, and the traces that the run drops."""
    records = bench.need_records()
    headers, survey = records.raw.headers, records.raw.survey

    def placed(x: Array, **more: Array) -> dict[str, Array]:
        easting, northing = survey.map_at(x)
        return {
            "cdp": survey.cdp_at(x).round(2),
            "easting": easting.round(2),
            "northing": northing.round(2),
        } | more

    bins, fold = _thinned(np.arange(survey.x.size)), np.bincount(headers.cmp, minlength=survey.x.size)
    shots = np.unique(records.record, return_index=True)[1]
    stations = _thinned(np.unique(np.round(headers.receiver_x / survey.x.step), return_index=True)[1])
    dropped = _thinned(np.flatnonzero(records.dropped))
    return {
        "bins": placed(survey.x.values[bins], fold=fold[bins]),
        "shots": placed(
            headers.source_x[shots], record=records.record[shots], elevation=headers.source_elevation[shots]
        ),
        "receivers": placed(headers.receiver_x[stations], elevation=headers.receiver_elevation[stations]),
        "dropped": placed(
            headers.receiver_x[dropped], record=records.record[dropped], channel=records.channel[dropped]
        ),
    }


def _spectrum(traces: Array, step: float) -> Array:
    """The rms amplitude of the traces at each frequency, as (hertz, decibels below the peak)."""
    power = np.mean(np.abs(np.fft.rfft(traces * np.hanning(traces.shape[1] + 2)[1:-1])) ** 2, axis=0)
    return np.c_[
        np.fft.rfftfreq(traces.shape[1], step), 10 * np.log10(power / (power.max() or 1) + 1e-12)
    ].round(3)


def gather(
    bench: Bench, kind: Literal["record", "cdp"], number: int, step: str, window: Window, display: Display
) -> dict[str, Any]:
    """A gather after a ``step``, what the step took out, and the spectra of both in the ``window``.

    The traces stand side by side in order of offset, and are counted from zero. The difference has the gain
    and the clip of the gather, so that it shows at its true size.
    """
    records = bench.need_records()
    if step not in records.steps:
        raise InputError(f"The run has no step {step!r}. It has {', '.join(records.steps)}.")
    rows, time = gather_rows(records.raw, kind, number, records.record)[1], records.raw.time
    headers, across = records.raw.headers[rows], Axis(0, 1, len(rows))
    before, after = records.around(step, rows)
    weights = display.weights(after, after)
    weights = weights / shared_clip(after * weights, percentile=display.clip)
    x, y = window.on(across, time)
    seen = within(across, x), within(time, y)
    shown: dict[str, Any] = {
        "after": traces_picture(window, after * weights, across, time, display)
        | {"keys": amplitude_key(display)},
        "spectra": {"After": _spectrum(after[seen], time.step)},
        "record": records.record[rows],
        "channel": records.channel[rows],
        "offsets": headers.offset.round(2),
        "cdp": records.raw.survey.cdp[headers.cmp],
    }
    if before is not None:
        shown["difference"] = traces_picture(window, (before - after) * weights, across, time, display)
        shown["spectra"]["Before"] = _spectrum(before[seen], time.step)
    return shown
