"""The chapter on waveform inversion."""

import numpy as np

from vtiflow.data import Section
from vtiflow.fwi import Judgement
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import compare_traces, panels, show_field


def draw_waveforms(chapter: Chapter, found: Judgement, before: Section, after: Section) -> None:
    """Add to a ``chapter`` a shot and its two models, and Vp0 ``before`` and ``after`` the inversion."""
    titles = ("Recorded", "In the tomography model", "After waveform inversion")
    figure, _ = compare_traces(dict(zip(titles, found.traces, strict=True)), found.offsets, found.time)
    chapter.add_figure(
        figure,
        "modelled_shots",
        "A shot that the inversion never saw, in its last band, beside the same shot as modelled. Each "
        "trace is scaled to one size. The blank stripe is the direct wave, which counts only at "
        "the nearest offsets.",
    )
    figure, axes = panels(2, 1, 8.0, sharex=True, sharey=True)
    low, high = np.percentile(after.values, (0, 99))
    for ax, title, section in zip(axes, ("Tomography", "Waveform inversion"), (before, after), strict=True):
        show_field(ax, section, title, "Vp0 (m/s)", cmap="turbo", vmin=low, vmax=high)
    fate = (
        "The images use the second." if found.is_kept else "The second failed its checks, and was not used."
    )
    chapter.add_figure(figure, "velocities", f"Vp0 before and after waveform inversion. {fate}")
