"""Deliver the depth image's errors and its confidence, and say what speaks against it."""

from vtiflow._runtime import Notes, job, load, load_lazily, save
from vtiflow.data import Earth, Horizons, Section, Survey
from vtiflow.io.tables import read_delivered_table, write_table
from vtiflow.migration import deliver
from vtiflow.processing.flow import StoredFlow
from vtiflow.quality import (
    Checks,
    Evidence,
    depth_errors,
    horizon_table,
    in_depth,
    judge_image,
    judge_rtm,
    knows_delta,
    misties_of,
    time_errors,
)
from vtiflow.wells import depth_ties

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    evidence, survey = load(given.evidence, Evidence), load(given.survey, Survey)
    earth, ties = load_lazily(given.earth, Earth), read_delivered_table(given.ties)
    checks = Checks(
        list(depth_ties(load(given.wells, tuple)).values()),
        misties_of(ties),
        knows_delta(read_delivered_table(given.layers), ties),
        **time_errors(load(given.flow, StoredFlow).notes.values()),
    )
    errors = depth_errors(evidence, load_lazily(given.model_error, Section), checks)
    by_window = judge_image(evidence, errors, survey, is_refuted=bool(load(given.check, Notes).doubts))
    if given.rtm:
        judge_rtm(*(load_lazily(path, Section) for path in given.rtm), evidence, by_window)
    confidence = in_depth(by_window, evidence.agreement, earth)
    error = in_depth(errors.total, evidence.agreement, earth, grows=True)
    save(made.confidence_section, confidence)
    save(made.error_section, error)
    save(made.causes, errors)
    deliver(made, survey, {"confidence": confidence, "depth_error": error})
    write_table(made.horizons, horizon_table(load(given.horizons, Horizons), error, survey))
