"""How amplitudes are shown: their gain, their clip, and their colours or wiggles."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.image import AxesImage
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from vtiflow._runtime import Array, InputError
from vtiflow.data import Axis
from vtiflow.report.style import GREY, VERTICAL_LABEL, depth_gain, edges, shared_clip, show_samples
from vtiflow.signal import balance

GAINS = ("none", "smooth", "agc")
"""No gain; one smooth curve for every trace; or automatic gain control, trace by trace."""
SEMBLANCE_COLOURS = "YlGnBu"
_AGC_SHARE = 1 / 8
"""The length of the AGC window, as a share of the trace."""
_MOST_WIGGLES = 240
"""More would merge into black, so traces are then passed over evenly."""
_EXCURSION = 1.3
"""How many trace spacings a wiggle swings at the clip."""
_PEAK_SHARE, _PEAK_FLOOR = 1 / 20, 0.15
"""Semblance is scaled by its highest peak within this share of the record, but by no less than this share of
the highest of all, so that noise alone stays pale."""


@dataclass(frozen=True)
class Display:
    """One way to show amplitudes.

    Parameters
    ----------
    clip : the percentile of the absolute amplitudes at which the colours end.
    gain : one of ``GAINS``.
    colours : the name of a matplotlib colour map. By default amplitudes are grey, with peaks black.
    wiggles : whether each trace is a curve with its peaks filled, and not a column of colour.
    """

    clip: float = 98.5
    gain: str = "none"
    colours: str | None = None
    wiggles: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.clip, Real) or not 0 < float(self.clip) <= 100:
            raise InputError(f"clip is a percentile over 0 and up to 100, such as 98.5, not {self.clip!r}.")
        if self.gain not in GAINS:
            raise InputError(f"gain cannot be {self.gain!r}. Choose from {', '.join(GAINS)}.")
        if self.colours is not None and self.colours not in colormaps:
            raise InputError(
                f"{self.colours!r} is no colour map of matplotlib. Try gray_r, RdBu_r, seismic or viridis."
            )

    def weights(self, values: Array, like: Array) -> Array:
        """The gain for ``values[trace, sample]``. A smooth one is measured on the traces ``like``."""
        if self.gain == "agc":
            even = balance(values, _AGC_SHARE * values.shape[1])
            return np.asarray(np.divide(even, values, out=np.zeros_like(even), where=values != 0))
        return (depth_gain(like) if self.gain == "smooth" else np.ones(values.shape[1])).astype(np.float32)

    def scaled(self, values: Array, like: Array | None = None, samples: slice = slice(None)) -> Array:
        """Some ``samples`` of ``values[trace, sample]`` after the gain, in units of their clip.

        Gain and clip are those of the traces ``like``, so that every part of a section is shown alike.
        """
        like = values if like is None else like
        clip = shared_clip((like * self.weights(like, like))[:, samples], percentile=self.clip)
        return np.asarray((values * self.weights(values, like))[:, samples] / clip)

    def paint(self, ax: Axes, scaled: Array, across: Axis, vertical: Axis) -> AxesImage | None:
        """Draw ``scaled[trace, sample]``, whose clip is one. Wiggles give no image for a colour bar."""
        if self.wiggles:
            draw_wiggles(ax, scaled, across.values, vertical)
            return None
        colours: dict[str, Any] = {"cmap": self.colours or GREY, "vmin": -1, "vmax": 1}
        return show_samples(ax, scaled, edges(across), vertical, interpolation="spline16", **colours)


def draw_wiggles(ax: Axes, scaled: Array, places: Array, vertical: Axis) -> None:
    """Draw ``scaled[trace, sample]``, whose clip is one, as curves at ``places`` with their peaks filled."""
    every = -(-len(places) // _MOST_WIGGLES)
    scaled, places = scaled[::every], places[::every]
    gaps = np.diff(np.unique(places))
    spacing = float(np.median(gaps)) if len(gaps) else 1.0
    # A short window is resampled, or the fill would end at a sample and not where the curve crosses zero.
    levels = np.linspace(vertical.start, vertical.end, max(-(-400 // vertical.size), 1) * vertical.size)
    swing = np.array([np.interp(levels, vertical.values, trace) for trace in scaled])
    swing = _EXCURSION * spacing * np.clip(swing, -1, 1)

    def curves(across: Array, down: Array) -> list[Array]:
        return list(np.stack(np.broadcast_arrays(places[:, None] + across, down), axis=-1))

    peaks = curves(np.pad(np.maximum(swing, 0), ((0, 0), (1, 1))), np.pad(levels, 1, "edge"))
    ax.add_collection(PolyCollection(peaks, facecolors="black", linewidths=0))
    ax.add_collection(LineCollection(curves(swing, levels), colors="black", linewidths=0.4))
    top, bottom = edges(vertical)
    ax.set(xlim=(places.min() - spacing, places.max() + spacing), ylim=(bottom, top))


def relative_semblance(semblance: Array) -> Array:
    """``semblance[velocity, time]`` above its level at each time, as a share of the highest peak nearby.

    Noisy gathers reach a semblance of 0.1 or less, which a scale from 0 to 1 would leave blank.
    """
    excess = np.maximum(semblance - np.median(semblance, axis=0), 0)
    width = max(round(_PEAK_SHARE * semblance.shape[1]), 1)
    peak = gaussian_filter1d(maximum_filter1d(excess.max(axis=0), 2 * width + 1), width / 2)
    return np.asarray(np.minimum(excess / np.maximum(peak, _PEAK_FLOOR * np.median(peak) + 1e-9), 1))


def show_semblance(ax: Axes, semblance: Array, velocity: Axis, time: Axis) -> AxesImage:
    """Draw ``semblance[velocity, time]``, scaled so that weak peaks show."""
    colours: dict[str, Any] = {"cmap": SEMBLANCE_COLOURS, "vmin": 0, "vmax": 1, "interpolation": "bilinear"}
    image = show_samples(ax, relative_semblance(semblance), edges(velocity), time, **colours)
    ax.set(xlabel="Stacking velocity (m/s)", ylabel=VERTICAL_LABEL["time"])
    return image
