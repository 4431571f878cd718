"""The migration chapter: images, gathers, diffractions and amplitudes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Rows
from vtiflow.data import Earth, Gathers, Horizons, Section, Well
from vtiflow.report.chapter import Chapter
from vtiflow.report.depth_figures.layered import FIELDS, without_air
from vtiflow.report.style import (
    amplitude_bar,
    balanced,
    compare_gathers,
    compare_sections,
    draw_horizons,
    draw_wells,
    panels,
    shared_clip,
    show_field,
    show_gathers,
    show_overlay,
)
from vtiflow.signal import balance

_GATHERS = 8
"""The number of CIGs that are drawn side by side."""
_WIDEST_SHOWN = 2.2
"""The largest offset that is shown, in depths. Beyond it lie refractions and stretch."""


def _evened(section: Section) -> Section:
    even = balanced(section)
    return replace(even, values=even.values / shared_clip(even.values))


def add_images(
    chapter: Chapter, iso: Section, vti: Section, pstm: Section, iso_in_time: Section, vti_in_time: Section
) -> None:
    """Add to a ``chapter`` the depth images ``iso`` and ``vti``, and both in time beside the ``pstm``."""
    figure, _ = compare_sections({"Isotropic PSDM": balanced(iso), f"{chapter.final} PSDM": balanced(vti)})
    chapter.add_figure(
        figure,
        "depth_images",
        "The two depth images, with a smooth gain for display. A hard boundary is black. Where the rocks are "
        "anisotropic the isotropic image is less sharp, and usually too deep.",
    )
    sections = {
        "PSTM": pstm,
        "Isotropic PSDM, in time": iso_in_time,
        f"{chapter.final} PSDM, in time": vti_in_time,
    }
    figure, axes = compare_sections({title: _evened(section) for title, section in sections.items()})
    imaged = vti_in_time.vertical.values[vti_in_time.values.any(axis=0)]
    if len(imaged) > 1:
        axes[0].set_ylim(imaged[-1], 0)
    chapter.add_figure(
        figure,
        "images_in_time",
        "The time migration and both depth migrations on one axis, each depth image scaled to time by its "
        "own model and each panel balanced alike. Compare faults, steep flanks and what lies beneath them.",
    )


def add_rtm(chapter: Chapter, kirchhoff: Section, rtm: Section) -> None:
    """Add to a ``chapter`` the ``kirchhoff`` and the ``rtm`` image of one model."""
    figure, _ = compare_sections({"Kirchhoff PSDM": _evened(kirchhoff), "RTM": _evened(rtm)})
    chapter.add_figure(
        figure,
        "kirchhoff_and_rtm",
        "Both images of the final model, with a smooth gain for display. They should agree where the rocks "
        "above are simple. Under faults and sharp changes of velocity, waves arrive by several paths, and "
        "only RTM follows them all. To wipe between the two, choose the depth axis under Compare the images.",
    )


def add_model(
    chapter: Chapter,
    image: Section,
    earth: Earth[Rows],
    horizons: Horizons,
    wells: Sequence[Well],
    datum: float,
) -> None:
    """Add to a ``chapter`` the final ``earth`` over its depth ``image``, with the ``horizons`` and ``wells``.

    ``datum`` is the elevation of the image's top, in metres.
    """
    shown = FIELDS | ({} if earth.tilt is None else {"tilt_deg": ("Tilt of the axis (°)", "Spectral")})
    shown = {"vp0": ("Velocity (m/s)", FIELDS["vp0"][1])} if chapter.shear else shown
    figure, axes = panels(len(shown), 1, 1.0 + 3.4 * len(shown), sharex=True)
    fields = earth.deliverables()
    for ax, (name, (label, colours)) in zip(axes, shown.items(), strict=True):
        field = fields[name].narrowed()
        # The seismic is shaded in black, so the colours stay clear of their map's dark end.
        light = ListedColormap(colormaps[colours](np.linspace(0.3, 1, 256)))
        span = (
            {}
            if name == "vp0"
            else {"vmin": min(field.values.min(), 0), "vmax": max(field.values.max(), 0.05)}
        )
        show_overlay(ax, without_air(field, earth.ground), balanced(image), "", label, cmap=light, **span)
        draw_horizons(ax, horizons, labels=name == "vp0", color="white", linewidth=0.6)
        draw_wells(ax, wells, datum)
        ax.label_outer()
    chapter.add_figure(
        figure,
        "model",
        "The final model over its image, with the horizons, any wells and their tops. The tomography "
        "chapter says in which layers each parameter was measured; elsewhere it is assumed.",
    )


def _for_display(gathers: Gathers[Rows]) -> Gathers:
    """A few gathers away from the line's ends, gained trace by trace, with the far corner blanked."""
    offsets, depth = gathers.offsets[:, None], gathers.vertical.values
    # Where the fold falls off, gathers hold only the swings of their neighbours.
    margin = min(int(gathers.offsets[-1] / 2 / gathers.x.step), gathers.x.size // 4)
    step = max((gathers.x.size - 2 * margin - 1) // (_GATHERS - 1), 1)
    few = gathers.columns(slice(margin, margin + step * _GATHERS, step))
    near = (offsets <= _WIDEST_SHOWN * depth) | (offsets == offsets[0])
    return replace(few, values=balance(few.values, len(depth) / 6) * near)


def add_gathers(chapter: Chapter, iso: Gathers[Rows], vti: Gathers[Rows]) -> None:
    """Add to a ``chapter`` the CIGs of the isotropic migration, ``iso``, and of the VTI one, ``vti``."""
    figure, _ = compare_gathers({"Isotropic": _for_display(iso), chapter.final: _for_display(vti)}, _GATHERS)
    chapter.add_figure(
        figure,
        "gathers",
        "Depth gathers before and after anisotropy, gained for display and shown to offsets of 2.2 times the "
        "depth. A right model makes every reflection flat. One that curls up at far offsets, the hockey "
        "stick, needs more η.",
    )


def add_diffractions(chapter: Chapter, filtered: Section, defocused: Section) -> None:
    """Add to a ``chapter`` the two depth images of the diffractions.

    ``filtered`` is from the anti-stationary-phase filter, and ``defocused`` from reflection focusing.
    """
    sections = {"Anti-stationary-phase filter": filtered, "Reflection focusing": defocused}
    figure, _ = compare_sections({title: _evened(section) for title, section in sections.items()})
    chapter.add_figure(
        figure,
        "diffraction_images",
        "The diffracted wavefield in depth, by two methods. Points are scatterers, and a steep row of points "
        "is a fault cutting the beds. Long smooth arcs are migrated noise.",
    )


def add_overlay(chapter: Chapter, reflections: Section, filtered: Section) -> None:
    """Add to a ``chapter`` the strength of the diffraction image ``filtered``, over the ``reflections``."""
    values = _evened(filtered).values
    strength = np.sqrt(gaussian_filter(values**2, (1.0, 2.5)))
    strength /= np.percentile(strength, 99.3) or 1.0
    figure, (ax,) = panels(height=5.5)
    field, title = replace(filtered, values=strength), "Diffractions over the final image"
    show_overlay(
        ax, field, balanced(reflections), title, "Diffraction strength", cmap="Reds", vmin=0.15, vmax=1
    )
    chapter.add_figure(
        figure,
        "diffraction_overlay",
        "The strength of the filtered diffraction image, in red, over the reflections. Compact "
        "spots mark scatterers and the ends of beds.",
    )


def add_amplitudes(
    chapter: Chapter, angle_gathers: Gathers[Rows], avo_intercept: Section[Rows], avo_gradient: Section[Rows]
) -> None:
    """Add to a ``chapter`` the ``angle_gathers``, and the sections of AVO intercept and gradient."""
    figure, axes = panels(3, 1, 11.0, sharey=True)
    amplitude_bar(show_gathers(axes[0], angle_gathers, "Angle gathers", by_angle=True), axes[0])
    sections = {"Intercept": avo_intercept.narrowed(), "Gradient": avo_gradient.narrowed()}
    scale = shared_clip(sections["Intercept"].values)
    for ax, (title, section) in zip(axes[1:], sections.items(), strict=True):
        relative = replace(section, values=section.values / scale)
        clip = shared_clip(relative.values)
        show_field(ax, relative, title, "Amplitude / intercept's clip", cmap="RdBu_r", vmin=-clip, vmax=clip)
    chapter.add_figure(
        figure,
        "amplitudes",
        "Angle gathers from the final migration, and the fit R = A + B sin²θ out to 32°. Amplitudes are "
        "relative: they carry the gains of time processing and are not calibrated to a well. The gradient "
        "is blank where the angles span too little to measure it.",
    )
