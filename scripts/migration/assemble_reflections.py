"""Join the stretches of one depth image, and scale it to time."""

from vtiflow._runtime import job, load_lazily, save
from vtiflow.data import Earth, Line, assemble, for_pictures
from vtiflow.migration import scaled_to_time

with job(snakemake):
    products = assemble(load_lazily(path, dict) for path in snakemake.input.pieces)
    save(snakemake.output.psdm, image := products.pop("psdm"))
    save(snakemake.output.exact, products)
    save(snakemake.output.gathers, for_pictures(products.pop("gathers")))
    save(snakemake.output.attributes, {name: for_pictures(each) for name, each in products.items()})
    earth, time = load_lazily(snakemake.input.earth, Earth), Line.open(snakemake.input.line).time
    save(snakemake.output.in_time, scaled_to_time(image, earth, time))
