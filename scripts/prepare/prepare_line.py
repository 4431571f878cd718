"""Read, check and bin the seismic files."""

from vtiflow._runtime import job, save
from vtiflow.processing.preparation import LineSettings, prepare_line, resampled

with job(snakemake):
    settings = LineSettings(**snakemake.params.settings)
    seismic, stations = list(snakemake.input.seismic), list(snakemake.input.stations)
    line = prepare_line(seismic, settings, snakemake.output.line, stations, snakemake.params.is_corrected)
    if snakemake.params.resample:
        resampled(line, snakemake.output.line)
    save(snakemake.output.survey, line.survey)
