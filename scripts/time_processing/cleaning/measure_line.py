"""Start the cleaning recipe: the band, the direct wave and the datum."""

from vtiflow._runtime import job, save
from vtiflow.data import Line
from vtiflow.processing import CleaningSettings, DatumSettings, plan_cleaning

with job(snakemake):
    cleaning, datum = CleaningSettings(**snakemake.params.cleaning), DatumSettings(**snakemake.params.datum)
    save(snakemake.output.recipe, plan_cleaning(Line.open(snakemake.input.line), cleaning, datum))
