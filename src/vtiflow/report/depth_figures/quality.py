"""The confidence over the image, and the evidence behind it."""

import numpy as np
from matplotlib.axes import Axes

from vtiflow._runtime import Array
from vtiflow.data import Section
from vtiflow.quality import Evidence
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import panels, show_field, show_overlay


def draw_quality(chapter: Chapter, evidence: Evidence, confidence: Section, image: Section) -> None:
    """Add to a ``chapter`` the ``confidence`` over the depth ``image``, and the ``evidence`` behind it."""
    figure, (ax,) = panels(1, 1, 5.2)
    show_overlay(ax, confidence, image, "Confidence", "Confidence", cmap="RdYlBu", vmin=0, vmax=1)
    chapter.add_figure(
        figure,
        "confidence",
        "confidence.sgy, with the image's peaks shaded over it. From 0.5 up, the run vouches for the image "
        "and its depth. The ends of the line lack some offsets, so they cannot be checked.",
    )
    found = evidence.agreement
    figure, axes = panels(2, 2, 7.0, sharex=True, sharey=True)

    def show(ax: Axes, values: Array, title: str, label: str, colours: str, low: float, high: float) -> None:
        section = Section(values, found.x, found.time, "time")
        show_field(ax, section, title, label, cmap=colours, vmin=low, vmax=high, interpolation="nearest")
        ax.label_outer()

    shift = np.where(evidence.loud, found.shift / found.period, np.nan)
    show(axes[0], found.within, "Odd against even shots", "Correlation", "viridis", 0, 1)
    show(axes[1], found.semblance, "Offset against offset", "Semblance", "viridis", 0, 1)
    show(axes[2], shift, "Far less near offsets", "Periods", "coolwarm", -0.5, 0.5)
    show(axes[3], found.chance, "Offset against offset, by chance", "Semblance", "viridis", 0, 1)
    chapter.add_figure(
        figure,
        "evidence",
        "The evidence, in vertical time. Where odd and even shots differ, the image is noise. Where they "
        "agree but the offsets do not, the model is wrong or the events are not primary reflections. "
        "Ringing agrees with itself at any lag, so it raises the chance level.",
    )
