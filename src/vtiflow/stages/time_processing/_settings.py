"""The ``time_processing`` section of a case."""

from vtiflow.stages.time_processing._settings_backbone import BackboneSettings
from vtiflow.stages.time_processing._settings_horizons import HorizonSettings
from vtiflow.stages.time_processing._settings_multiples import DipStackSettings, MultipleSettings


class TimeProcessingSettings(HorizonSettings, DipStackSettings, MultipleSettings, BackboneSettings):
    """Settings of the stage."""
