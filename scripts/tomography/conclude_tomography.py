"""Hand on the flattest models, with the final one's errors, well ties and diffractors."""

import json
from pathlib import Path

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Diffractors, Earth, Horizons, Line
from vtiflow.io.tables import write_table
from vtiflow.migration import deliver
from vtiflow.tomography import Iteration, Setup, explain_choice, final_models


def kind_of(path: str) -> str:
    """The kind of model that a work file belongs to, which names its folder."""
    return next(folder.name for folder in Path(path).parents if not folder.name.isdigit())


with job(snakemake):
    given, made = snakemake.input, snakemake.output
    line, setup = Line.open(given.line), load(given.setup, Setup)
    iso, layers, final = (load(given[name], Iteration) for name in ("iso", "layers", "final"))
    kind, misfits = kind_of(given.final), dict[str, list[float]]()
    for path in (*given.iso_misfits, *given.vti_misfits, *given.grid_misfits):
        misfits.setdefault(kind_of(path), []).append(float(Path(path).read_text()))
    explain_choice({kind_of(path): json.loads(Path(path).read_text()) for path in given.flatness}, kind)
    diffractors = load(given.diffractors, Diffractors)
    outcome = final_models(line, iso, final, misfits, setup, diffractors, layers.model, kind)
    save(made.outcome, outcome)
    for name in ("ties", "diffractors"):
        write_table(made[name], getattr(outcome, name))
    confidence = load(given.horizons, Horizons).confidence
    for name, model in (("iso", outcome.isotropic), ("vti", outcome.final.model)):
        save(made[f"earth_{name}"], model.earth_on_disk())
        save(made[f"horizons_{name}"], model.interfaces(confidence))
    deliver(made, line.survey, load_lazily(made.earth_vti, Earth).deliverables())
