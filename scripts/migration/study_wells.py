"""Study the wells, tie them to the images, and measure resolution."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Earth, Horizons, Section, Survey, TimeVelocities
from vtiflow.wells import (
    RESOLUTION_PLACES,
    StudySettings,
    horizon_resolution,
    study_wells,
    timed_from_floating_datum,
    write_resolution,
    write_studies,
)

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    survey = load(given.survey, Survey)
    wells = study_wells(
        timed_from_floating_datum(load(given.wells, tuple), survey),
        load_lazily(given.pstm, Section),
        load_lazily(given.psdm, Section),
        load(given.horizons, Horizons),
        load(given.velocities, TimeVelocities).picks,
        survey.datum,
        StudySettings(**snakemake.params.settings),
    )
    save(made.wells, wells)
    if made.tables:
        write_studies([well.study for well in wells], *made.tables)

    earth = load_lazily(given.earth, Earth)
    x = earth.x[:: earth.x.stride(RESOLUTION_PLACES)]
    times = Section(earth.replaced_time(x.values), x, earth.z, "depth")
    resolution = horizon_resolution(
        load_lazily(given.psdm_in_time, Section), times, load(given.depth_horizons, Horizons)
    )
    save(made.resolution, resolution)
    write_resolution(made.resolution_table, resolution)
