"""Turn the final Vp0 into density and porosity."""

from vtiflow.core._earth import Earth
from vtiflow.core._job import job
from vtiflow.core._store import load, load_lazily, save
from vtiflow.core._survey import Survey
from vtiflow.io._segy_out import write_section
from vtiflow.wells._model_rocks import rock_sections
from vtiflow.wells._settings import RockSettings

with job(snakemake):
    vp0, survey = (
        load_lazily(snakemake.input.earth, Earth).sections()["vp0"],
        load(snakemake.input.survey, Survey),
    )
    sections = rock_sections(vp0, survey.marine, RockSettings(**snakemake.params.settings))
    save(snakemake.output.sections, sections)
    write_section(snakemake.output.density, sections["density"], survey, "Gardner density, kg/m3")
    write_section(snakemake.output.porosity, sections["porosity"], survey, "Wyllie porosity, fraction")
