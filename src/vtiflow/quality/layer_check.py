"""The evidence for a depth model: over the whole image, and layer by layer."""

from dataclasses import replace

import numpy as np

from vtiflow._runtime import Rows, record
from vtiflow.data import FINEST_PERIODS, Line, ModelCheck, Section
from vtiflow.quality.agreement import measure_agreement, moveout_left
from vtiflow.quality.depth_error import Checks, depth_errors
from vtiflow.quality.evidence import Evidence, full_fold, sea_floor_time
from vtiflow.quality.findings import confidence_of
from vtiflow.quality.grids import sampled
from vtiflow.quality.odd_and_even import PartialStacks
from vtiflow.quality.time_zero import peak_delay, wavelet_delay
from vtiflow.velocity_model import DepthModel


def gather_evidence(
    model: DepthModel, stacks: PartialStacks[Rows], raw: Line, clean: Line, multiples: Section | None = None
) -> Evidence:
    """Compare the partial stacks that ``model`` migrated, and record the residual moveout that they show.

    ``raw`` and ``clean`` are the line before and after time processing. At sea they give the wavelet's delay.
    ``multiples`` maps their share of the depth image's power, if that is known.
    """
    found, delay = measure_agreement(stacks), wavelet_delay(raw, clean)
    if model.water:
        sample = stacks.sample()
        delay = peak_delay(delay, sample, model.vertical_times(sample.x.values)[1], found.period)
    x = found.x.values
    evidence = Evidence(found, full_fold(clean, x), sea_floor_time(model, x), delay)
    if multiples:
        evidence = replace(evidence, multiples=sampled(multiples, x, found.depth))
    metres, seconds = moveout_left(found, evidence.judged)
    record(moveout_vti_m=round(metres, 1), residual_moveout_ms=round(1000 * seconds, 2))
    return evidence


def check_layers(model: DepthModel, evidence: Evidence) -> ModelCheck:
    """How much of each of the model's layers the ``evidence`` vouches for."""
    found = evidence.agreement
    times, cells = model.vertical_times(found.x.values), found.time.values
    # The reflection that measures a layer is at its base, so a layer reaches a period past that.
    counted = (cells > times[:-1, :, None]) & (cells < times[1:, :, None] + found.period) & evidence.judged
    confidence = confidence_of(evidence, depth_errors(replace(evidence, delay=np.nan), None, Checks()))
    doubted = (counted & (confidence < 0.5)).sum((1, 2))
    return ModelCheck(
        unconfirmed=np.where(counted.any((1, 2)), doubted / np.maximum(counted.sum((1, 2)), 1), 1.0),
        times=times[:, evidence.full_fold].mean(1),
        full_fold_x=found.x.values[evidence.full_fold],
        period=found.period,
        delay=max(abs(float(np.nan_to_num(evidence.delay))) - FINEST_PERIODS * found.period, 0.0),
    )
