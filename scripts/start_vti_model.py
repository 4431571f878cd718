"""Scan ε layer by layer, to turn the isotropic model into the first VTI one."""

from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.stages.tomography._iteration import Iteration
from vtiflow.stages.tomography._setup import Setup
from vtiflow.stages.tomography._vti_start import first_vti_model

with job(snakemake):
    given = snakemake.input
    model = first_vti_model(Line.open(given.line), load(given.iso, Iteration), load(given.setup, Setup))
    save(snakemake.output.model, model)
