"""Add the groups of shots, and deliver the RTM image."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Earth, Survey
from vtiflow.migration import deliver, rtm_image

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    earth = load_lazily(given.earth, Earth)
    image = rtm_image([sums for path in given.sums for sums in load_lazily(path, tuple)], earth)
    save(made.image, image)
    deliver(made, load(given.survey, Survey), {"psdm_rtm": image})
