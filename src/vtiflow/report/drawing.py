"""From a figure to a PNG file, without the work that matplotlib would repeat."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from vtiflow._runtime import atomic

_REPEATED = ("_update_ticks", "_get_ticklabel_bboxes")
"""The methods that place an axis' ticks and measure their labels. They are private to matplotlib, and without
them a figure is only slower to draw."""


def _until_moved(axis: Axis, method: Callable[..., Any]) -> Callable[..., Any]:
    """``method``, called again only when the limits or the place of the ``axis`` have changed."""
    last: dict[str, Any] = {}

    def remembered(*arguments: Any, **options: Any) -> Any:
        state = (*axis.get_view_interval(), *axis.axes.bbox.bounds)
        if last.get("state") != state:
            last.update(state=state, result=method(*arguments, **options))
        return last["result"]

    return remembered


def write_png(figure: Figure, path: Path, dpi: int) -> None:
    """Draw a finished ``figure`` into a file at ``path``, with ``dpi`` dots per inch.

    matplotlib places and measures the ticks of each axis some fifteen times while it lays a figure out, and
    ``savefig`` draws the figure twice. This gives the same pixels in about half of the time.
    """
    axes = [axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)]
    methods = [(axis, name) for axis in axes for name in _REPEATED if hasattr(axis, name)]
    for axis, name in methods:
        setattr(axis, name, _until_moved(axis, getattr(axis, name)))
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    try:
        canvas.draw()
    finally:
        for axis, name in methods:
            delattr(axis, name)
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    with atomic(path) as scratch:
        pixels.convert("RGB").save(scratch, "png", compress_level=1, dpi=(dpi, dpi))
