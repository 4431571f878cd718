"""Build the first layered depth model."""

from vtiflow.core._earth import LayerAnisotropy
from vtiflow.core._horizons import Horizons
from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.interval_velocity._model import first_model
from vtiflow.stages.interval_velocity._settings import IntervalVelocitySettings

with job(snakemake):
    given = snakemake.input
    model, workings = first_model(
        Line.open(given.line),
        load(given.velocities, TimeVelocities),
        load(given.horizons, Horizons),
        load(given.anisotropy, LayerAnisotropy),
        load(given.wells, tuple),
        IntervalVelocitySettings(**snakemake.params.settings),
    )
    save(snakemake.output.model, model)
    save(snakemake.output.workings, workings)
