"""Write the modelled shots, with noise, as SEG-Y; and the wells, the picks and the true earth."""

from pathlib import Path
from tempfile import TemporaryDirectory

from vtiflow._runtime import job, save
from vtiflow.data import Line
from vtiflow.io.seismic import write_line
from vtiflow.io.tables import write_horizons
from vtiflow.modelling import (
    NoiseSettings,
    ShotSettings,
    add_noise,
    drill,
    join_shots,
    named_case,
    rough_picks,
    true_earth,
    write_well,
)

out = snakemake.output
with job(snakemake), TemporaryDirectory(prefix=".partial.", dir=Path(out.seismic).parent) as scratch:
    joined, noise = Path(scratch, "line.npy"), NoiseSettings(**snakemake.params.noise)
    case = named_case(ShotSettings(**snakemake.params.settings))
    line = join_shots(case, [Line.open(path) for path in snakemake.input.shares], joined)
    write_line(out.seismic, add_noise(line, noise, joined), "Modelled marine shot records")
    for well in snakemake.params.wells:
        drilled = drill(case, well["name"], well["cdp"], noise.seed)
        write_well(drilled, well["checkshots"], well["tops"], well["sonic"])
    truth = true_earth(case)
    write_horizons(out.horizons, rough_picks(truth.times, noise.seed), line.survey)
    save(out.truth, truth)
