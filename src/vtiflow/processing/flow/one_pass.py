"""Short flows, which one pass over the traces carries out."""

import numpy as np

from vtiflow._runtime import Notes, PathLike
from vtiflow.data import Line
from vtiflow.processing.apply import Cleaner
from vtiflow.processing.flow.history import History
from vtiflow.processing.flow.order import STEPS
from vtiflow.processing.flow.step import Step
from vtiflow.processing.passes import sample_records
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.steps.bursts import Bursts
from vtiflow.processing.steps.designature import Designature
from vtiflow.processing.steps.first_breaks import FirstBreaks
from vtiflow.processing.steps.first_look import FirstLook
from vtiflow.processing.steps.gain import Gain


def clean_in_one_pass(line: Line, out_path: PathLike | None = None) -> Line:
    """The line without spikes, swell and direct wave, band-passed, gained and on the datum, in one pass.

    A raw marine line, or a land line shot in holes, is also made zero-phase. These are the workflow's own
    steps, less those that need trials. The result goes to ``out_path``, or to memory if that is None.
    """
    in_holes = np.median(line.headers.source_depth) > 0
    steps: list[type[Step]] = [FirstLook, FirstBreaks, Designature] if in_holes else [FirstLook, Designature]
    recipe = History.begin(line).recipe
    for step in steps:
        recipe = step.plan(line, recipe, step.settings(), {})
    records = sample_records(line, recipe.kept, 6)
    traces = Cleaner(line, recipe).traces(records)
    recipe = Gain.plan_on(traces, line, np.concatenate(records), recipe)
    flow = History(line, recipe, dict.fromkeys(STEPS, Notes())).flow()
    return Cleaner(line, recipe, until=Gain.name).write(out_path, flow=flow)


def keeping_every_wave(recipe: Recipe) -> Recipe:
    """Only the steps that mend the recording and shorten the source. The ghosts and multiples stay."""
    bare, bursts = (
        Recipe(recipe.kind, recipe.band, recipe.speeds, recipe.datum, recipe.kept),
        recipe.step(Bursts),
    )
    bare = bare.with_step(Bursts, despike=bursts.despike, hum=bursts.hum)
    return bare.with_step(Designature, response=recipe.step(Designature).response)
