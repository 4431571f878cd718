"""One line and all the settings that it is processed with."""

from typing import Any

from pydantic import Field

from vtiflow._pipeline.config.inputs import Inputs
from vtiflow._pipeline.config.time_processing import TimeProcessingSettings
from vtiflow._pipeline.stages import Stage
from vtiflow._runtime import Settings
from vtiflow.anisotropy import AnisotropySettings
from vtiflow.diffractions import DiffractionSettings
from vtiflow.fwi import FwiSettings
from vtiflow.migration import MigrationSettings
from vtiflow.modelling import SyntheticSettings
from vtiflow.processing.preparation import PrepareSettings
from vtiflow.report import ReportSettings
from vtiflow.tomography import TomographySettings
from vtiflow.velocity_model import IntervalVelocitySettings
from vtiflow.wells import WellSettings


class Case(Settings):
    """A vtiflow case. Only `inputs.seismic` is required."""

    version: int = Field(1, ge=1, le=1)
    """The version of this file's format. A later one needs a newer vtiflow."""
    until: Stage = "report"
    """The last stage to run. The report covers the stages that ran."""
    inputs: Inputs = Field(default_factory=Inputs)
    synthetic: SyntheticSettings | None = None
    prepare: PrepareSettings = Field(default_factory=PrepareSettings)
    time_processing: TimeProcessingSettings = Field(default_factory=TimeProcessingSettings)
    diffraction: DiffractionSettings = Field(default_factory=DiffractionSettings)
    anisotropy: AnisotropySettings = Field(default_factory=AnisotropySettings)
    interval_velocity: IntervalVelocitySettings = Field(default_factory=IntervalVelocitySettings)
    tomography: TomographySettings = Field(default_factory=TomographySettings)
    fwi: FwiSettings = Field(default_factory=FwiSettings)
    migration: MigrationSettings = Field(default_factory=MigrationSettings)
    wells: WellSettings = Field(default_factory=WellSettings)
    report: ReportSettings = Field(default_factory=ReportSettings)

    def group(self, kind: type[Settings], prefer: str = "") -> dict[str, Any]:
        """The plain values of one group of settings, from the section that inherits it."""
        sections = {name: section for name, section in self if isinstance(section, kind)}
        if not sections:
            raise TypeError(f"no section of a case inherits from {kind.__name__}")
        section = sections.get(prefer) or next(iter(sections.values()))
        return section.model_dump(mode="json", include=set(kind.model_fields))
