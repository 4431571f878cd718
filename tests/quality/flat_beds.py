"""A ray-traced line over flat beds, and short ways to judge its image."""

from types import SimpleNamespace

import numpy as np

from vtiflow._runtime import collect
from vtiflow.data import Band
from vtiflow.modelling.geology import Geology, Layer
from vtiflow.quality import Checks, Evidence, depth_errors, in_depth, joined, judge_image, partial_stacks
from vtiflow.quality.agreement import measure_agreement
from vtiflow.quality.evidence import full_fold
from vtiflow.signal import band_pass

BAND = Band(4, 18, 50)
TOPS = (0.0, 300.0, 520.0, 680.0, 930.0)
GEOLOGY = Geology(
    tuple(Layer(f"bed {n}", top, 2000.0 + 60 * n, 2000 + 100 * n) for n, top in enumerate(TOPS))
)


def weigh(line, stacks, delay=np.nan):
    found = measure_agreement(stacks)
    return Evidence(found, full_fold(line, found.x.values), np.zeros(found.x.size), delay)


def judged(evidence, line, model=None, **checks):
    """The errors, the confidence and what was said."""
    errors = depth_errors(evidence, model, Checks(**checks))
    with collect() as notes:
        confidence = judge_image(evidence, errors, line.survey)
    return SimpleNamespace(errors=errors, confidence=confidence, notes=notes)


def judge(line, earth):
    """The confidence in depth, what was said, and the evidence."""
    evidence = weigh(line, joined(partial_stacks(line, earth)))
    found = judged(evidence, line)
    return in_depth(found.confidence, evidence.agreement, earth).columns(), found.notes, evidence


def at(confidence, x, z):
    return confidence.values[confidence.x.nearest(x), confidence.vertical.nearest(z)]


def noise_like(line):
    values = band_pass(np.random.default_rng(0).standard_normal(line.traces.shape), line.time.step, BAND)
    return values / values.std()
