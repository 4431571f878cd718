"""The chapter on a stack's depth image."""

from vtiflow.data import Section
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import balanced, compare_sections, panels, show_overlay


def add_post_stack(chapter: Chapter, image: Section, velocity: Section) -> None:
    """Add to a ``chapter`` a stack's depth ``image``, and the interval ``velocity`` that made it."""
    figure, _ = compare_sections({"Post-stack depth migration": balanced(image)})
    chapter.add_figure(
        figure,
        "depth_image",
        "The depth image, with a smooth gain for display. Smiles mean that the velocities are too fast, and "
        "leftover diffractions that they are too slow.",
    )
    figure, (ax,) = panels(height=4.4)
    show_overlay(ax, velocity, balanced(image), "", "Interval velocity (m/s)", cmap="Spectral_r")
    chapter.add_figure(figure, "model", "Your rms velocities as interval velocities, over the image.")
