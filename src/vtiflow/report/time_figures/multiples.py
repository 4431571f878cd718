"""Pictures of multiple removal."""

import numpy as np

from vtiflow.data import Line, Section, TimeVelocities
from vtiflow.processing import shown_gather, shown_near_traces
from vtiflow.processing.multiples import steps_against_multiples
from vtiflow.processing.velocity_analysis import trace_arrivals
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import before_after, compare_sections, depth_gain
from vtiflow.signal import nmo


def draw_multiples(
    chapter: Chapter, before: Line, srme: Line, radon: Line, velocities: TimeVelocities
) -> None:
    """Before, after and difference for each step that ran."""
    rows = shown_gather(before)
    offsets, gather = abs(before.headers.offset[rows]), before.traces[rows]
    gain = depth_gain(gather)
    place = f"CDP {before.survey.cdp[before.headers.cmp[rows.start]]}"
    steps = {"SRME": (before, srme), "Radon": (srme, radon)}
    for name in steps_against_multiples(chapter.notes.figures):
        old, new = steps[name]
        figure, _ = before_after(old.traces[rows] * gain, new.traces[rows] * gain, offsets, before.time)
        caption = (
            f"{name} at {place}. What was removed should curve more steeply than the primaries beside it."
        )
        chapter.add_figure(figure, f"{name.lower()}_gather", caption)
        if before.survey.x.size > 1:
            figure, _ = compare_sections(_near_sections(old, new, velocities), across=True)
            caption = (
                f"{name} on the nearest trace of each CMP, where stacking cannot hide multiples. "
                "What was removed should repeat shallower reflectors, with their dips enlarged."
            )
            chapter.add_figure(figure, f"{name.lower()}_section", caption)


def _near_sections(before: Line, after: Line, velocities: TimeVelocities) -> dict[str, Section]:
    step, bins, rows = shown_near_traces(before)
    x = before.survey.x[::step]
    arrivals = trace_arrivals(before, before.headers[rows], velocities)
    old, new = np.zeros((2, x.size, before.time.size), np.float32)
    old[bins], new[bins] = (nmo(line.traces[rows], line.time, arrivals, 1.0) for line in (before, after))
    gain = depth_gain(old)
    shown = {"Before": old, "After": new, "Removed": old - new}
    return {title: Section(values * gain, x, before.time, "time") for title, values in shown.items()}
