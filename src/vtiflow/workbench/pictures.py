"""A window on some samples, drawn at the size of a panel in the page."""

import base64
import io
from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from PIL import Image
from pydantic import BaseModel, Field, FiniteFloat

from vtiflow._runtime import Array
from vtiflow.data import Axis
from vtiflow.report import GREY, Display, edges, within

Span = tuple[FiniteFloat, FiniteFloat]
Pixels = Annotated[int, Field(ge=8, le=4096)]
MARGIN = 2
"""The samples that are read beyond a window, from which its edge is interpolated."""


class Window(BaseModel):
    """What a panel shows: its size in pixels, and ascending ranges across and down. None is everything."""

    width: Pixels
    height: Pixels
    x: Span | None = None
    y: Span | None = None

    def on(self, across: Axis, down: Axis) -> tuple[Span, Span]:
        return _fitted(self.x, across), _fitted(self.y, down)


def _fitted(span: Span | None, axis: Axis) -> Span:
    """A ``span`` moved and cut to lie on an ``axis``, and at least two samples long."""
    first, last = edges(axis)
    if span is None:
        return first, last
    length = min(max(span[1] - span[0], 2 * axis.step), last - first)
    start = float(np.clip(span[0], first, last - length))
    return start, start + length


def picture(window: Window, across: Axis, down: Axis, paint: Callable[[Axes], Any]) -> dict[str, Any]:
    """What ``paint`` draws in a ``window`` on two axes, as a PNG address with the ranges that it covers."""
    x, y = window.on(across, down)
    figure = Figure((window.width / 100, window.height / 100), dpi=100)
    paint(ax := figure.add_axes((0, 0, 1, 1)))
    ax.set(xlim=x, ylim=y[::-1])
    ax.set_axis_off()
    (canvas := FigureCanvasAgg(figure)).draw()
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    pixels.convert("RGB").save(stream := io.BytesIO(), "png", compress_level=1)
    return {"source": f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}", "x": x, "y": y}


def traces_picture(
    window: Window, scaled: Array, across: Axis, down: Axis, display: Display
) -> dict[str, Any]:
    """The picture of ``scaled[trace, sample]``, whose clip is one."""
    columns, rows = (
        within(*pair, MARGIN) for pair in zip((across, down), window.on(across, down), strict=True)
    )
    return picture(
        window, across, down, lambda ax: display.paint(ax, scaled[columns, rows], across[columns], down[rows])
    )


def colour_key(label: str, colours: str, low: float, high: float) -> dict[str, Any]:
    """What the page needs to draw a colour bar."""
    return {
        "label": label,
        "colours": [*map(to_hex, colormaps[colours](np.linspace(0, 1, 9)))],
        "ends": (low, high),
    }


def amplitude_key(display: Display) -> list[dict[str, Any]]:
    return [] if display.wiggles else [colour_key("Amplitude / clip", display.colours or GREY, -1, 1)]
