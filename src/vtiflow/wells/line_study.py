"""All the wells of a line, tied to its images."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Rows, doubt, record, remark
from vtiflow.data import Horizons, Section, VelocityPicks, Well
from vtiflow.wells.settings import StudySettings
from vtiflow.wells.study import WellStudy, called, study_well
from vtiflow.wells.tie import Tie, tie_well

POOR_TIE = 0.5
"""A synthetic seismogram that correlates with the image less than this is reported as a poor tie."""


@dataclass(frozen=True)
class TiedWell:
    """The study of one well, and the ties of its synthetic seismogram."""

    study: WellStudy
    ties: Mapping[str, Tie]
    """The ties, by the name of the image. A well without a sonic has none."""

    @property
    def depth_tie(self) -> Tie | None:
        """The tie to the depth image."""
        return self.ties.get("VTI PSDM")


def study_wells(
    wells: Sequence[Well],
    pstm: Section[Rows],
    psdm: Section[Rows],
    horizons: Horizons,
    picks: VelocityPicks,
    datum: float,
    settings: StudySettings,
) -> list[TiedWell]:
    """Study each of the ``wells`` that has velocities, and tie each sonic to the time and the depth image.

    ``pstm`` and ``psdm`` are those images. The time ``horizons`` bound the layers of a well without tops, and
    the velocity ``picks`` give Dix velocities for comparison. ``datum`` is the elevation of the seismic datum
    in metres.
    """
    if not wells:
        remark("No well was given, so there are no well velocities and no synthetic seismogram.")
    found, in_depth = [], []
    for well in wells:
        if (study := study_well(well, settings, datum=datum, horizons=horizons, picks=picks)) is None:
            remark(f"{called(well)} has neither check shots nor a sonic, and so no velocities to study.")
            continue
        images = {"PSTM": pstm, "VTI PSDM": psdm}
        ties = {name: tie for name in images if (tie := tie_well(study.calibrated, images[name], datum))}
        found.append(TiedWell(study, ties))
        if tie := found[-1].depth_tie:
            in_depth.append(tie)
            if tie.correlation < POOR_TIE:
                doubt(_why_the_tie_is_poor(called(well), tie, ties.get("PSTM")))
        else:
            remark(f"{called(well)} has no sonic over enough of the image for a synthetic seismogram.")
    if drifts := [each.study.calibrated.drift.percent for each in found if each.study.calibrated.drift]:
        record(sonic_drift_percent=drifts)
    if in_depth:
        record(
            tie_correlation=np.mean([tie.correlation for tie in in_depth]),
            tie_shift_m=np.mean([abs(tie.shift_depth) for tie in in_depth]),
        )
    return found


def _why_the_tie_is_poor(well: str, in_depth: Tie, in_time: Tie | None) -> str:
    if in_time and in_time.correlation >= POOR_TIE:
        return (
            f"{well} ties the time image (correlation {in_time.correlation:.2f}) but not the depth image "
            f"({in_depth.correlation:.2f}), so the depth model is wrong near the well. Interpret pstm.sgy "
            "there, or improve the model with --horizons on the main velocity boundaries."
        )
    return (
        f"{well}: the synthetic seismogram ties the depth image poorly (correlation "
        f"{in_depth.correlation:.2f}){', and the time image too' * bool(in_time)}. If the reflections are "
        "clear there, check the well's CDP and logs, and the data's polarity."
    )


def depth_ties(wells: Sequence[TiedWell]) -> dict[str, Tie]:
    """The tie of each of the ``wells`` to the depth image, under the name that ``called`` gives the well."""
    return {called(each.study.calibrated.well): tie for each in wells if (tie := each.depth_tie)}
