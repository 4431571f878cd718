"""The ``time_processing`` section of a case."""

from vtiflow._pipeline.config.own_steps import OwnStepSettings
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
    """Cleaning, statics, the wavelet, multiples, velocities, the time images and the horizons."""

    steps: tuple[OwnStepSettings, ...] = ()
    """Steps of your own: Python functions, or commands that take SU traces. The case then runs that code."""
