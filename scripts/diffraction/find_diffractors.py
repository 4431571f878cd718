"""Remove the reflections, and then find diffractors and pick their times, or take the user's picks."""

from pathlib import Path
from tempfile import TemporaryDirectory

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, TimeVelocities
from vtiflow.diffractions import (
    DetectionSettings,
    SeparationSettings,
    find_diffractors,
    given_diffractors,
    separate,
)
from vtiflow.io.seismic import write_section
from vtiflow.io.tables import write_diffraction_picks
from vtiflow.report import diffraction_excerpt

files, made, params = snakemake.input, snakemake.output, snakemake.params
with job(snakemake), TemporaryDirectory(prefix=".partial.", dir=Path(made.detection).parent) as scratch:
    line, velocities = Line.open(files.line), load(files.velocities, TimeVelocities)
    wavefield = separate(line, velocities, SeparationSettings(**params.separation), Path(scratch, "line.npy"))
    if files.picks:
        found = given_diffractors(files.picks[0], wavefield, velocities)
    else:
        found = find_diffractors(line, wavefield, velocities, DetectionSettings(**params.detection))
    save(made.diffractors, found.diffractors)
    save(made.detection, found)
    save(made.excerpt, diffraction_excerpt(wavefield, found.diffractors))
    write_section(made.image, found.image, line.survey, "Diffractions, time-migrated")
    write_diffraction_picks(made.picks, found.diffractors.picks, line.survey)
