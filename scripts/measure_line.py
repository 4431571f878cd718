"""Start the cleaning recipe: the band, the direct wave and the datum."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import save
from vtiflow.stages.time_processing._clean import plan_cleaning
from vtiflow.stages.time_processing._settings_backbone import CleaningSettings, DatumSettings

with job(snakemake):
    cleaning, datum = CleaningSettings(**snakemake.params.cleaning), DatumSettings(**snakemake.params.datum)
    save(snakemake.output.recipe, plan_cleaning(Line.open(snakemake.input.line), cleaning, datum))
