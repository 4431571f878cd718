"""The recorded wavelet, and its shaping to zero phase."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.processing.wavelet.calibration import Calibration, calibrate_wavelet
    from vtiflow.processing.wavelet.correction import WaveletCorrection
    from vtiflow.processing.wavelet.deconvolution import (
        design_deconvolution,
        design_zero_phase,
        plan_deconvolution,
    )
    from vtiflow.processing.wavelet.designature import plan_designature
    from vtiflow.processing.wavelet.settings import CalibrationSettings, WaveletSettings
    from vtiflow.processing.wavelet.well_phase import WellTie
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
