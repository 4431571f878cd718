"""Hand on the isotropic and the final model, with the final one's errors, well ties and diffractors."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Diffractors, Earth, Horizons, Line
from vtiflow.io.tables import write_table
from vtiflow.migration import deliver
from vtiflow.tomography import Progress, Setup, final_models, scan_table

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    line, setup = Line.open(given.line), load(given.setup, Setup)
    outcome = final_models(line, setup, load(given.progress, Progress), load(given.diffractors, Diffractors))
    write_table(made.scans, scan_table(outcome.scans))
    save(made.outcome, outcome)
    for name in ("ties", "diffractors"):
        write_table(made[name], getattr(outcome, name))
    confidence = load(given.horizons, Horizons).confidence
    for name, model in (("iso", outcome.isotropic), ("vti", outcome.final.model)):
        save(made[f"earth_{name}"], model.earth_on_disk())
        save(made[f"horizons_{name}"], model.interfaces(confidence))
    deliver(made, line.survey, load_lazily(made.earth_vti, Earth).deliverables())
