"""One line and all the settings that it is processed with."""

from typing import Any

from pydantic import Field

from vtiflow.config._inputs import Inputs
from vtiflow.config._stages import Stage
from vtiflow.core._settings import Settings
from vtiflow.report._settings import ReportSettings
from vtiflow.stages.anisotropy._settings import AnisotropySettings
from vtiflow.stages.diffraction._settings import DiffractionSettings
from vtiflow.stages.interval_velocity._settings import IntervalVelocitySettings
from vtiflow.stages.migration._settings import MigrationSettings
from vtiflow.stages.prepare._settings import PrepareSettings
from vtiflow.stages.time_processing._settings import TimeProcessingSettings
from vtiflow.stages.tomography._settings import TomographySettings
from vtiflow.synthetic._settings import SyntheticSettings
from vtiflow.wells._settings import WellSettings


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
