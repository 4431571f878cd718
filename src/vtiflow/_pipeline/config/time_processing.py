"""The ``time_processing`` section of a case."""

from vtiflow.horizons import HorizonSettings
from vtiflow.processing import BackboneSettings
from vtiflow.processing.multiples import DipStackSettings, MultipleSettings
from vtiflow.processing.wavelet import CalibrationSettings, WaveletSettings


class TimeProcessingSettings(
    HorizonSettings,
    DipStackSettings,
    MultipleSettings,
    CalibrationSettings,
    WaveletSettings,
    BackboneSettings,
):
    """Settings of the stage."""
