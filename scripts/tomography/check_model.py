"""Check the final model against all the gathers, and widen the errors of its layers to match."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Line
from vtiflow.io.tables import write_table
from vtiflow.quality import check_layers, gather_evidence, joined
from vtiflow.tomography import Outcome, checked_outcome, model_depth_error

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    stacks = joined(part for path in given.stacks for part in load_lazily(path, tuple))
    solved, clean = load(given.solved, Outcome), Line.open(given.clean)
    evidence = gather_evidence(solved.final.model, stacks, Line.open(given.raw), clean, solved.multiples)
    outcome = checked_outcome(solved, check_layers(solved.final.model, evidence), clean.survey)
    save(made.outcome, outcome)
    save(made.evidence, evidence)
    save(made.depth_error, model_depth_error(outcome))
    write_table(made.layers, outcome.layers)
    write_table(made.ties, outcome.ties)
