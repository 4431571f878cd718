"""Join the stretches of one depth image, and scale it to time."""

from vtiflow.core._earth import Earth
from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._pieces import assemble
from vtiflow.core._store import load_lazily, save
from vtiflow.kirchhoff._vertical import scaled_to_time

with job(snakemake):
    products = assemble(load_lazily(path, dict) for path in snakemake.input.pieces)
    save(snakemake.output.gathers, products.pop("gathers"))
    save(snakemake.output.psdm, image := products.pop("psdm"))
    save(snakemake.output.attributes, products)
    earth, time = load_lazily(snakemake.input.earth, Earth), Line.open(snakemake.input.line).time
    save(snakemake.output.in_time, scaled_to_time(image, earth, time))
