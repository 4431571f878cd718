"""From a figure to a PNG file, without the work that matplotlib would repeat."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image


def _until_moved(axis: Axis, place_ticks: Callable[[], Any]) -> Callable[[], Any]:
    """``place_ticks``, called again only when the limits or the size of the ``axis`` have changed."""
    last: dict[str, Any] = {}

    def placed() -> Any:
        state = (*axis.get_view_interval(), *axis.axes.bbox.size)
        if last.get("state") != state:
            last.update(state=state, ticks=place_ticks())
        return last["ticks"]

    return placed


def write_png(figure: Figure, path: Path, dpi: int) -> None:
    """Draw a finished ``figure`` into a file at ``path``, with ``dpi`` dots per inch.

    matplotlib places the ticks of each axis some fifteen times while it lays a figure out, and ``savefig``
    draws the figure twice. This gives the same pixels in about half of the time.
    """
    # The method is private to matplotlib. Without it the figure is only slower to draw.
    axes: list[Any] = [axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)]
    axes = [axis for axis in axes if hasattr(axis, "_update_ticks")]
    for axis in axes:
        axis._update_ticks = _until_moved(axis, axis._update_ticks)
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    try:
        canvas.draw()
    finally:
        for axis in axes:
            del axis._update_ticks
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    pixels.convert("RGB").save(path, "png", compress_level=1, dpi=(dpi, dpi))
