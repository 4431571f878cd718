"""The error of depth and the confidence over the image, and the evidence behind them."""

import numpy as np
from matplotlib.axes import Axes

from vtiflow._runtime import Array
from vtiflow.data import Section
from vtiflow.quality import DepthErrors, Evidence
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import panels, show_field, show_overlay

_CAUSES = {
    "model": "Picks, prior and δ",
    "moveout": "Residual moveout",
    "multiples": "Multiples",
    "wavelet": "Wavelet",
    "statics": "Statics",
    "mistie": "Well mistie",
    "delta": "δ, with no well",
    "time zero": "Time zero, with no tie",
}


def draw_depth_error(
    chapter: Chapter, evidence: Evidence, errors: DepthErrors, error: Section, image: Section
) -> None:
    """Add to a ``chapter`` the ``error`` over the depth ``image``, and the causes that make it up."""
    judged = evidence.judged if evidence.judged.any() else np.ones_like(evidence.judged)
    figure, (ax,) = panels(1, 1, 5.2)
    most = float(np.quantile(errors.total[judged], 0.95))
    show_overlay(ax, error, image, "Depth error", "One standard error (m)", cmap="YlOrRd", vmin=0, vmax=most)
    chapter.add_figure(
        figure,
        "depth_error",
        "depth_error.sgy, with the image's peaks shaded over it. A reflector lies within one such error of "
        "its true depth about two times in three, and within two errors nineteen times in twenty.",
    )
    levels = np.flatnonzero(judged.any(0))

    def profile(values: Array) -> Array:
        return np.array([np.median(values[judged[:, level], level]) for level in levels])

    figure, (ax,) = panels(1, 1, 3.6)
    depth = np.maximum.accumulate(profile(evidence.agreement.depth))
    ax.plot(depth, profile(errors.total), color="black", linewidth=2, label="All together")
    for name, part in {**errors.causes, **errors.uncalibrated}.items():
        if part[judged].any():
            ax.plot(depth, profile(part), "--" if name in errors.uncalibrated else "-", label=_CAUSES[name])
    ax.set(xlabel="Depth (m)", ylabel="Standard error (m)", title="Causes of the depth error", ylim=(0, None))
    ax.legend(ncols=2)
    chapter.add_figure(
        figure,
        "depth_error_causes",
        "The median of each cause along the line. They add in quadrature, so only mending the largest helps."
        + " Dashed ones move the whole image alike and cost no confidence." * bool(errors.uncalibrated),
    )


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
