"""Write the depth images, their f-x denoised copies, their gathers and their attributes as SEG-Y."""

from vtiflow._runtime import job, load, load_lazily
from vtiflow.data import Section, Survey
from vtiflow.migration import deliver
from vtiflow.signal import fx_denoise

with job(snakemake):
    given, out, survey = snakemake.input, snakemake.output, load(snakemake.input.survey, Survey)
    for model in ("iso", "vti"):
        psdm, exact = f"psdm_{model}", load_lazily(given[f"exact_{model}"], dict)
        image = load_lazily(given[psdm], Section)
        deliver(out, survey, {psdm: image, f"{psdm}_denoised": fx_denoise(image)})
        deliver(out, survey, {f"gathers_{model}": exact.pop("gathers")} | exact)
    deliver(out, survey, {"psdm_vti_in_time": load_lazily(given.psdm_vti_in_time, Section)})
