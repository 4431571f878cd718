"""The words for a doubt: how much of the image, where, by how many metres, why, and what to do."""

import numpy as np

from vtiflow._runtime import Array, metres
from vtiflow.data import Survey
from vtiflow.quality.agreement import Agreement, moveout_left
from vtiflow.quality.depth_error import DepthErrors
from vtiflow.quality.evidence import Evidence

SHORT_SPREAD = 0.15
"""A leverage under this means offsets shorter than about the depth."""
_NOISY = 0.5
"""Under this correlation between odd and even shots, noise has more power than signal."""
_NEARLY_ALL = 0.9
"""Of the image. So large a share has no place to name."""
_ADVICE = {
    "model": (
        "The gathers are flat, but the reflections and the wells do not fix the velocity and δ of the rock "
        "above. Read the structure on pstm.sgy, and add a well there if you can."
    ),
    "refuted": "The gathers are flat, but the model failed a check, which a later reason names.",
    "short spread": (
        "The reflections are real, but the offsets are too short to fix their depth. Read them on pstm.sgy, "
        "or take their depths from a well."
    ),
    "multiples": (
        "What is imaged there may be multiples, which may also have set the velocity. If you know a true "
        "reflection there, give it with --horizons."
    ),
    "wavelet": (
        "The time of the wavelet is not known well enough. Give a sonic log with check shots, or at sea the "
        "far-field signature as inputs.signature."
    ),
    "statics": (
        "The delay in the weathering is not known well enough, and may show as false structure. Check "
        "first_breaks.csv, or give statics of your own."
    ),
    "mistie": (
        "The image misses the well by about that much. Check the well's CDP, the unit and datum of its "
        "depths, whether its times are one-way, and the wavelet's polarity."
    ),
    "noise": (
        "Noise is stronger than what repeats from shot to shot, so what looks like a bed may not be one. To "
        "improve it, check the band, the mutes and the statics in the report, and give --velocities if you "
        "have them."
    ),
}


def explain_weak_part(
    evidence: Evidence, errors: DepthErrors, trusted: Array, weak: Array, survey: Survey, is_refuted: bool
) -> str:
    """Why the image is not sound. The ``weak`` windows are unlikely to be right, even if ``trusted``."""
    found, judged = evidence.agreement, evidence.judged
    unreal = weak & (evidence.signal < 0.5)
    if not weak.any():
        return "No reflection lies where the line has its full fold, so nothing confirms the depth image."
    if unreal.sum() > weak.sum() / 2:
        opening, cause = _what_to_rely_on(evidence, errors, trusted, survey), _why_no_signal(evidence, unreal)
    else:
        weak = weak & ~unreal
        size, share = _size(evidence, errors.of_image, weak), weak.sum() / judged.sum()
        where = "nearly all of the image" if share > _NEARLY_ALL else f"{share:.0%} of the image"
        where += f", mostly {_place(found, weak, survey)}" * bool(share <= _NEARLY_ALL)
        opening = f"Depths are uncertain by {size} in {where}."
        cause = errors.chief_cause(weak)
        if cause == "model" and is_refuted:
            cause = "refuted"
        elif cause in ("model", "moveout") and np.median(found.leverage[weak]) < SHORT_SPREAD:
            cause = "short spread"
    return f"{opening} {_ADVICE.get(cause) or _bent_gathers(found, weak)}"


def explain_wavelet(delay: float) -> str:
    """For a wavelet whose peak is ``delay`` seconds late."""
    late, deep = ("late", "deep") if delay > 0 else ("early", "shallow")
    size = float(f"{1000 * abs(delay):.2g}")
    return (
        f"The direct wave and the sea floor show the wavelet's peak to be {size:g} ms {late}, "
        f"which puts every reflector too {deep} and biases the velocities. The wavelet is not zero-phase, "
        "its polarity is reversed, or time zero is off. Look at the wavelet in the report, then give the "
        "far-field signature as inputs.signature, or a sonic log with check shots."
    )


def _why_no_signal(evidence: Evidence, where: Array) -> str:
    if np.median(np.broadcast_to(evidence.multiples, where.shape)[where]) > 0.5:
        return "multiples"
    return "noise" if np.median(evidence.agreement.within[where]) < _NOISY else "moveout"


def _bent_gathers(found: Agreement, where: Array) -> str:
    return (
        "The near and far offsets disagree on a reflector's depth, in places by "
        f"{metres(moveout_left(found, where)[0])} or more. The earth may vary faster than its model can "
        "follow, its axis may be tilted, or multiples, surface waves or statics remain. Try --horizons "
        "along the main velocity boundaries, or --velocities."
    )


def _what_to_rely_on(evidence: Evidence, errors: DepthErrors, trusted: Array, survey: Survey) -> str:
    """Name the smaller of the part that is vouched for and the part that is not."""
    found, judged = evidence.agreement, evidence.judged
    share, good = float(trusted[judged].mean()), judged & trusted
    if share < 1 - _NEARLY_ALL:
        return f"The data bear out {'almost none' if share else 'none'} of the depth image."
    size = _size(evidence, errors.total, good)
    if share < 0.5:
        return (
            f"Rely only on the {share:.0%} of the image that confidence.sgy puts over 0.5. Most of it lies "
            f"{_place(found, trusted & evidence.loud, survey)}, and its depths are good to {size}. "
            "The rest is not borne out."
        )
    return (
        f"Do not rely on the {1 - share:.0%} of the image that confidence.sgy puts under 0.5. Most of it "
        f"lies {_place(found, judged & ~trusted, survey)}. Depths in the rest are good to {size}."
    )


def _size(evidence: Evidence, error: Array, where: Array) -> str:
    percent = np.median(100 * error[where] / (evidence.below_surface[where] + 1e-9))
    return f"±{metres(float(np.median(error[where])))} ({percent:.1f}%)"


def _place(found: Agreement, where: Array, survey: Survey) -> str:
    """Where the middle four fifths of some windows lie, in the units of the image's axes."""
    x = np.quantile(found.x.values[np.nonzero(where)[0]], (0.1, 0.9))
    first, last = survey.cdp_at(x)
    down = _span(np.quantile(found.depth[where], (0.1, 0.9)), 0)
    return f"{_span(x, survey.x.end)} along the line (CDPs {first:.0f} to {last:.0f}) and {down} deep"


def _span(ends: Array, extent: float) -> str:
    """In kilometres if the axis is ``extent`` metres long and that is over one; else in metres."""
    if extent >= 1000:
        return f"{ends[0] / 1000:.1f} to {ends[1] / 1000:.1f} km"
    return f"{metres(ends[0])[:-2]} to {metres(ends[1])}"
