from .anisotropy import add_anisotropy as add_anisotropy
from .cleaning import (
    draw_cleaning as draw_cleaning,
    draw_refractions as draw_refractions,
    draw_residual_statics as draw_residual_statics,
)
from .diffraction import add_diffraction as add_diffraction
from .dip_stacks import (
    draw_attributes as draw_attributes,
    draw_enhanced as draw_enhanced,
    draw_stacks as draw_stacks,
)
from .fractures import add_fractures as add_fractures, fit_figure as fit_figure
from .horizons import add_horizons as add_horizons
from .multiples import draw_multiples as draw_multiples
from .prepare import draw_prepare as draw_prepare, map_and_fold as map_and_fold
from .time_processing import (
    draw_spectra as draw_spectra,
    draw_time_images as draw_time_images,
    draw_velocity_analysis as draw_velocity_analysis,
)
from .wavelet import draw_wavelet as draw_wavelet
