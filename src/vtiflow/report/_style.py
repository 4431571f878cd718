"""The look that every figure shares."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from vtiflow.core._axis import Array, Axis
from vtiflow.core._section import Section

X_LABEL = "Distance (km)"
VERTICAL_LABEL = {"time": "Two-way time (s)", "depth": "Depth (m)"}


def panels(rows: int = 1, columns: int = 1, height: float = 4.5, **options: Any) -> tuple[Figure, Any]:
    """A page-wide figure, ``height`` inches tall, and its axes as a flat array."""
    figure = Figure(figsize=(11, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def shared_clip(*arrays: Array, percentile: float = 98.5) -> float:
    """One amplitude clip for panels that are compared."""
    live = np.concatenate([np.abs(values[values != 0]) for values in arrays])
    return float(np.nanpercentile(live, percentile)) if live.size else 1.0


def edges(axis: Axis, scale: float = 1.0) -> tuple[float, float]:
    return (axis.start - axis.step / 2) * scale, (axis.end + axis.step / 2) * scale


def show_field(ax: Axes, section: Section, title: str = "", label: str = "", **options: Any) -> AxesImage:
    """Draw a section, with distance in kilometres, and a colour bar if it has a ``label``."""
    top, bottom = edges(section.vertical)
    image = ax.imshow(
        section.values.T, aspect="auto", extent=(*edges(section.x, 1e-3), bottom, top), **options
    )
    ax.set(xlabel=X_LABEL, ylabel=VERTICAL_LABEL[section.domain], title=title or ax.get_title())
    if label:
        ax.figure.colorbar(image, ax=ax, label=label, pad=0.01)
    return image


def show_seismic(ax: Axes, section: Section, title: str = "", clip: float | None = None) -> AxesImage:
    """Draw amplitudes in grey; a positive peak is black."""
    clip = clip or shared_clip(section.values)
    return show_field(ax, section, title, cmap="gray_r", vmin=-clip, vmax=clip)
