from .comparison import draw_comparison as draw_comparison
from .interval_velocity import draw_interval_velocity as draw_interval_velocity
from .migration import (
    add_amplitudes as add_amplitudes,
    add_diffractions as add_diffractions,
    add_gathers as add_gathers,
    add_images as add_images,
    add_model as add_model,
    add_overlay as add_overlay,
    add_rtm as add_rtm,
)
from .post_stack import add_post_stack as add_post_stack
from .quality import draw_depth_error as draw_depth_error, draw_quality as draw_quality
from .rocks import (
    add_model_wavefronts as add_model_wavefronts,
    add_resolution as add_resolution,
    add_rock_sections as add_rock_sections,
)
from .tomography import draw_tomography as draw_tomography
from .truth import add_truth as add_truth
from .waveforms import draw_waveforms as draw_waveforms
from .wells import add_well as add_well
