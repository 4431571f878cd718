"""What a reader needs to know first."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

LISTS = {"resolved": "Resolved from the data", "assumed": "Assumed"}
"""Recorded lists of sentences that the verdict prints, with their headings."""


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    detail: str


def _metres(value: float) -> str:
    return f"{value:.{1 if abs(value) < 100 else 0}f}\N{NO-BREAK SPACE}m"


def cards(figures: Mapping[str, Any], has_wells: bool) -> list[Card]:
    """The headline figures of a depth image, from all that the stages recorded."""
    # NaN, which differs from itself, is a figure that could not be measured.
    known = {key: value for key, value in figures.items() if value is not None and value == value}

    def change(label: str, key: str, what: str, earlier: str) -> Card:
        before = f"; {_metres(known[earlier])} when isotropic" if earlier in known else ""
        return Card(label, _metres(known[key]), f"{what}{before}.")

    found = []
    if "moveout_vti_m" in known:
        what = "Far-offset moveout left on the worst horizon with VTI"
        found.append(change("Gather flatness", "moveout_vti_m", what, "moveout_iso_m"))
    else:
        found.append(Card("Gather flatness", "Not measured", "No residual moveout could be picked."))
    if "mistie_after_m" in known:
        what = "Rms depth mistie of the final model at the wells that it was fitted to"
        found.append(change("Well mistie", "mistie_after_m", what, "mistie_before_m"))
    elif has_wells:
        found.append(Card("Well mistie", "Not measured", "No well depth was tied to a horizon."))
    else:
        found.append(
            Card("Depths", "Uncalibrated", "There is no well, so they rest on NMO velocities alone.")
        )
    if "tie_correlation" in known:
        detail = f"Correlation with the depth image, at a shift of {_metres(known['tie_shift_m'])}."
        found.append(Card("Synthetic seismogram", f"{known['tie_correlation']:.2f}", detail))
    if "vertical_resolution_m" in known:
        finest, coarsest = known["vertical_resolution_m"]
        detail = "A quarter wavelength, from the best horizon to the worst."
        found.append(
            Card("Vertical resolution", f"{finest:.0f} to {coarsest:.0f}\N{NO-BREAK SPACE}m", detail)
        )
    return found
