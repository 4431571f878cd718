"""The findings on a depth image: the figures that head the report, and the reasons for doubt."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, doubt, fail, record, remark
from vtiflow.data import DEPTH_TOLERANCE, Survey
from vtiflow.quality.agreement import Agreement
from vtiflow.quality.confidence import LEAST_SEMBLANCE, SHORT_SPREAD, Evidence
from vtiflow.quality.well_control import WellReach
from vtiflow.wells import POOR_TIE, Tie

SOUND_SHARE = 0.8
"""Of the windows that hold anything. Faults and pinch-outs cost a sound image some of the rest."""
LEAST_IMAGED = 0.25
"""Of all the windows. A few good reflections at the top of a section of noise are not a sound image."""
LEAST_REFLECTOR = 1 / 3
"""An image has failed if at no time do flat reflections show along this share of the line."""
LATE_PERIODS = 0.25
"""A shift of this much puts a zero crossing where a boundary's peak should be."""
_NOISY = 0.5
"""Under this correlation between odd and even shots, noise has more power than signal."""
_NEARLY_ALL = 0.9
"""Of the image. So large a share has no place to name."""
SURE_TIE = 0.7
"""A tie this good has not skipped a cycle, so it overrules the direct wave."""
MOVEOUT_PERCENTILE = 80
"""The headline moveout is that of the worst window outside the worst fifth. A median would hide half."""


def moveout_left(found: Agreement, where: Array) -> tuple[float, float]:
    """The headline shift between near and far offsets among some windows, in metres and in seconds."""
    if not where.any():
        return np.nan, np.nan
    seconds = np.abs(found.shift)
    metres = seconds * np.gradient(found.depth, found.period, axis=1)
    in_depth, in_time = np.percentile([metres[where], seconds[where]], MOVEOUT_PERCENTILE, axis=1)
    return float(in_depth), float(in_time)


