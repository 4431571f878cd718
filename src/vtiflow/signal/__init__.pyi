from .coherence import semblance as semblance, semblance_of_sums as semblance_of_sums
from .comparison import Comparison as Comparison, compare as compare, compare_groups as compare_groups
from .dips import repeating_dips as repeating_dips
from .filters import (
    BAND_TAPER_END as BAND_TAPER_END,
    apply_response as apply_response,
    balance as balance,
    band_pass as band_pass,
    band_response as band_response,
    envelope as envelope,
    padded_size as padded_size,
    ramp as ramp,
    smooth as smooth,
)
from .fk import reject_slow as reject_slow, slow_event_strength as slow_event_strength
from .fx import fx_denoise as fx_denoise
from .moveout import (
    inverse_nmo as inverse_nmo,
    nmo as nmo,
    stretch_taper as stretch_taper,
    uncrossed as uncrossed,
)
from .radon import ParabolicRadon as ParabolicRadon
from .ranks import row_quantile as row_quantile, running_maximum as running_maximum
from .segments import best_divisions as best_divisions, straight_fits as straight_fits
from .sinc import (
    interpolate as interpolate,
    interpolate_rows as interpolate_rows,
    oversample as oversample,
    peak_position as peak_position,
    shift as shift,
)
from .slopes import (
    TILE as TILE,
    destroy_plane_waves as destroy_plane_waves,
    dominant_period as dominant_period,
    local_slopes as local_slopes,
)
from .spectrum import amplitude_spectrum as amplitude_spectrum, estimate_band as estimate_band
from .wiener import (
    autocorrelation as autocorrelation,
    convolve_causal as convolve_causal,
    minimum_phase as minimum_phase,
    prediction_error_filter as prediction_error_filter,
)
