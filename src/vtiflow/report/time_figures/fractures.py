"""Pictures and a table of azimuthal AVO."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from vtiflow._runtime import Array
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import COLOURS, number, panels
from vtiflow.wells import Location

_MOST_CURVES, _MOST_LABELS = 8, 20
"""The most fitted curves in a panel, and the most locations that are named on an axis."""


def _curve_values(values: Array) -> Array:
    distinct = np.unique(values)
    return distinct[np.linspace(0, len(distinct) - 1, min(len(distinct), _MOST_CURVES)).round().astype(int)]


def fit_figure(locations: Sequence[Location]) -> Figure:
    """A figure of the amplitudes and their fit, against incidence and against azimuth.

    It shows the one of the ``locations`` at which the anisotropic gradient is largest.
    """
    location = max(locations, key=lambda location: location.fit.anisotropic_gradient)
    figure, (by_angle, by_azimuth) = panels(1, 2, 4.6, sharey=True)
    fit, incidence, azimuth = location.fit, location.incidence_deg, location.azimuth_deg % 180
    dots = by_angle.scatter(
        incidence,
        location.amplitude,
        12,
        azimuth,
        cmap="twilight_shifted",
        norm=Normalize(0, 180),
        edgecolors="0.3",
        linewidths=0.3,
    )
    angles = np.linspace(0, incidence.max(), 50)
    for each in _curve_values(azimuth):
        by_angle.plot(angles, fit.amplitude(angles, each), color=dots.cmap(dots.norm(each)), linewidth=1)
    figure.colorbar(dots, ax=by_angle, label="Azimuth (°)", ticks=range(0, 181, 45), pad=0.01)
    by_angle.set(
        xlabel="Incidence (°)", ylabel="Amplitude", title=f"Location {location.name}" * bool(location.name)
    )
    dots = by_azimuth.scatter(azimuth, location.amplitude, 12, incidence, cmap="viridis")
    angles = np.linspace(0, 180, 91)
    for each in _curve_values(incidence):
        by_azimuth.plot(angles, fit.amplitude(each, angles), color=dots.cmap(dots.norm(each)), linewidth=1)
    figure.colorbar(dots, ax=by_azimuth, label="Incidence (°)", pad=0.01)
    axis, other = fit.symmetry_azimuth_deg, (fit.symmetry_azimuth_deg + 90) % 180
    by_azimuth.axvline(axis, color="black", linewidth=1)
    by_azimuth.axvline(other, color="black", linewidth=1, linestyle="--")
    title = f"Symmetry axis {axis:.0f}° (solid) or {other:.0f}° (dashed)"
    by_azimuth.set(xlabel="Azimuth (°)", xticks=range(0, 181, 30), title=title)
    return figure


def _profile(locations: Sequence[Location]) -> Figure:
    figure, axes = panels(2, 1, 5.0, sharex=True)
    fits, places = [location.fit for location in locations], np.arange(len(locations))
    gradients = np.transpose([(fit.anisotropic_gradient, fit.anisotropic_gradient_error) for fit in fits])
    azimuths = np.transpose([(fit.symmetry_azimuth_deg, fit.symmetry_azimuth_error_deg) for fit in fits])
    for ax, (values, errors) in zip(axes, (gradients, azimuths), strict=True):
        ax.errorbar(places, values, errors, fmt="o", color=COLOURS[0], markersize=4, linewidth=1)
    axes[0].set_ylabel("Anisotropic gradient")
    axes[1].set(xlabel="Location", ylabel="Symmetry azimuth (°)", ylim=(0, 180), yticks=range(0, 181, 45))
    labelled = places[:: len(places) // _MOST_LABELS + 1]
    axes[1].set_xticks(labelled, [locations[at].name for at in labelled], parse_math=False)
    return figure


def add_fractures(chapter: Chapter, locations: Sequence[Location]) -> None:
    """Add to a ``chapter`` the figures and the table of the azimuthal AVO fit at the ``locations``."""
    where = ", where the anisotropic gradient is largest" * (len(locations) > 1)
    caption = f"Azimuthal AVO: amplitudes (dots) and Rüger's HTI coefficient fitted to them (lines){where}."
    chapter.add_figure(fit_figure(locations), "azimuthal_avo", caption)
    if len(locations) > 1:
        caption = (
            "Azimuthal AVO at every location, with one standard error. Each axis may equally lie 90° away."
        )
        chapter.add_figure(_profile(locations), "azimuthal_avo_locations", caption)
    chapter.add_table(
        "Azimuthal AVO, with standard errors.",
        ("Location", "Intercept", "Isotropic gradient", "Anisotropic gradient", "Symmetry azimuth (°)"),
        (
            (
                location.name or "all",
                number(location.fit.intercept, 4, location.fit.intercept_error),
                number(location.fit.isotropic_gradient, 4, location.fit.isotropic_gradient_error),
                number(location.fit.anisotropic_gradient, 4, location.fit.anisotropic_gradient_error),
                number(location.fit.symmetry_azimuth_deg, 1, location.fit.symmetry_azimuth_error_deg),
            )
            for location in locations
        ),
        heading="Azimuthal AVO",
    )
