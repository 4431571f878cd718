"""The first depth model's chapter."""

import numpy as np

from vtiflow.report.chapter import Chapter
from vtiflow.report.depth_figures.layered import scan_panels, show_model
from vtiflow.report.style import panels
from vtiflow.velocity_model import LayeredModel, VelocityScans

METHODS = {
    "dix": "Dix",
    "constrained": "constrained inversion",
    "coherency": "coherency inversion",
    "sea": "sea water",
}


def draw_interval_velocity(chapter: Chapter, model: LayeredModel, workings: VelocityScans) -> None:
    """Add to a ``chapter`` the starting ``model``, and the velocity scans in ``workings``."""
    figure, (ax,) = panels()
    show_model(ax, model, "vp0", "The first depth model")
    chapter.add_figure(
        figure,
        "first_model",
        "The model that tomography starts from. Each horizon was de-migrated to zero-offset time and placed "
        "in depth by rays through the layers above it.",
    )
    found = model.mid_vnmo(model.nodes.values)
    if workings.scans:
        trials = [
            np.outer(start, scan.trials) for start, scan in zip(workings.scanned, workings.scans, strict=True)
        ]
        chosen = [found[model.layer_names.index(scan.layer)] for scan in workings.scans]
        chapter.add_figure(
            scan_panels(workings.scans, trials, chosen, "Interval Vnmo (m/s)"),
            "coherency",
            "Coherency inversion: how well rays with each trial velocity follow the reflection from the "
            "layer's base. The line is the velocity taken. A broad ridge means that the layer is thin or "
            "deep for the offsets.",
        )
    chapter.add_table(
        "Interval NMO velocity halfway down each layer: the median along the line.",
        ("Layer", "Method", "Taken (m/s)", "Dix (m/s)"),
        (
            (name, METHODS[method], f"{np.median(taken):.0f}", f"{np.median(dix):.0f}")
            for name, method, taken, dix in zip(
                model.layer_names, workings.methods, found, workings.dix, strict=True
            )
        ),
        heading="Interval velocities",
    )
