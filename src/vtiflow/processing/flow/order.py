"""The list of steps."""

import importlib
from functools import cache

from vtiflow.processing.flow.step import Step
from vtiflow.processing.recipe import Recipe

FLOW = {
    "edit_traces": (
        "undo_nmo",
        "first_look",
        "trace_edits",
        "first_breaks",
    ),
    "estimate_wavelet": (
        "bursts",
        "designature",
    ),
    "find_statics": (
        "top_mute",
        "direct_wave",
        "ghosts",
        "air_wave",
        "statics",
    ),
    "design_filters": (
        "linear_noise",
        "amplitudes",
        "deconvolution",
        "zero_phase",
        "band_pass",
        "automatic_gain",
        "end_taper",
    ),
    "remove_multiples": (
        "first_velocities",
        "srme",
        "radon",
    ),
    "finish_gathers": (
        "cross_dip",
        "residual_statics",
        "given_statics",
        "calibration",
        "gain",
        "inside_mute",
    ),
}
"""Each rule of the workflow, and the modules of ``processing/steps/`` that it runs. Steps are planned and
applied in this order."""
STEPS = tuple(name for names in FLOW.values() for name in names)

FIRST_ON_RAW, LAST_ON_RAW = "first_look", "end_taper"
"""These and the steps between them are planned on the raw line, and applied in one pass over it. The line
that leaves this pass has lost the traces that were killed."""


@cache
def built_in(name: str) -> type[Step]:
    """The class of the built-in step of this ``name``: the one that its module defines."""
    module = importlib.import_module(f"vtiflow.processing.steps.{name}")
    classes = (each for each in vars(module).values() if isinstance(each, type) and issubclass(each, Step))
    return next(each for each in classes if each.__module__ == module.__name__)


def names_in(recipe: Recipe) -> list[str]:
    """The names of the built-in steps and of the user's own in a ``recipe``, in order."""
    own = {name: getattr(step, "after") for name, step in recipe.steps.items() if name not in STEPS}  # noqa: B009
    return [name for step in STEPS for name in (step, *(each for each in own if own[each] == step))]


def is_written(recipe: Recipe, name: str) -> bool:
    """Whether a step of the user's has followed this one, so that the line last written includes it."""
    names = names_in(recipe)
    return any(each not in STEPS for each in names[names.index(name) :])


def step_in(recipe: Recipe, name: str) -> Step:
    """The step of this ``name``, as the ``recipe`` has planned it."""
    return recipe.steps.get(name) or built_in(name)()
