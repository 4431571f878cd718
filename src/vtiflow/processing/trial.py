"""Trials, by which a noise filter or a set of statics earns its place.

The measure is each trace's likeness to a pilot of other shots and other offsets (``pilots.py``), which no
step of the cleaning maximises. It is compared record by record, so that the gain has a standard error.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vtiflow._runtime import record
from vtiflow.data import Line, TimeVelocities
from vtiflow.processing.apply import apply_recipe
from vtiflow.processing.passes import record_of
from vtiflow.processing.pilots import compare_likeness, evened, likeness_to_pilots
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import PickingSettings
from vtiflow.processing.velocity_analysis.line_velocities import assumed_velocities
from vtiflow.processing.velocity_analysis.picker import line_picker
from vtiflow.signal import Comparison

LEAST_GAIN = 1.02
"""A step must also raise the likeness by this factor, since a long line shows even a trivial gain."""
_GAIN_WORTH_AMPLITUDES = 1.1
"""Automatic gain control gives up relative amplitudes, so it must raise the likeness by this factor."""
_CHANCE = 0.03
"""Velocities that are picked on pure noise give it about this likeness."""
_TRIAL_TRACES = 4000
_ANALYSES = 8
"""Velocity analyses in the length of the longest offset: a third of the usual number."""


def gains(found: Comparison, least_gain: float = LEAST_GAIN) -> bool:
    """Whether a likeness rose by more than chance, and by the factor ``least_gain``."""
    return found.is_better and found.after > max(least_gain * found.before, _CHANCE)


class Trial:
    """The records in the middle of a raw line, and the best recipe for them so far.

    Where loud noise hides the reflections without automatic gain control, every recipe is judged with it.
    """

    def __init__(self, line: Line, recipe: Recipe) -> None:
        numbers = record_of(line)
        distance = np.abs(numbers - np.median(numbers))
        self._line, self._middle = line, distance <= np.sort(distance)[:_TRIAL_TRACES][-1]
        self._cleaned = self._clean(recipe)
        velocities = recipe.trial_velocities or _picked(evened(self._cleaned))
        self.recipe = replace(recipe, trial_velocities=velocities)
        true, even = (likeness_to_pilots(each, velocities) for each in (self._cleaned, evened(self._cleaned)))
        self.evening = compare_likeness(self._cleaned, true, even)
        """What automatic gain control does for the first recipe."""
        self._best = even if self.needs_evening else true

    @property
    def needs_evening(self) -> bool:
        """Whether automatic gain control is worth its cost.

        Where nothing stacks there are no amplitudes to keep, and it stops loud traces filling the image.
        """
        return gains(self.evening, _GAIN_WORTH_AMPLITUDES) or self.evening.before < _CHANCE

    def adopts(self, step: str, proposed: Recipe, least_gain: float = LEAST_GAIN) -> bool:
        """Whether ``proposed`` is better; if so it becomes the recipe. The figures are recorded."""
        proposed = replace(proposed, trial_velocities=self.recipe.trial_velocities)
        return self._decide(step, proposed, lambda found: gains(found, least_gain))

    def bears(self, step: str, proposed: Recipe) -> bool:
        """Whether the statics ``proposed`` are no worse; if so they become the recipe.

        They move the reflections, so the velocities are picked anew, or wrong ones would judge them.
        """
        proposed = replace(proposed, trial_velocities=None)
        return self._decide(
            step, proposed, lambda found: not gains(Comparison(found.after, found.before, found.error))
        )

    def _decide(self, step: str, proposed: Recipe, is_taken: Callable[[Comparison], bool]) -> bool:
        line = self._clean(proposed)
        line = evened(line) if self.needs_evening else line
        velocities = proposed.trial_velocities or _picked(line)
        likeness = likeness_to_pilots(line, velocities)
        record_trial(step, found := compare_likeness(self._cleaned, self._best, likeness))
        if taken := is_taken(found):
            self.recipe, self._best = replace(proposed, trial_velocities=velocities), likeness
        return taken

    def _clean(self, recipe: Recipe) -> Line:
        return apply_recipe(self._line, replace(recipe, kept=recipe.kept & self._middle), None)


def _picked(line: Line) -> TimeVelocities:
    spacing = max(line.survey.max_offset / _ANALYSES, 4 * line.survey.x.step)
    found = line_picker(line, PickingSettings(velocity_spacing_m=spacing)).pick()
    return found or assumed_velocities(line)


def record_trial(step: str, found: Comparison) -> None:
    """Put the likeness without and with a ``step`` in the summary, and the error of their difference."""
    record(
        **{
            f"stack_agreement_without_and_with_{step}": np.round([found.before, found.after], 4),
            f"stack_agreement_error_of_{step}": round(min(found.error, 1.0), 4),
        }
    )
