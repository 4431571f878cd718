"""Join the stretches of one depth image, and deliver it with all that is made from it."""

from vtiflow._runtime import job, load_lazily, save
from vtiflow.data import Earth, Line, assemble, for_pictures
from vtiflow.migration import deliver, scaled_to_time, without_noise
from vtiflow.signal import fx_denoise

with job(snakemake):
    made, model = snakemake.output, snakemake.params.model
    line, earth = Line.open(snakemake.input.line), load_lazily(snakemake.input.earth, Earth)
    products = assemble(load_lazily(path, dict) for path in snakemake.input.pieces)
    products = without_noise(products, "psdm", line)
    image, gathers = products.pop("psdm"), products.pop("gathers")
    save(made.image, image)
    save(made.in_time, in_time := scaled_to_time(image, earth, line.time))
    save(made.gathers, for_pictures(gathers))
    drawn = {name: each for name, each in products.items() if not name.startswith("angle_stack")}
    save(made.attributes, {name: for_pictures(each) for name, each in drawn.items()})
    products |= {
        f"psdm_{model}": image,
        f"psdm_{model}_in_time": in_time,
        f"psdm_{model}_denoised": fx_denoise(image),
        f"gathers_{model}": gathers,
    }
    if model == "iso":
        products["vp_iso"] = earth.deliverables()["vp0"]
    deliver(made, line.survey.after("depth migration", snakemake.params.settings), products)
