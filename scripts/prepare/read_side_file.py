"""Read one kind of the user's tables, and check it against the line."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.io import PickFileSettings, VelocityFileSettings, WellFileSettings
from vtiflow.io.tables import (
    read_diffraction_picks,
    read_mutes,
    read_signature,
    read_statics,
    read_trace_edits,
)
from vtiflow.processing.flow import station_numbers
from vtiflow.processing.preparation import (
    prepare_first_breaks,
    prepare_horizons,
    prepare_velocities,
    prepare_wells,
)

with job(snakemake):
    line, files, settings = Line.open(snakemake.input.line), snakemake.input.files, snakemake.params.settings
    read: object = ()
    is_part = line.survey.receivers is not None
    match snakemake.wildcards.kind:
        case "velocity_picks":
            read = prepare_velocities(files, line, VelocityFileSettings(**settings))
        case "horizon_picks":
            read = prepare_horizons(files, line, PickFileSettings(**settings))
        case "wells" | "sonics":
            horizons = load(snakemake.input.horizons[0], tuple) if snakemake.input.horizons else ()
            read = prepare_wells(snakemake.params.wells, line.survey, horizons, WellFileSettings(**settings))
        case "signature":
            read = read_signature(files[0])
        case "first_breaks":
            read = prepare_first_breaks(files[0], line)
        case "trace_edits":
            read = read_trace_edits(files[0], line.headers, is_part)
        case "mutes":
            read = read_mutes(files[0], line)
        case "statics":
            read = (numbers := station_numbers(line)), read_statics(files[0], numbers, line.time.end, is_part)
        case "diffraction_picks":  # the diffraction stage reads it, long after a fault should have been found
            read_diffraction_picks(files[0])
    save(snakemake.output.read, read)
