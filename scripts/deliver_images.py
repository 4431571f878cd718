"""Write the depth images, their f-x denoised copies, their gathers and their attributes as SEG-Y."""

from vtiflow.core._job import job
from vtiflow.core._section import Gathers, Section
from vtiflow.core._store import load, load_lazily
from vtiflow.core._survey import Survey
from vtiflow.signal._fx import fx_denoise
from vtiflow.stages.migration._deliver import deliver

with job(snakemake):
    given, out, survey = snakemake.input, snakemake.output, load(snakemake.input.survey, Survey)
    for model in ("iso", "vti"):
        psdm, gathers = f"psdm_{model}", f"gathers_{model}"
        image = load_lazily(given[psdm], Section)
        deliver(out, survey, {psdm: image, f"{psdm}_denoised": fx_denoise(image)})
        deliver(out, survey, {gathers: load_lazily(given[gathers], Gathers)})
    deliver(out, survey, {"psdm_vti_in_time": load_lazily(given.psdm_vti_in_time, Section)})
    deliver(out, survey, load_lazily(given.attributes, dict))
