from .calibration import Calibration as Calibration, calibrate_wavelet as calibrate_wavelet
from .correction import WaveletCorrection as WaveletCorrection
from .deconvolution import (
    design_deconvolution as design_deconvolution,
    design_zero_phase as design_zero_phase,
    plan_deconvolution as plan_deconvolution,
)
from .designature import plan_designature as plan_designature
from .settings import CalibrationSettings as CalibrationSettings, WaveletSettings as WaveletSettings
from .well_phase import WellTie as WellTie
