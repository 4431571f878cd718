"""The horizons, on the image that they were picked from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vtiflow._runtime import span
from vtiflow.data import HorizonPicks, Horizons, Section, Well
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import balanced, compare_sections, draw_horizons, draw_wells


def add_horizons(
    chapter: Chapter, pstm: Section, horizons: Horizons, picks: Sequence[HorizonPicks], wells: Sequence[Well]
) -> None:
    """Add to a ``chapter`` the ``horizons`` on the time image ``pstm``, with any ``picks`` and ``wells``."""
    figure, (ax,) = compare_sections({"Horizons on the time image": balanced(pstm)})
    figure.set_figheight(6.5)
    seen = horizons.confidence > 0
    draw_horizons(ax, horizons, linestyle=":")
    draw_horizons(ax, replace(horizons, values=np.where(seen, horizons.values, np.nan)), False, linewidth=1.4)
    for each in picks:
        stride = len(each.x) // 80 + 1
        x, time = each.x[::stride] / 1000, each.time[::stride]
        ax.plot(x, time, "o", markersize=2.5, mfc="white", mec="black", mew=0.4, scalex=False, scaley=False)
    draw_wells(ax, wells)
    chapter.add_figure(
        figure,
        "horizons",
        "The boundaries of the depth model's layers. A line is solid where it follows a reflection, and "
        "dotted where it was bridged or extended. Check that each stays on one event across faults; to "
        "change one, redraw it in `vtiflow view`, or edit a copy of horizons.csv."
        + (" Dots are the given picks." if picks else ""),
    )
    middles = horizons.values + np.where(seen | ~seen.any(1, keepdims=True), 0, np.nan)
    columns, samples = pstm.x.nearest(horizons.x.values), pstm.vertical.nearest(horizons.values)
    amplitudes = pstm.values[columns, samples]
    chapter.add_table(
        "Where each horizon lies, and how clearly it was followed.",
        ("Horizon", "Two-way time (ms)", "Lobe", "Seen along (% of line)", "Confidence where seen"),
        (
            (
                name,
                span(1000 * np.nanmin(times), 1000 * np.nanmax(times), ".0f"),
                ("peak" if amplitude @ trust > 0 else "trough") if trust.any() else "none",
                f"{100 * np.mean(trust > 0):.0f}",
                f"{trust.sum() / max(np.count_nonzero(trust), 1):.2f}",
            )
            for name, times, amplitude, trust in zip(
                horizons.names, middles, amplitudes, horizons.confidence, strict=True
            )
        ),
        heading="Horizons",
    )
