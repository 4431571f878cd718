"""Join the stretches of one depth image, and scale it to time."""

from vtiflow.core._earth import Earth
from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._store import load, save
from vtiflow.kirchhoff._vertical import scaled_to_time
from vtiflow.stages.migration._pieces import assemble

with job(snakemake):
    products = assemble(load(path, tuple) for path in snakemake.input.pieces)
    image, earth = products.pop("psdm"), load(snakemake.input.earth, Earth)
    save(snakemake.output.psdm, image)
    save(snakemake.output.in_time, scaled_to_time(image, earth, Line.open(snakemake.input.line).time))
    save(snakemake.output.gathers, products.pop("gathers"))
    save(snakemake.output.attributes, products)
