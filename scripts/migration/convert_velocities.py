"""Turn a stack's rms velocities into an isotropic depth model."""

from dataclasses import replace

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, TimeVelocities
from vtiflow.migration import signal_band
from vtiflow.velocity_model import IntervalVelocitySettings, earth_from_stacking

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    settings = IntervalVelocitySettings(**snakemake.params.settings)
    isotropic = replace(velocities, eta=0 * velocities.eta)
    save(snakemake.output.earth, earth_from_stacking(line, signal_band(line), isotropic, settings))
