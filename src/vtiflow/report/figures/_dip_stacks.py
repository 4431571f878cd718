"""Pictures of the DMO and CRS stacks."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from vtiflow.core._line import Line
from vtiflow.core._section import Section
from vtiflow.report._chapter import Chapter
from vtiflow.report._style import before_after, compare_sections, depth_gain, panels, shared_clip, show_field
from vtiflow.stages.time_processing._crs import ATTRIBUTES, CrsStack
from vtiflow.stages.time_processing._trial import trial_gathers


def draw_dmo(chapter: Chapter, nmo: Section, dmo: Section) -> None:
    caption = (
        "The stack before and after dip moveout. Steep reflections and the tails of diffractions should "
        "grow stronger, and flat reflections stay as they were."
    )
    chapter.add_figure(_against_nmo(nmo, dmo, "DMO stack"), "dmo", caption)


def draw_crs(chapter: Chapter, nmo: Section, crs: CrsStack) -> None:
    caption = (
        "The CRS stack sums over the Fresnel zone as well as over offset, so it holds less noise. It keeps "
        "one dip at each point and does not stretch the wavelet: both show in the difference."
    )
    chapter.add_figure(_against_nmo(nmo, crs.stack, "CRS stack"), "crs", caption)
    sections = crs.attributes()
    coherence = sections["coherence"].values
    trusted = coherence >= np.percentile(coherence, 95) / 4
    figure, axes = panels(2, 2, 7.5, sharex=True, sharey=True)
    for ax, (name, section) in zip(axes, sections.items(), strict=True):
        shown = section.values if name == "coherence" else np.where(trusted, section.values, np.nan)
        limit, signed = shared_clip(section.values[trusted], percentile=98), name in ("angle", "kn")
        colours = {"cmap": "coolwarm" if signed else "viridis", "vmin": -limit * signed, "vmax": limit}
        show_field(ax, replace(section, values=shown), label=ATTRIBUTES[name], **colours)
        ax.label_outer()
    caption = (
        "The CRS attributes, blank where the semblance is too low to trust them. The angle follows dip, the "
        "NIP-wave radius grows with depth, and the curvature is zero on a plane and high on a diffraction."
    )
    chapter.add_figure(figure, "crs_attributes", caption)


def draw_enhanced(chapter: Chapter, before: Line, after: Line) -> None:
    (rows,) = trial_gathers(before, 1)
    old, new = before.traces[rows], after.traces[rows]
    figure, _ = before_after(old, new, abs(before.headers.offset[rows]), before.time)
    caption = (
        f"CDP {before.survey.cdp[before.headers.cmp[rows.start]]} enhanced by partial CRS stacks. "
        "These gathers are delivered as gathers_crs.sgy; depth imaging here uses the plain ones."
    )
    chapter.add_figure(figure, "crs_gather", caption)


def _against_nmo(nmo: Section, other: Section, title: str) -> Figure:
    gain = depth_gain(nmo.values)
    shown = {"NMO stack": nmo.values, title: other.values, "Difference": other.values - nmo.values}
    return compare_sections({name: replace(nmo, values=values * gain) for name, values in shown.items()})[0]
