"""The run's verdict, from all that its steps said."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from vtiflow._runtime import Notes, metres

Status = Literal["sound", "doubtful", "failed"]

JUDGED = "trusted_percent"
"""The figure that judging a depth image records. Without it there is no evidence for a sound verdict."""


@dataclass(frozen=True)
class Verdict:
    """Each reason names a cause and what to try. The gravest come first."""

    status: Status
    reasons: tuple[str, ...]


def verdict(said: Sequence[Notes], reach: Notes, until: str) -> Verdict:
    """The verdict of a run, however far it went.

    ``said`` holds each part's notes in running order, ``reach`` what was said of how far the line can go,
    and ``until`` the last stage that was asked for.
    """
    # The earliest failure is the cause of the later ones. Among doubts, what the image itself shows comes
    # before what an earlier step feared.
    ordered = sorted(said, key=lambda notes: JUDGED not in notes.figures)
    failures = [text for notes in said for text in notes.failures]
    doubts = [text for notes in ordered for text in notes.doubts]
    figures = {key: value for notes in said for key, value in notes.figures.items()}
    if JUDGED not in figures:
        doubts.insert(0, _why_unjudged(reach, until))
    caveats = [_uncalibrated(figures)] if figures.get("depths_calibrated") is False and not failures else []
    status: Status = "failed" if failures else "doubtful" if doubts else "sound"
    return Verdict(status, tuple(dict.fromkeys([*failures, *doubts, *caveats])))


def _uncalibrated(figures: Mapping[str, Any]) -> str:
    size, percent = (figures.get(f"depth_error_{unit}") or math.nan for unit in ("m", "percent"))
    stated = (
        f" They are uncertain by about ±{metres(size)} ({percent:.0f}%), and" if size > 0 else " They are"
    )
    return (
        f"No well ties the line, so depths are uncalibrated.{stated} more likely too deep than too shallow. "
        "Give --checkshots or --tops, with --well-cdp, to calibrate them."
    )


def _why_unjudged(reach: Notes, until: str) -> str:
    if reach.warnings:
        return f"{' '.join(reach.warnings)} To judge a depth image takes the shot records of a whole line."
    return (
        f"The run was told to stop after the {until} stage, so there is no depth image to judge. Run it "
        "again without --until, or the setting of that name."
    )