def judge_image(
    evidence: Evidence,
    ties: Mapping[str, Tie],
    survey: Survey,
    wells: WellReach | None = None,
    refuted: tuple[Array, Array] | None = None,
) -> Array:
    """Say what speaks against the image, and return its confidence on the agreement's grid.

    ``ties`` holds the synthetic seismogram of each well against the depth image, by the well's name, and
    ``wells`` says how far their depths hold. ``refuted`` gives some depths and an error for each, in metres,
    whose cause has been told already.
    """
    wells = wells or WellReach()
    found, judged, flat = evidence.agreement, evidence.judged, evidence.flat >= 0.5
    # Offsets that mostly disagree in sign can still line up by chance at one time.
    is_contrary = _median(found.semblance, judged) < 0 and not (evidence.confidence() >= 0.5)[judged].any()
    seen = evidence.has_reflections & evidence.in_rock
    if is_contrary or seen[evidence.full_fold].mean(0).max() < LEAST_REFLECTOR:
        _say_why_nothing_is_flat(evidence)
        confidence = np.zeros(flat.shape, np.float32)
    else:
        _doubt_the_model(evidence, survey, wells)
        if refuted:
            wells = replace(wells, error=np.hypot(wells.error, np.interp(found.depth, *refuted)))
        confidence = evidence.confidence(_doubt_the_timing(evidence, ties), wells)
    record(
        trusted_percent=_percent(confidence >= 0.5, judged),
        flat_percent=_percent(flat, judged),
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


def _doubt_the_model(evidence: Evidence, survey: Survey, wells: WellReach) -> None:
    found, judged = evidence.agreement, evidence.judged
    trusted, flat = evidence.confidence(wells=wells) >= 0.5, evidence.flat >= 0.5
    if trusted[judged].mean() >= SOUND_SHARE:
        if (share := trusted[evidence.full_fold[:, None] & evidence.in_rock].mean()) < LEAST_IMAGED:
            doubt(
                f"Only {share:.0%} of the image holds reflections above the noise, the deepest at about "
                f"{np.quantile(found.depth[trusted & judged], 0.95):.0f} m. Use only what confidence.sgy "
                "marks, or cut the records short."
            )
        return
    bad = judged & ~trusted
    by_gathers = replace(evidence, model_error=0.0).confidence() >= 0.5
    if np.mean(evidence.confidence()[bad] >= 0.5) > 0.5:
        why = (
            "The reflections are real, but the beds lie far above or below their depths at the well, so its "
            "δ does not fix theirs. Add a well on that part of the structure, or read them on pstm.sgy."
        )
    elif by_gathers[bad].mean() > 0.5:
        why = (
            f"The gathers are flat, but depth is not fixed to {DEPTH_TOLERANCE:.0%}: too few rays cross the "
            "rock above, the gathers nearby are bent, or multiples may have set the velocity. Read the "
            "structure on pstm.sgy, and add a well there if you can."
        )
    elif flat[bad].mean() > 0.5 and np.median(found.leverage[bad]) < SHORT_SPREAD:
        why = (
            f"The reflections are real, but the offsets are too short to fix depth to {DEPTH_TOLERANCE:.0%}. "
            "Read them on pstm.sgy, or take their depths from a well."
        )
    elif np.median(found.within[bad]) < _NOISY:
        why = (
            "Noise is stronger than what repeats from shot to shot, so what looks like a bed may not be one. "
            "To improve it, check the band, the mutes and the statics in the report, and give --velocities "
            "if you have them."
        )
    else:
        why = (
            "The near and far offsets disagree on a reflector's depth, in places by "
            f"{moveout_left(found, bad)[0]:.3g} m or more. The earth may vary faster than its model can "
            "follow, its axis may be tilted, or multiples, surface waves or statics remain. Try --horizons "
            "along the main velocity boundaries, or --velocities."
        )
    doubt(f"{_where_not_to_rely(found, bad, judged, survey)} {why}")


def _where_not_to_rely(found: Agreement, bad: Array, judged: Array, survey: Survey) -> str:
    """Name the ``bad`` share of the ``judged`` windows, and where its middle four fifths lie."""
    if (share := bad.sum() / judged.sum()) > _NEARLY_ALL:
        return f"The data bear out {'none' if share == 1 else 'almost none'} of the depth image."
    x = np.quantile(found.x.values[np.nonzero(bad)[0]], (0.1, 0.9))
    first, last = survey.cdp_at(x)
    along = _span(x, survey.x.end)
    down = _span(np.quantile(found.depth[bad], (0.1, 0.9)), float(found.depth.max()))
    return (
        f"Do not rely on the {share:.0%} of the image that confidence.sgy puts under 0.5. Most of it lies "
        f"{along} along the line (CDPs {first:.0f} to {last:.0f}) and {down} deep."
    )


def _span(metres: Array, extent: float) -> str:
    """In the unit of a picture's axis that is ``extent`` metres long."""
    unit, length = ("km", 1000) if extent >= 1000 else ("m", 1)
    decimals = max(2 - int(np.log10(max(extent / length, 1))), 0)
    return f"{metres[0] / length:.{decimals}f} to {metres[1] / length:.{decimals}f} {unit}"


def _doubt_the_timing(evidence: Evidence, ties: Mapping[str, Tie]) -> float:
    """Returns the seconds by which every reflection is taken to be out."""
    limit = LATE_PERIODS * evidence.agreement.period
    if abs(evidence.delay) > limit:
        late, deep = ("late", "deep") if evidence.delay > 0 else ("early", "shallow")
        doubt(
            "The direct wave and the sea floor show the wavelet's peak to be "
            f"{1000 * abs(evidence.delay):.0f} ms {late}, which puts every reflector too {deep} and biases "
            "the velocities. The wavelet is not zero-phase, its polarity is reversed, or time zero is off. "
            "Look at the wavelet in the report, then give the far-field signature as inputs.signature, or a "
            "sonic log with check shots."
        )
    good = {name: tie for name, tie in ties.items() if tie.correlation >= POOR_TIE}
    for name, tie in good.items():
        if abs(tie.shift) > limit:
            doubt(
                f"{name}: the image lies {abs(tie.shift_depth):.3g} m "
                f"{'below' if tie.shift > 0 else 'above'} the synthetic seismogram, whatever the mistie of "
                "the fitted depths. Check the wavelet's phase and polarity, the statics, and the datum of "
                "the well's depths and times."
            )
    shifts = [abs(tie.shift) for tie in good.values()]
    if not any(tie.correlation >= SURE_TIE for tie in good.values()):
        shifts.append(abs(float(np.nan_to_num(evidence.delay))))
    return max(shifts)
