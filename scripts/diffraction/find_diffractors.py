"""Find diffractors and pick their times, or take the user's picks."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, TimeVelocities
from vtiflow.diffractions import DetectionSettings, find_diffractors, given_diffractors
from vtiflow.io.seismic import write_section
from vtiflow.io.tables import write_diffraction_picks
from vtiflow.report import diffraction_excerpt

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
    save(snakemake.output.excerpt, diffraction_excerpt(wavefield, found.diffractors))
    write_section(snakemake.output.image, found.image, wavefield.survey, "Diffractions, time-migrated")
    write_diffraction_picks(snakemake.output.picks, found.diffractors.picks, wavefield.survey)
