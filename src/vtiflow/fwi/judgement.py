"""Whether the update is kept, by two measures that the inversion never saw."""

from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array, record, remark, warn
from vtiflow.data import Axis, Earth, Line
from vtiflow.fwi.flatness import compare_flatness, near_against_far
from vtiflow.fwi.rounds import Inversion
from vtiflow.fwi.shots import in_stretches, split_shots
from vtiflow.signal import compare


@dataclass(frozen=True)
class Judgement:
    """The checks of an inversion. Each pair is for the tomography model and then for the inverted one."""

    misfits: tuple[float, float]
    """Of the shots that were left out, in the last band."""
    flatnesses: tuple[float, float]
    """The correlation of the images of the near and of the far offsets."""
    time: Axis
    offsets: Array
    traces: Array
    """One shot that was left out, as ``[3, trace, sample]``: as recorded, then as each model gives it."""
    gains: tuple[bool, bool]
    """Whether each of the two measures has gained more than chance would."""

    @property
    def is_kept(self) -> bool:
        return all(self.gains)


def judge_update(line: Line, clean: Line, start: Earth, inversion: Inversion) -> Judgement:
    """Compare the ``inversion`` of ``line`` with its ``start``, and say which of the two is handed on.

    A model that has skipped a cycle can match even shots that it never saw. But it bends the image gathers
    of the ``clean`` traces.
    """
    shots, highest = split_shots(line, start.x)[1], inversion.bands[-1]
    stretches, misfits, traces = in_stretches(line, shots), [], []
    for tried in (replace(inversion, earth=start), inversion):
        each = []
        for place, stretch in enumerate(stretches):
            _, model, misfit = tried.under(line, stretch, highest)
            each.append(misfit.of_each_shot(model.start))
            if place == len(stretches) // 2:
                shown, time = misfit.shots[len(stretch) // 2], misfit.band.time
                traces.append(misfit.modelled(shown, model.start).T)
        misfits.append(np.concatenate(each))
    before, after = (
        near_against_far(clean, earth, start, inversion.sea_floor, highest)
        for earth in (start, inversion.earth)
    )
    match, flatness = compare(-misfits[0], -misfits[1]), compare_flatness(before, after)
    found = Judgement(
        (-match.before, -match.after),
        (flatness.before, flatness.after),
        time,
        shown.receivers - shown.source,
        np.array([shown.recorded.T, *traces]),
        (match.is_better, flatness.is_better),
    )
    record(fwi_flatness_error=round(flatness.error, 4))
    _explain(found, inversion, len(shots))
    return found


def _explain(found: Judgement, inversion: Inversion, shots: int) -> None:
    misfits, flatnesses = found.misfits, found.flatnesses
    record(fwi_kept=found.is_kept, fwi_bands_hz=np.round(inversion.bands, 1))
    record(
        fwi_misfit_before_and_after=np.round(misfits, 3),
        fwi_flatness_before_and_after=np.round(flatnesses, 3),
    )
    said = (
        f"Waveform inversion to {inversion.bands[-1]:.3g} Hz took the misfit of the {shots} shots that it "
        f"left out from {misfits[0]:.3f} to {misfits[1]:.3f}, and the correlation of the near and the far "
        f"offsets' images from {flatnesses[0]:.3f} to {flatnesses[1]:.3f}."
    )
    if found.is_kept:
        remark(
            f"{said} The images use its model. The tables of layers, ties and diffractors are tomography's."
        )
    else:
        cause = "leaves the gathers no flatter" if found.gains[0] else "matches those shots no better"
        warn(
            f"{said} Its model {cause} than chance would, so the tomography model was kept. "
            "The line may lack low frequencies, "
            "or hold waves that are not acoustic, or the tomography model may be as good as these data allow."
        )
