"""Say what speaks against the depth image, and deliver its confidence."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Earth, Survey
from vtiflow.migration import deliver
from vtiflow.quality import Evidence, in_depth, judge_image, well_places, well_reach
from vtiflow.tomography import Outcome
from vtiflow.wells import depth_ties

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    evidence, survey = load(given.evidence, Evidence), load(given.survey, Survey)
    wells, earth = load(given.wells, tuple), load_lazily(given.earth, Earth)
    reach = well_reach(evidence.agreement, evidence.sea_floor, earth, well_places(wells))
    by_window = judge_image(evidence, depth_ties(wells), survey, reach, load(given.outcome, Outcome).refuted)
    confidence = in_depth(by_window, evidence.agreement, earth)
    save(made.section, confidence)
    deliver(made, survey, {"confidence": confidence})
