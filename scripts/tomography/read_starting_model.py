"""Read the user's starting model, and place it on the line."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Survey
from vtiflow.io.seismic import read_earth

with job(snakemake):
    given = snakemake.input
    survey = load(given.survey, Survey)
    earth = read_earth(given.vp0, given.get("epsilon"), given.get("delta"), survey, given.get("tilt"))
    save(snakemake.output.earth, earth)
