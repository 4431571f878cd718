"""The scales along the line: distance in a unit that suits its length, and CDP numbers."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedFormatter, FuncFormatter, MaxNLocator

from vtiflow._runtime import Array
from vtiflow.data import Survey

X_LABEL = "Distance (km)"
"""The label of an axis along the line, by which ``add_cdp_axes`` knows it."""


class GatherPlaces(FixedFormatter):
    """The labels under gathers that stand side by side, at ``x`` metres along the line."""

    def __init__(self, x: Array, survey: Survey | None = None) -> None:
        self.x = x
        distances = [f"{each / 1000:.2f} km" if x.max() >= 1000 else f"{each:.4g} m" for each in x]
        if survey is not None:
            distances = [f"CDP {n:.0f}\n{text}" for n, text in zip(survey.cdp_at(x), distances, strict=True)]
        super().__init__(distances)


def add_cdp_axis(ax: Axes, survey: Survey) -> None:
    """Number the CDPs along the top of ``ax``, whose own scale is in kilometres along the line."""
    scales = (lambda km: survey.cdp_at(1000 * np.asarray(km)), lambda n: survey.x_at(np.asarray(n)) / 1000)
    top = ax.secondary_xaxis("top", functions=scales)
    top.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    top.xaxis.set_major_formatter("{x:.0f}")
    top.set_xlabel("CDP", fontsize="small", labelpad=2)
    top.tick_params(labelsize="small")


def add_cdp_axes(figure: Figure, survey: Survey) -> None:
    """Give CDP numbers to each row of gathers in a ``figure``, and to each panel that runs along the line.

    Of panels that share their scale and stand one above another, the highest gets them.
    """
    for ax in figure.axes:
        if isinstance(places := ax.xaxis.get_major_formatter(), GatherPlaces):
            ax.xaxis.set_major_formatter(GatherPlaces(places.x, survey))
        fellows = ax.get_shared_x_axes().get_siblings(ax)
        highest = ax.get_position().y1 >= max(each.get_position().y1 for each in fellows) - 1e-6
        if highest and ax.get_visible() and any(each.get_xlabel() == X_LABEL for each in fellows):
            add_cdp_axis(ax, survey)


def short_axes_in_metres(*axes: Axes) -> None:
    """Label in metres each axis that was drawn in kilometres and ends short of one."""
    for axis in (axis for ax in axes for axis in (ax.xaxis, ax.yaxis)):
        if "(km)" in axis.get_label_text() and max(map(abs, axis.get_view_interval())) < 1:
            axis.label.set_text(axis.get_label_text().replace("(km)", "(m)"))
            axis.set_major_formatter(FuncFormatter(lambda km, _: f"{1000 * km:g}"))
