"""The map of the line, and any shot record or CMP gather after any step."""

from typing import Any, Literal

import numpy as np

from vtiflow._runtime import Array, InputError
from vtiflow.data import Axis
from vtiflow.processing.steps import InsideMute, TopMute, TraceEdits
from vtiflow.report import Display, shared_clip, within
from vtiflow.workbench.bench import Bench
from vtiflow.workbench.pictures import Window, amplitude_key, traces_picture
from vtiflow.workbench.records import Records, gather_rows

_MOST_POINTS = 4000
"""Of each kind on the map. A longer line has them thinned evenly."""
_MOST_REPEATS = 6


def _thinned(rows: Array) -> Array:
    return rows[:: len(rows) // _MOST_POINTS + 1]


def geometry(bench: Bench) -> dict[str, Any]:
    """The bins with their fold, the stations with their elevations, and what the run dropped and muted."""
    records = bench.need_records()
    headers, survey = records.raw.headers, records.raw.survey

    def placed(x: Array, **more: Array) -> dict[str, Array]:
        easting, northing = survey.map_at(x)
        return {
            "cdp": survey.cdp_at(x).round(2),
            "easting": easting.round(2),
            "northing": northing.round(2),
        } | more

    recipe = records.history.recipe if records.history else None
    kept = recipe.kept if recipe else np.ones(len(headers), bool)
    mutes = {"top": recipe and recipe.step(TopMute).mute, "inside": recipe and recipe.step(InsideMute).mute}
    bins, fold = _thinned(np.arange(survey.x.size)), np.bincount(headers.cmp[kept], minlength=survey.x.size)
    shots = np.unique(records.record, return_index=True)[1]
    stations = _thinned(np.unique(np.round(headers.receiver_x / survey.x.step), return_index=True)[1])
    dropped = _thinned(np.flatnonzero(~kept))
    return {
        "bins": placed(survey.x.values[bins], fold=fold[bins]),
        "shots": placed(
            headers.source_x[shots], record=records.record[shots], elevation=headers.source_elevation[shots]
        ),
        "receivers": placed(headers.receiver_x[stations], elevation=headers.receiver_elevation[stations]),
        "dropped": placed(
            headers.receiver_x[dropped], record=records.record[dropped], channel=records.channel[dropped]
        ),
        "mutes": {
            kind: np.c_[survey.cdp_at(mute.x).round(2), mute.offset, 1000 * mute.time].round(3)
            if mute
            else []
            for kind, mute in mutes.items()
        },
    }


def _spectra(gathers: dict[str, Array], step: float, alike: bool) -> dict[str, Array]:
    """The rms amplitude of each gather at each frequency, as (hertz, decibels below its peak).

    Gathers that are ``alike`` in scale share the highest peak.
    """
    count = next(iter(gathers.values())).shape[1]
    taper, hertz = np.hanning(count + 2)[1:-1], np.fft.rfftfreq(count, step)
    power = {name: np.mean(np.abs(np.fft.rfft(each * taper)) ** 2, axis=0) for name, each in gathers.items()}
    power = power if alike else {name: each / (each.max() or 1) for name, each in power.items()}
    peak = max(each.max() for each in power.values()) or 1
    return {name: np.c_[hertz, 10 * np.log10(each / peak + 1e-12)].round(3) for name, each in power.items()}


def _edits(records: Records, rows: Array) -> list[tuple[str, str] | None]:
    """What the last run did to each trace, and why."""
    if not records.history:
        return [None] * len(rows)
    recipe, reasons = records.history.recipe, np.full(len(rows), "", object)
    for text, edited in recipe.step(TraceEdits).reasons.items():
        reasons[np.isin(rows, edited)] = text
    actions = {0: "kill", -1: "reverse"}
    pairs = zip(recipe.polarity[rows], reasons, strict=True)
    return [(actions[sign], reason) if sign in actions else None for sign, reason in pairs]


def gather(
    bench: Bench,
    kind: Literal["record", "cdp"],
    number: int,
    step: str,
    window: Window,
    display: Display,
    beside: Literal["difference", "before"] = "difference",
) -> dict[str, Any]:
    """A gather after a ``step``, the picture to go ``beside`` it, and their spectra in the ``window``.

    The traces stand side by side in order of offset, and are counted from zero. The difference has the gain
    and the clip of the gather before the step, so that it shows at its true size.
    """
    records = bench.need_records()
    if step not in records.steps:
        raise InputError(f"The run has no step {step!r}. It has {', '.join(records.steps)}.")
    rows, time = gather_rows(records.raw, kind, number, records.record)[1], records.raw.time
    headers, across, after = records.raw.headers[rows], Axis(0, 1, len(rows)), records.after(step, rows)
    x, y = window.on(across, time)
    seen = within(across, x), within(time, y)

    def drawn(traces: Array, like: Array) -> dict[str, Any]:
        weights = display.weights(like, like)
        scaled = traces * weights / shared_clip(like * weights, percentile=display.clip)
        if display.wiggles:
            return traces_picture(window, scaled, across, time, display)
        # Each trace keeps a column of its own, or a bad one would be smeared over its neighbours.
        repeats = int(np.clip(window.width / (x[1] - x[0]) / 2, 1, _MOST_REPEATS))
        fine = Axis(0.5 / repeats - 0.5, 1 / repeats, repeats * len(rows))
        whole = window.model_copy(update={"x": x})
        return traces_picture(whole, np.repeat(scaled, repeats, axis=0), fine, time, display)

    shown: dict[str, Any] = {
        "after": drawn(after, after) | {"keys": amplitude_key(display)},
        "record": records.record[rows],
        "channel": records.channel[rows],
        "offsets": headers.offset.round(2),
        "cdp": records.raw.survey.cdp[headers.cmp],
        "end": time.end,
        "statics": records.statics(step, rows),
        "edits": _edits(records, rows),
    }
    is_end = step in ("raw", "clean")
    compared = {records.steps[step] if is_end else "After": after[seen]}
    if other := records.other(step):
        before, name = records.after(other, rows), records.steps[other] if is_end else "Before"
        if records.rescales(step):
            before = before * (np.linalg.norm(after) / (np.linalg.norm(before) or 1))
        compared[name] = before[seen]
        if is_end or beside == "before":
            shown["beside"] = drawn(before, before) | {"title": name if is_end else "Before the step"}
        else:
            shown["beside"] = drawn(before - after, before) | {"title": "What the step took out"}
    return shown | {"spectra": _spectra(compared, time.step, not records.rescales(step))}
