"""Write summary.json."""

from pathlib import Path

from vtiflow.config._folder import checksum
from vtiflow.core._job import job
from vtiflow.core._notes import Notes
from vtiflow.core._store import load
from vtiflow.report._chapter import Chapter
from vtiflow.report._summary import summary, usage_by_part, write_json

with job(snakemake):
    given, params = snakemake.input, snakemake.params
    notes = {Path(path).parent.name: load(path, Chapter).notes for path in given.chapters}
    notes["prepare"].warnings += load(given.reach, Notes).warnings
    inputs = zip(given.files, params.checksums or map(checksum, given.files), strict=True)
    write_json(snakemake.output.summary, summary(notes, params.config, inputs, usage_by_part(params.logs)))
