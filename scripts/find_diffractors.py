"""Find diffractors and pick their times, or take the user's picks."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.io._diffraction_picks import write_diffraction_picks
from vtiflow.io._segy_out import write_section
from vtiflow.stages.diffraction._find import find_diffractors, given_diffractors
from vtiflow.stages.diffraction._settings import DetectionSettings

with job(snakemake):
    wavefield = Line.open(snakemake.input.wavefield)
    velocities = load(snakemake.input.velocities, TimeVelocities)
    if snakemake.input.picks:
        found = given_diffractors(snakemake.input.picks[0], wavefield, velocities)
    else:
        settings = DetectionSettings(**snakemake.params.settings)
        found = find_diffractors(Line.open(snakemake.input.line), wavefield, velocities, settings)
    save(snakemake.output.diffractors, found.diffractors)
    save(snakemake.output.detection, found)
    write_section(snakemake.output.image, found.image, wavefield.survey, "Diffractions, time-migrated")
    write_diffraction_picks(snakemake.output.picks, found.diffractors.picks)
