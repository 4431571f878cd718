"""Keep the traces that show multiple removal, so that the lines themselves can go."""

from vtiflow._runtime import Notes, job, load, save
from vtiflow.data import Line
from vtiflow.processing.multiples import steps_against_multiples
from vtiflow.report import multiples_excerpts

with job(snakemake):
    srme, radon = (load(path, Notes).figures for path in snakemake.input.notes)
    changed = bool(steps_against_multiples(srme | radon))
    lines = map(Line.open, snakemake.input.lines)
    save(snakemake.output.excerpts, multiples_excerpts(*lines, changed=changed))
