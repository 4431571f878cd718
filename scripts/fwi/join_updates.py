"""Join the stretches of one round of waveform inversion."""

from vtiflow._runtime import job, load, save
from vtiflow.fwi import Inversion, updated

with job(snakemake):
    updates = [update for path in snakemake.input.updates for update in load(path, tuple)]
    save(snakemake.output.inversion, updated(load(snakemake.input.inversion, Inversion), updates))
