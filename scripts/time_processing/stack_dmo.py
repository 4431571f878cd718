"""Apply dip moveout, pick the velocities again, and stack with them."""

from pathlib import Path
from tempfile import TemporaryDirectory

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, TimeVelocities, VelocityPicks
from vtiflow.io.seismic import write_section
from vtiflow.processing import PickingSettings
from vtiflow.processing.dmo import apply_dmo
from vtiflow.processing.multiples import DmoSettings
from vtiflow.processing.velocity_analysis import nmo_stack, pick_velocities

files, made = snakemake.input, snakemake.output
with job(snakemake), TemporaryDirectory(prefix=".partial.", dir=Path(made.section).parent) as scratch:
    guide = load(files.velocities, TimeVelocities)
    line = apply_dmo(Line.open(files.line), guide, DmoSettings(), Path(scratch, "dmo.npy"))
    given = load(files.given, VelocityPicks).on(line.survey)
    velocities = pick_velocities(line, PickingSettings(**snakemake.params.settings), given, guide)
    save(made.velocities, velocities)
    save(made.section, section := nmo_stack(line, velocities))
    write_section(made.segy, section, line.survey.after("DMO stack"), "DMO stack")
