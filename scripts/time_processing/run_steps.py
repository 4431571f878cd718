"""Plan a few steps of the flow. The last such job writes the clean gathers."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line
from vtiflow.processing.flow import History, run_steps

with job(snakemake):
    files, made, raw = snakemake.input, snakemake.output, Line.open(snakemake.input.line)
    history = History.open(raw, files.flow[0]) if files.flow else History.begin(raw)
    given = {key[6:]: load(path, object) for key, path in files.items() if key.startswith("given_")}
    run_steps(history, snakemake.params.steps, given, made.lines, made.get("line"))
    history.save(made.flow)
    if made.get("line"):
        save(made.survey, Line.open(made.line).survey)
