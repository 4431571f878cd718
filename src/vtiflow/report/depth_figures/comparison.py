"""The chapter that compares two starting models."""

from collections.abc import Mapping

import numpy as np

from vtiflow.report.chapter import Chapter
from vtiflow.report.comparison import ComparedImage
from vtiflow.report.style import balanced, compare_gathers, compare_sections


def draw_comparison(chapter: Chapter, candidates: Mapping[str, ComparedImage]) -> None:
    """Add to a ``chapter`` the images, CIGs and residual moveout of the ``candidates``, by source of η."""
    titled = {f"η from {source}": candidate for source, candidate in candidates.items()}
    figure, _ = compare_sections(
        {title: balanced(each.image.narrowed()) for title, each in titled.items()}, across=True
    )
    chapter.add_figure(
        figure,
        "images",
        "Two depth images without tomography. Both take Vnmo from constrained velocity inversion and δ from "
        "any wells; they differ in where η was measured.",
    )
    figure, _ = compare_gathers({title: each.gathers for title, each in titled.items()})
    chapter.add_figure(figure, "gathers", "Their gathers. The better η leaves the far offsets flatter.")
    columns = [
        ["not picked" if np.isnan(value) else f"{value:.1f}" for value in each.far_offset_moveout]
        for each in titled.values()
    ]
    chapter.add_table(
        "Far-offset moveout left on each horizon, in metres: the median along the line.",
        ("Horizon", *titled),
        zip(next(iter(titled.values())).names, *columns, strict=True),
        heading="Residual moveout",
    )
    chapter.notes.figures |= {
        f"residual_with_{source}_ms": round(1000 * each.misfit, 2)
        for source, each in candidates.items()
        if np.isfinite(each.misfit)
    }
