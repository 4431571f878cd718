"""The headline figures that stand under the report's verdict."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vtiflow._runtime import span
from vtiflow.wells import POOR_TIE

LISTS = {"resolved": "Resolved from the data", "assumed": "Assumed"}
"""Recorded lists of sentences that the verdict prints, with their headings."""
MEANINGS = {
    "sound": "Separate parts of the data agree on the image.",
    "doubtful": "Do not rely on the results until you have weighed these reasons.",
    "failed": "Do not use the image.",
}
"""The sentence that follows each status of the verdict."""


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    detail: str
    source: str
    """The recorded figure whose chapter says more."""


def _metres(value: float) -> str:
    return f"{value:.{1 if abs(value) < 100 else 0}f}\N{NO-BREAK SPACE}m"


def cards(figures: Mapping[str, Any], has_wells: bool) -> list[Card]:
    """The headline figures of a depth image, from all that the stages recorded."""
    # NaN, which differs from itself, is a figure that could not be measured.
    known = {key: value for key, value in figures.items() if value is not None and value == value}

    def also(key: str, sentence: str) -> str:
        return f" {sentence.format(_metres(known[key]))}" if key in known else ""

    found = []
    if "trusted_percent" in known:
        detail = "Of the part of the image that has full fold and holds anything."
        found.append(Card("Vouched for", f"{known['trusted_percent']:.0f}%", detail, "trusted_percent"))
    if "depth_error_m" in known:
        detail = (
            f"One standard error, or {known['depth_error_percent']:.1f}%: the median of what is vouched for."
        )
        found.append(Card("Depth error", f"±{_metres(known['depth_error_m'])}", detail, "depth_error_m"))
    if "moveout_vti_m" in known:
        detail = "Near and far offsets agree to this over four fifths of the image."
        detail += also("moveout_at_picks_m", "At the picks that the model was fitted to, {}.")
        detail += also("moveout_iso_m", "They show {} when isotropic.")
        found.append(Card("Gather flatness", _metres(known["moveout_vti_m"]), detail, "moveout_vti_m"))
    else:
        found.append(
            Card("Gather flatness", "Not measured", "No reflection crosses the offsets.", "depth_model")
        )
    if known.get("tie_correlation", 0) >= POOR_TIE and known["tie_shift_m"] > known.get("mistie_after_m", 0):
        detail = "Between the image and the synthetic seismogram, which the model was not fitted to."
        detail += also("mistie_after_m", "The fitted depths miss by {}.")
        found.append(Card("Well mistie", _metres(known["tie_shift_m"]), detail, "tie_shift_m"))
    elif "mistie_after_m" in known:
        detail = "Rms depth mistie of the final model at the wells that it was fitted to."
        detail += also("mistie_before_m", "It is {} when isotropic.")
        found.append(Card("Well mistie", _metres(known["mistie_after_m"]), detail, "mistie_after_m"))
    elif has_wells:
        found.append(
            Card("Well mistie", "Not measured", "No well depth was tied to a horizon.", "depth_model")
        )
    else:
        found.append(
            Card(
                "Depths",
                "Uncalibrated",
                "There is no well, so they rest on NMO velocities alone.",
                "depth_model",
            )
        )
    if "tie_correlation" in known:
        detail = f"Correlation with the depth image, at a shift of {_metres(known['tie_shift_m'])}."
        found.append(
            Card("Synthetic seismogram", f"{known['tie_correlation']:.2f}", detail, "tie_correlation")
        )
    if "vertical_resolution_m" in known:
        finest, coarsest = known["vertical_resolution_m"]
        detail = "A quarter wavelength, from the best horizon to the worst."
        value = span(finest, coarsest, f".{int(finest < 10)}f") + "\N{NO-BREAK SPACE}m"
        found.append(Card("Vertical resolution", value, detail, "vertical_resolution_m"))
    return found
