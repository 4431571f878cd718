"""The report's pictures of the stages that work in depth, and of wells."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.report.depth_figures.comparison import draw_comparison
    from vtiflow.report.depth_figures.interval_velocity import draw_interval_velocity
    from vtiflow.report.depth_figures.migration import (
        add_amplitudes,
        add_diffractions,
        add_gathers,
        add_images,
        add_model,
        add_overlay,
        add_rtm,
    )
    from vtiflow.report.depth_figures.quality import draw_quality
    from vtiflow.report.depth_figures.rocks import add_model_wavefronts, add_resolution, add_rock_sections
    from vtiflow.report.depth_figures.tomography import draw_tomography
    from vtiflow.report.depth_figures.truth import add_truth
    from vtiflow.report.depth_figures.waveforms import draw_waveforms
    from vtiflow.report.depth_figures.wells import add_well
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
