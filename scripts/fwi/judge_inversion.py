"""Hand on the inverted model if it passes its checks, and the tomography model if not."""

from dataclasses import replace

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Earth, Horizons, Line
from vtiflow.fwi import Inversion, Judgement, judge_update, moved_horizons, tied_again
from vtiflow.migration import deliver
from vtiflow.quality import gather_evidence, joined, partial_stacks
from vtiflow.tomography import Outcome, Setup
from vtiflow.velocity_model.inversion import well_ties

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    clean, setup, solved = Line.open(given.clean), load(given.setup, Setup), load(given.outcome, Outcome)
    earth, horizons, model = load(given.start, Earth), load(given.horizons, Horizons), solved.final.model
    stacks = joined(part for path in given.stacks for part in load_lazily(path, tuple))
    inversion, found = load(given.inversion, Inversion), list[Judgement]()
    if inversion.bands:
        wells = [well_ties(model, well, setup.datum) for well in setup.wells]
        inverted = tied_again(inversion.earth, earth, inversion.sea_floor, wells)
        found.append(judge_update(Line.open(given.line), clean, earth, replace(inversion, earth=inverted)))
        if found[0].is_kept:
            earth, horizons = inverted, moved_horizons(horizons, earth, inverted)
            stacks = joined(partial_stacks(clean, earth))
    depth_error = solved.errors.depth if solved.errors else None
    save(made.evidence, gather_evidence(model, stacks, Line.open(given.raw), clean, depth_error))
    save(made.judgement, found)
    save(made.earth, earth)
    save(made.horizons, horizons)
    deliver(made, clean.survey, earth.deliverables())
