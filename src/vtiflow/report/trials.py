"""One section under several values of a setting, side by side."""

from collections.abc import Mapping

from matplotlib.figure import Figure

from vtiflow._runtime import Rows
from vtiflow.data import Section, Survey
from vtiflow.report.quantities import QUANTITIES
from vtiflow.report.style import panels
from vtiflow.report.views import View, draw_section

_MOST_ACROSS = 4
_PANEL_INCHES = (4.6, 6.0)


def draw_trials(
    sections: Mapping[str, tuple[Section[Rows], Survey]], name: str, title: str, view: View
) -> Figure:
    """Draw each of the ``sections``, which are the deliverable of this ``name``, under its key.

    Each has its own gain and clip, so that a setting which only rescales the traces changes no picture.
    """
    rows = -(-len(sections) // _MOST_ACROSS)
    across = -(-len(sections) // rows)
    figure, axes = panels(rows, across, sharey=True)
    figure.set_size_inches(_PANEL_INCHES[0] * across, _PANEL_INCHES[1] * rows)
    for ax, (label, (section, survey)) in zip(axes, sections.items(), strict=False):
        draw_section(ax, section, survey, label, QUANTITIES.get(name, ""), view)
    for ax in axes[len(sections) :]:
        ax.remove()
    figure.suptitle(title, parse_math=False)
    return figure
