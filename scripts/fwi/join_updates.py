"""Join the stretches of one round of waveform inversion."""

from vtiflow._runtime import job, load, save, tell_progress
from vtiflow.fwi import Inversion, updated

with job(snakemake):
    updates = [update for path in snakemake.input.updates for update in load(path, tuple)]
    inversion, number = load(snakemake.input.inversion, Inversion), int(snakemake.wildcards.round)
    save(snakemake.output.inversion, updated(inversion, updates))
    earlier, done = inversion.percent_done(number - 1), inversion.percent_done(number)
    tell_progress("parts of the waveform inversion", done - earlier, 100, earlier=earlier)
