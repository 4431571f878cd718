"""Hand on the flattest models, with the final one's errors, well ties and diffractors."""

from pathlib import Path

from vtiflow.core._diffractors import Diffractors
from vtiflow.core._horizons import Horizons
from vtiflow.core._job import job
from vtiflow.core._line import Line
from vtiflow.core._section import Section
from vtiflow.core._store import load, save
from vtiflow.io._segy_out import write_section
from vtiflow.io._tables import write_table
from vtiflow.stages.tomography._iteration import Iteration
from vtiflow.stages.tomography._outcome import conclude, interfaces
from vtiflow.stages.tomography._setup import Setup

TITLES = {"vp0": "VERTICAL P VELOCITY IN M/S", "epsilon": "THOMSEN EPSILON", "delta": "THOMSEN DELTA"}

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    line, setup = Line.open(given.line), load(given.setup, Setup)
    best = {kind: load(given[kind], Iteration) for kind in ("iso", "vti")}
    misfits = {kind: [float(Path(path).read_text()) for path in given[f"{kind}_misfits"]] for kind in best}
    outcome = conclude(line, best["iso"], best["vti"], misfits, setup, load(given.diffractors, Diffractors))
    save(made.outcome, outcome)
    for name in ("layers", "ties", "diffractors"):
        write_table(made[name], getattr(outcome, name))
    earths = {kind: iteration.model.earth() for kind, iteration in best.items()}
    for kind, earth in earths.items():
        save(made[f"earth_{kind}"], earth)
        save(
            made[f"horizons_{kind}"], interfaces(best[kind].model, load(given.horizons, Horizons).confidence)
        )
    for name, title in TITLES.items():
        write_section(
            made[name], Section(getattr(earths["vti"], name), earth.x, earth.z, "depth"), line.survey, title
        )
