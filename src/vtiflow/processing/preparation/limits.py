"""Part of a line: some of its offsets, records or CDPs, so that a stretch can be tried quickly."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, InputError, record, remark
from vtiflow.data import Line, trace_numbers
from vtiflow.processing.passes import receiver_stations
from vtiflow.processing.preparation.settings import LimitSettings

Pieces = Iterable[tuple[Array, Array]]


def within_limits(line: Line, pieces: Pieces, limits: LimitSettings) -> tuple[Line, Pieces]:
    """The part of a ``line`` that lies within the ``limits``, and of the ``pieces`` that fill it.

    Its traces, stations and CDPs keep the numbers that they have on the whole line, so tables suit both.
    """
    survey, (number, channel) = line.survey, trace_numbers(line.headers)
    taken = np.ones(len(line), bool)
    for setting, values, what in (
        ("cdp_range", survey.cdp[line.headers.cmp], "CDPs"),
        ("record_range", number, "records"),
        ("offset_range_m", np.abs(line.headers.offset).round(3), "absolute offsets"),
    ):
        if span := getattr(limits, setting):
            there, taken = values[taken], taken & (values >= span[0]) & (values <= span[1])
            if not taken.any():
                raise InputError(
                    f"prepare.{setting} leaves no trace: it is {span[0]:g} to {span[1]:g}, and the {what} "
                    f"that there are run from {there.min():g} to {there.max():g}."
                )
    if taken.all():
        return line, pieces
    headers = replace(line.headers, record=number, channel=channel)[taken]
    bins = slice(headers.cmp[0], headers.cmp[-1] + 1)
    by_bin = ("cdp", "easting", "northing", "shot_point", "water_depth")
    part = replace(
        survey,
        x=survey.x[bins],
        max_offset=float(np.abs(headers.offset).max()),
        receivers=receiver_stations(line.headers, survey.x.step)[0],
        **{name: values[bins] for name in by_bin if (values := getattr(survey, name)) is not None},
    )
    headers = replace(
        headers, cmp=headers.cmp - bins.start, shot=np.unique(headers.shot, return_inverse=True)[1]
    )
    remark(
        f"Your limits leave {len(headers)} of {len(line)} traces, at CDPs {part.cdp[0]} to {part.cdp[-1]}."
    )
    record(traces_within_limits=len(headers))
    new_row = np.cumsum(taken) - 1
    kept = (
        (new_row[rows[taken[rows]]], samples[taken[rows]]) for rows, samples in pieces if taken[rows].any()
    )
    return replace(line, headers=headers, survey=part), kept
