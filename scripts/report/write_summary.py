"""Write summary.json."""

from pathlib import Path

from vtiflow._pipeline import conclude
from vtiflow._runtime import Notes, checksum, job, load, written_by
from vtiflow.quality import verdict
from vtiflow.report import Chapter, summary, usage_by_part, write_json

with job(snakemake):
    given, params = snakemake.input, snakemake.params
    notes = {Path(path).parent.name: load(path, Chapter).notes for path in given.chapters}
    reach = load(given.reach, Notes)
    found = verdict(list(notes.values()), reach, params.config["until"])
    notes["prepare"].warnings += reach.warnings
    inputs = list(
        zip(
            given.files,
            params.checksums if len(params.checksums) == len(given.files) else map(checksum, given.files),
            strict=True,
        )
    )
    conclude(written_by(snakemake), list(given), params.config, inputs)
    usage = usage_by_part(params.logs)
    write_json(snakemake.output.summary, summary(notes, found, params.config, inputs, usage))
    write_json(snakemake.output.places, params.traces)  # a case may share its traces with another
