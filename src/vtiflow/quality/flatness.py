"""How flat a model's gathers are, in a few numbers by which one model can be preferred to another."""

import numpy as np

from vtiflow._runtime import Rows
from vtiflow.data import Horizons, Line
from vtiflow.quality.agreement import measure_agreement
from vtiflow.quality.evidence import Evidence, full_fold, sea_floor_time
from vtiflow.quality.odd_and_even import PartialStacks
from vtiflow.velocity_model import DepthModel

CLEAR = 0.5
"""Where odd and even shots correlate this well, signal outweighs noise, so a bend is the model's."""
BENT_PERIODS = 1 / 16
"""A window is bent if its near and far offsets lie further apart than this."""


def measure_flatness(
    model: DepthModel, stacks: PartialStacks[Rows], line: Line, above: Horizons | None = None
) -> dict[str, float]:
    """Measure the partial ``stacks`` that ``model`` made of ``line``. No pick takes part.

    ``semblance`` is the mean over all the rock at full fold. Of the windows there that hold anything,
    ``bent`` is the share with clear signal and residual moveout, and ``broken`` the share with clear signal
    that does not stack.

    For a line with multiples, give its horizons in time as ``above``, and nothing under the last one counts.
    What is left of the multiples may be all that lies there, and a grid would be preferred for fitting it.
    """
    found = measure_agreement(stacks)
    evidence = Evidence(found, full_fold(line, found.x.values), sea_floor_time(model, found.x.values), np.nan)
    everywhere = evidence.in_rock & evidence.full_fold[:, None]
    if above is not None:
        deepest = np.interp(found.x.values, above.x.values, above.values[-1])
        everywhere &= found.time.values <= deepest[:, None] + found.period
    judged = evidence.judged & everywhere
    clear, count = judged & (found.within > CLEAR), max(judged.sum(), 1)
    return {
        "semblance": float(found.semblance[everywhere].sum() / max(everywhere.sum(), 1)),
        "bent": float((clear & (np.abs(found.shift) > BENT_PERIODS * found.period)).sum() / count),
        "broken": float((clear & (evidence.flat < 0.5)).sum() / count),
    }
