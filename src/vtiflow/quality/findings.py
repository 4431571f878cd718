"""The confidence and the findings on a depth image, from its errors and from the evidence of signal."""

import numpy as np
from scipy.special import erf

from vtiflow._runtime import Array, doubt, fail, record, remark
from vtiflow.data import Survey
from vtiflow.quality.depth_error import DepthErrors
from vtiflow.quality.evidence import LEAST_SEMBLANCE, Evidence, passes
from vtiflow.quality.reasons import explain_wavelet, explain_weak_part

RIGHT = 0.015
"""A reflector within this share of its depth is right, as a good prognosis for a well is."""
SOUND_SHARE = 0.85
"""Of the windows that hold anything, so many must be expected to be right. Faults and pinch-outs cost a sound
image some of the rest."""
LEAST_IMAGED = 0.25
"""Of all the windows. A few good reflections at the top of a section of noise are not a sound image."""
LEAST_REFLECTOR = 1 / 3
"""An image has failed if at no time do flat reflections show along this share of the line."""
LATE_PERIODS = 0.25
"""A shift of this much puts a zero crossing where a boundary's peak should be, however small in metres."""


def confidence_of(evidence: Evidence, errors: DepthErrors) -> Array:
    """From 0 to 1 for each window. It is 0.5 or more where there is signal, and its depth is known."""
    return np.asarray(np.minimum(evidence.signal, passes(evidence.tolerance(), errors.of_image)), np.float32)


def chance_of_being_right(evidence: Evidence, errors: DepthErrors) -> Array:
    """That a window shows the earth, and lies within ``RIGHT`` of its depth.

    Residual moveout also blurs a reflector, so a window counts by the share of its power that stacks.
    """
    found = evidence.agreement
    stacks = np.sinc(np.minimum(np.abs(found.shift) / found.period, 1)) ** 2
    within = erf(evidence.tolerance(RIGHT) / (np.sqrt(2) * errors.of_image + 1e-9))
    return np.asarray((evidence.signal >= 0.5) * within * stacks)


def judge_image(evidence: Evidence, errors: DepthErrors, survey: Survey, is_refuted: bool = False) -> Array:
    """Say what speaks against the image, and return its confidence on the agreement's grid.

    ``is_refuted`` says that the check of the model has raised a doubt, and so has named a cause already.
    """
    found, judged, confidence = evidence.agreement, evidence.judged, confidence_of(evidence, errors)
    # Offsets that mostly disagree in sign can still line up by chance at one time.
    is_contrary = _median(found.semblance, judged) < 0 and not (confidence >= 0.5)[judged].any()
    seen = evidence.has_reflections & evidence.in_rock
    if is_contrary or seen[evidence.full_fold].mean(0).max() < LEAST_REFLECTOR:
        _say_why_nothing_is_flat(evidence)
        confidence[:] = 0
    else:
        _doubt_the_image(evidence, errors, confidence >= 0.5, survey, is_refuted)
    trusted = judged & (confidence >= 0.5)
    record(
        trusted_percent=_percent(trusted, judged),
        depth_error_m=_median(errors.total, trusted),
        depth_error_percent=_median(100 * errors.total / (evidence.below_surface + 1e-9), trusted),
        depth_error_by_cause_m={
            name: _median(part, judged) for name, part in {**errors.causes, **errors.uncalibrated}.items()
        },
        flat_percent=_percent(evidence.flat >= 0.5, judged),
        gather_semblance=_median(found.semblance, judged),
        semblance_by_chance=_median(found.chance, judged),
        odd_even_correlation=_median(found.within, judged),
        wavelet_delay_ms=round(1000 * evidence.delay, 1),
    )
    remark(
        "The odd and the even shots were migrated apart, each in four ranges of offset. The eight images "
        "were compared everywhere, whether tomography had picks there or not."
    )
    return confidence


def _doubt_the_image(
    evidence: Evidence, errors: DepthErrors, trusted: Array, survey: Survey, is_refuted: bool
) -> None:
    found, judged, right = evidence.agreement, evidence.judged, chance_of_being_right(evidence, errors)
    record(expected_right_percent=_percent(right, judged))
    if not judged.any() or right[judged].mean() < SOUND_SHARE:
        doubt(
            explain_weak_part(evidence, errors, trusted, judged & (right < SOUND_SHARE), survey, is_refuted)
        )
    elif (share := trusted[evidence.full_fold[:, None] & evidence.in_rock].mean()) < LEAST_IMAGED:
        doubt(
            f"Only {share:.0%} of the image holds reflections above the noise, the deepest at about "
            f"{np.quantile(found.depth[trusted & judged], 0.95):.0f} m. Use only what confidence.sgy "
            "marks, or cut the records short."
        )
    if abs(evidence.delay) > LATE_PERIODS * found.period:
        doubt(explain_wavelet(evidence.delay))


def _percent(holds: Array, where: Array) -> float:
    return round(100 * float(holds[where].mean()), 1) if where.any() else 0.0


def _median(values: Array, where: Array) -> float:
    return round(float(np.median(values[where])), 3) if where.any() else np.nan


def _say_why_nothing_is_flat(evidence: Evidence) -> None:
    repeats = evidence.agreement.within[evidence.full_fold] > 2 * LEAST_SEMBLANCE
    if repeats.mean(0).max() < LEAST_REFLECTOR:
        fail(
            "The image is noise: the odd and the even shots give unrelated pictures. Look for reflections "
            "in the report's shot records. If there are some, check the geometry with `vtiflow inspect`, "
            "and give --velocities."
        )
    else:
        fail(
            "No reflection lies flat across offset: what repeats from shot to shot does not follow the "
            "moveout of this earth. The geometry may be wrong (channels in reverse order, or offsets in "
            "another unit), the velocities far out, or the records may hold only refractions, surface "
            "waves and ringing. Check the report's shot records against their offsets, then give "
            "--velocities."
        )
