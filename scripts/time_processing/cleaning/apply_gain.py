"""Apply the wavelet's correction, the residual statics and the spreading correction."""

from vtiflow._runtime import job, load
from vtiflow.data import Line
from vtiflow.processing import GainSettings, apply_statics_and_gain
from vtiflow.processing.statics import ResidualStatics
from vtiflow.processing.wavelet import WaveletCorrection

with job(snakemake):
    statics = load(snakemake.input.statics[0], ResidualStatics).trace if snakemake.input.statics else None
    apply_statics_and_gain(
        Line.open(snakemake.input.line),
        statics,
        load(snakemake.input.correction, WaveletCorrection),
        GainSettings(**snakemake.params.settings),
        snakemake.output.line,
    )
