"""Hand on the inverted model if it passes its checks, and the tomography model if not."""

from dataclasses import replace

from vtiflow._runtime import job, load, save
from vtiflow.data import Earth, Horizons, Line
from vtiflow.fwi import Inversion, Judgement, judge_update, moved_horizons, tied_again
from vtiflow.migration import deliver
from vtiflow.quality import Evidence, gather_evidence, joined, partial_stacks
from vtiflow.tomography import Outcome, Setup
from vtiflow.velocity_model.inversion import well_ties

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    clean, setup, solved = Line.open(given.clean), load(given.setup, Setup), load(given.outcome, Outcome)
    earth, horizons, model = load(given.start, Earth), load(given.horizons, Horizons), solved.final.model
    evidence = load(given.evidence, Evidence)
    inversion, found = load(given.inversion, Inversion), list[Judgement]()
    if inversion.bands:
        wells = [well_ties(model, well, setup.datum) for well in setup.wells]
        inverted = tied_again(inversion.earth, earth, inversion.sea_floor, wells)
        found.append(judge_update(Line.open(given.line), clean, earth, replace(inversion, earth=inverted)))
        if found[0].is_kept:
            earth, horizons = inverted, moved_horizons(horizons, earth, inverted)
            stacks, raw = joined(partial_stacks(clean, earth)), Line.open(given.raw)
            evidence = gather_evidence(model, stacks, raw, clean)
    save(made.evidence, evidence)
    save(made.judgement, found)
    save(made.earth, earth)
    save(made.horizons, horizons)
    deliver(made, clean.survey, earth.deliverables())
