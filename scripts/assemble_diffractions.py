"""Join the stretches of the diffraction images, and deliver them."""

from vtiflow.core._job import job
from vtiflow.core._pieces import assemble
from vtiflow.core._store import load, load_lazily, save
from vtiflow.core._survey import Survey
from vtiflow.stages.migration._deliver import deliver

with job(snakemake):
    images = assemble(load_lazily(path, dict) for path in snakemake.input.pieces)
    save(snakemake.output.filtered, images["diffraction_image"])
    save(snakemake.output.defocused, images["diffraction_image_focusing"])
    deliver(snakemake.output, load(snakemake.input.survey, Survey), images)
