"""Measure Q, and the wavelet's shift and phase at the wells."""

from vtiflow._runtime import job, load, save
from vtiflow.data import Line, TimeVelocities
from vtiflow.io.tables import write_wavelet
from vtiflow.processing import Recipe
from vtiflow.processing.statics import ResidualStatics
from vtiflow.processing.wavelet import CalibrationSettings, calibrate_wavelet

with job(snakemake):
    given = snakemake.input
    calibration = calibrate_wavelet(
        Line.open(given.line),
        load(given.recipe, Recipe),
        load(given.statics[0], ResidualStatics).trace if given.statics else None,
        load(given.velocities, TimeVelocities),
        load(given.wells[0], tuple) if given.wells else (),
        CalibrationSettings(**snakemake.params.settings),
    )
    save(snakemake.output.calibration, calibration)
    save(snakemake.output.correction, calibration.correction)
    write_wavelet(snakemake.output.table, calibration.wavelet.x, calibration.wavelet.y)
