"""One record before and after each step of a recipe, for the report."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Line
from vtiflow.processing.apply import Cleaner
from vtiflow.processing.passes import record_of, sample_records
from vtiflow.processing.recipe import Recipe

_STEPS = {
    "bursts": ("despike", "hum", "swell", "shaping"),
    "designature": ("designature", "hole_ghosts"),
    "direct_wave": ("direct_wave", "first_arrivals"),
    "ghosts": ("ghosts",),
    "statics": ("statics",),
    "linear_noise": ("air_velocity", "fk_velocity", "ground_roll"),
    "amplitudes": ("scalars",),
    "deconvolution": ("station_filters", "operators"),
    "zero_phase": ("phase",),
    "automatic_gain": ("automatic_gain",),
}


@dataclass(frozen=True)
class Example:
    step: str
    rows: Array
    before: Array
    after: Array


def examples(line: Line, recipe: Recipe) -> Iterator[Example]:
    """The steps that the recipe takes, in order. "bursts" includes the band-pass."""
    if not recipe.kept.all():
        record = record_of(line)
        rows = np.flatnonzero(record == np.bincount(record[~recipe.kept]).argmax())
        yield Example("bad_traces", rows, line.traces[rows], line.traces[rows] * recipe.kept[rows, None])
    if recipe.turned is not None:
        rows = np.flatnonzero(line.headers.shot == np.bincount(line.headers.shot[recipe.turned]).argmax())
        before = line.traces[rows] * recipe.kept[rows, None]
        yield Example("polarity", rows, before, before * recipe.polarity[rows, None])
    rows = sample_records(line, recipe.kept, 1)[0]
    so_far = Recipe(recipe.kind, recipe.band, recipe.speeds, recipe.datum, recipe.kept, recipe.turned)
    before = line.traces[rows] * recipe.polarity[rows, None]
    for step, fields in _STEPS.items():
        values = {name: getattr(recipe, name) for name in fields}
        if step == "bursts" or any(value is not None and value is not False for value in values.values()):
            so_far = replace(so_far, **values)
            after = Cleaner(line, so_far).traces([rows])
            rescaled = step in ("ghosts", "amplitudes", "deconvolution", "automatic_gain")
            scale = np.linalg.norm(after) / (np.linalg.norm(before) + 1e-30) if rescaled else 1.0
            yield Example(step, rows, before * scale, after)
            before = after
