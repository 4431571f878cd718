"""Write the modelled shots, with noise, as SEG-Y; and the wells, the picks and the true earth."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import save
from vtiflow.io._picks import write_horizons
from vtiflow.io._segy_out import write_line
from vtiflow.synthetic._cases import named_case
from vtiflow.synthetic._noise import add_noise
from vtiflow.synthetic._settings import NoiseSettings, ShotSettings
from vtiflow.synthetic._shots import join_shots
from vtiflow.synthetic._side_files import drill, rough_picks, write_well
from vtiflow.synthetic._truth import true_earth

with job(snakemake):
    out, noise = snakemake.output, NoiseSettings(**snakemake.params.noise)
    case = named_case(ShotSettings(**snakemake.params.settings))
    line = join_shots(case, [Line.open(path) for path in snakemake.input.shares], out.line)
    write_line(out.seismic, add_noise(line, noise, out.line), "Modelled marine shot records")
    for well in snakemake.params.wells:
        drilled = drill(case, well["name"], well["cdp"], noise.seed)
        write_well(drilled, well["checkshots"], well["tops"], well["sonic"])
    truth = true_earth(case)
    write_horizons(out.horizons, rough_picks(truth.times, noise.seed), line.survey)
    save(out.truth, truth)
