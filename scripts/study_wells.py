"""Study the wells, tie them to the images, and measure resolution."""

from vtiflow.core._earth import Earth
from vtiflow.core._horizons import Horizons
from vtiflow.core._job import job
from vtiflow.core._section import Section
from vtiflow.core._store import load, load_lazily, save
from vtiflow.core._survey import Survey
from vtiflow.core._velocities import TimeVelocities
from vtiflow.kirchhoff._vertical import vertical_time
from vtiflow.wells._export import write_resolution, write_studies
from vtiflow.wells._line_study import study_wells
from vtiflow.wells._model_rocks import RESOLUTION_PLACES, horizon_resolution
from vtiflow.wells._settings import StudySettings

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    wells = study_wells(
        load(given.wells, tuple),
        load_lazily(given.pstm, Section),
        load_lazily(given.psdm, Section),
        load(given.horizons, Horizons),
        load(given.velocities, TimeVelocities).picks,
        load(given.survey, Survey).datum,
        StudySettings(**snakemake.params.settings),
    )
    save(made.wells, wells)
    if made.tables:
        write_studies([well.study for well in wells], *made.tables)

    earth = load_lazily(given.earth, Earth)
    x = earth.x[:: earth.x.stride(RESOLUTION_PLACES)]
    times = Section(vertical_time(earth, x.values), x, earth.z, "depth")
    resolution = horizon_resolution(
        load_lazily(given.psdm_in_time, Section), times, load(given.depth_horizons, Horizons)
    )
    save(made.resolution, resolution)
    write_resolution(made.resolution_table, resolution)
