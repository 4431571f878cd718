"""Drawing that the two model-building stages share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vtiflow._runtime import Array
from vtiflow.data import PICTURE_COLUMNS, Ground, Section, surface_depth
from vtiflow.report.style import COLOURS, X_LABEL, draw_horizons, panels, show_field
from vtiflow.velocity_model import DepthModel
from vtiflow.velocity_model.inversion import HorizonScan

FIELDS = {"vp0": ("Vp0 (m/s)", "viridis"), "epsilon": ("ε", "magma"), "delta": ("δ", "magma")}
_LEAST_CONTRAST = 0.1
"""A scan whose semblance varies by less than this stays dark, since it has no peak to believe."""


def without_air(field: Section, ground: Ground | None) -> Section:
    """A model's ``field``, with NaN above the surface so that the air is left blank."""
    air = field.vertical.values < surface_depth(ground, field.x.values)[:, None]
    return replace(field, values=np.where(air, np.nan, field.values))


def show_model(
    ax: Axes, model: DepthModel, field: str, title: str, limits: Sequence[float | None] = (None, None)
) -> None:
    """Draw one of ``FIELDS`` with the model's interfaces."""
    label, colours = FIELDS[field]
    section = model.earth(model.x[:: model.x.stride(PICTURE_COLUMNS)]).sections()[field]
    show_field(
        ax, without_air(section, model.ground), title, label, cmap=colours, vmin=limits[0], vmax=limits[1]
    )
    draw_horizons(ax, model.interfaces(), color="white", linewidth=0.7)


def _contrast(semblance: Array) -> Array:
    """``semblance[x, trial]`` from its least to its peak at each x, and cubed so that the peak is narrow.

    The near offsets agree at every trial, so the semblance itself is high throughout.
    """
    excess = semblance - semblance.min(axis=1, keepdims=True)
    return np.asarray((excess / np.maximum(excess.max(axis=1, keepdims=True), _LEAST_CONTRAST)) ** 3)


def scan_panels(
    scans: Sequence[HorizonScan], trials: Sequence[Array], chosen: Sequence[Array], label: str
) -> Figure:
    """A semblance panel for each layer, at ``trials[x, trial]``, under the values ``chosen`` at each x."""
    columns = min(len(scans), 3)
    rows = -(-len(scans) // columns)
    figure, axes = panels(rows, columns, 0.8 + 2.4 * rows)
    for ax, scan, values, curve in zip(axes, scans, trials, chosen, strict=False):
        x = scan.x.values / 1000
        grid = np.broadcast_arrays(x[:, None], values)
        mesh = ax.pcolormesh(
            *grid, _contrast(scan.semblance), shading="gouraud", cmap="cividis", vmin=0, vmax=1
        )
        ax.plot(x, curve, color=COLOURS[1], linewidth=1.5)
        ax.set(xlabel=X_LABEL, ylabel=label)
        ax.set_title(scan.layer, parse_math=False)
    figure.colorbar(mesh, ax=list(axes), label="Semblance, scaled at each place", pad=0.01, aspect=35)
    for ax in axes[len(scans) :]:
        ax.set_visible(False)
    return figure
