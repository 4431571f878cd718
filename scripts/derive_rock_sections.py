"""Turn the final Vp0 into density and porosity."""

from vtiflow.core._earth import Earth
from vtiflow.core._job import job
from vtiflow.core._store import load, save
from vtiflow.core._survey import Survey
from vtiflow.io._segy_out import write_section
from vtiflow.wells._model_rocks import rock_sections
from vtiflow.wells._settings import RockSettings

with job(snakemake):
    earth, survey = load(snakemake.input.earth, Earth), load(snakemake.input.survey, Survey)
    density, porosity = rock_sections(earth, survey.marine, RockSettings(**snakemake.params.settings))
    save(snakemake.output.sections, (density, porosity))
    write_section(snakemake.output.density, density, survey, "Gardner density, kg/m3")
    write_section(snakemake.output.porosity, porosity, survey, "Wyllie porosity, fraction")
