"""Pass a line's records through the steps of a recipe."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

# The steps import these inside ``apply``, which runs in threads. They are loaded here, by one thread.
import vtiflow.processing.noise.bursts
import vtiflow.processing.noise.direct_wave
import vtiflow.processing.noise.hum
import vtiflow.processing.wavelet.ghosts
import vtiflow.signal.fk
import vtiflow.signal.moveout
import vtiflow.signal.wiener  # noqa: F401
from vtiflow._runtime import Array, MadeRows, PathLike, in_threads, record
from vtiflow.data import Line
from vtiflow.processing.flow.order import FIRST_ON_RAW, LAST_ON_RAW, names_in, step_in
from vtiflow.processing.flow.step import Records
from vtiflow.processing.passes import record_of, record_runs
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.statics.floating_datum import ground_of


class Cleaner:
    """A line seen through the steps of a recipe, from the one that follows ``after`` to ``until``.

    By default the line is raw, and the steps are those of the pass over it.
    """

    def __init__(self, line: Line, recipe: Recipe, after: str = FIRST_ON_RAW, until: str = LAST_ON_RAW):
        names = names_in(recipe)
        self.line, self.recipe = line, recipe
        self._steps = [
            step_in(recipe, name) for name in names[names.index(after) + 1 : names.index(until) + 1]
        ]
        self._is_raw = names.index(after) < names.index(LAST_ON_RAW)
        self._is_on_datum = names.index(until) >= names.index("statics")
        self._kept = recipe.kept if self._is_raw else np.ones(len(line), bool)
        self._ground = ground_of(line, recipe) if self._is_raw else line.survey.ground

    def runs(self, filtered: bool = True) -> Iterator[tuple[Array, Array]]:
        """(rows, traces) for the whole line, a few records at a time."""
        runs = record_runs(self.line, self._kept)
        return in_threads(lambda run: (np.concatenate(run), self.traces(run, filtered)), runs)

    def traces(self, records: list[Array], filtered: bool = True) -> Array:
        """The traces of ``records``, one after another. The band-pass and later steps need ``filtered``."""
        return self._passed(records, filtered).traces

    def write(
        self,
        path: PathLike | None,
        filtered: bool = True,
        *,
        every_row: bool = False,
        flow: tuple[str, ...] = (),
    ) -> Line:
        """The traces that are kept, in a file, or in memory if ``path`` is None.

        With ``every_row``, killed traces stay as zeros under the line's own headers. ``flow`` goes into the
        result's survey.
        """
        new_row, counts = np.cumsum(self._kept | every_row) - 1, Counter[str]()
        blank = self.line if every_row else self._blank()

        def pieces() -> Iterator[tuple[Array, Array]]:
            runs = record_runs(self.line, self._kept)
            for done in in_threads(lambda run: self._passed(run, filtered), runs):
                counts.update(done.counts)
                yield new_row[done.rows], done.traces

        result = replace(blank, survey=replace(blank.survey, flow=flow)).write(path, pieces())
        if counts:
            record(**counts)
        return result

    def lazily(self) -> Line:
        """What ``write`` would give, but a record is made only when one of its traces is read."""
        old_row, numbers = np.flatnonzero(self._kept), record_of(self.line)

        def make(rows: slice | Array) -> Array:
            wanted, back = np.unique(old_row[rows], return_inverse=True)
            made = np.empty((len(wanted), self.line.time.size), np.float32)
            runs = record_runs(self.line, self._kept & np.isin(numbers, numbers[wanted]))
            for done in in_threads(self._passed, runs):
                is_wanted = np.isin(done.rows, wanted)
                made[np.searchsorted(wanted, done.rows[is_wanted])] = done.traces[is_wanted]
            return made[back]

        return replace(self._blank(), traces=MadeRows((len(old_row), self.line.time.size), make))

    def _passed(self, records: list[Array], filtered: bool = True) -> Records:
        rows, ends = np.concatenate(records), np.cumsum([len(part) for part in records])
        traces = self.line.traces[rows]
        live = np.logical_or.accumulate(traces != 0, axis=1) if self._is_raw else np.ones(traces.shape, bool)
        passing = Records(self.line, self.recipe, self._ground, rows, ends, traces, live)
        for step in self._steps:
            if step.name == "band_pass" and not filtered:
                break
            passing = step.apply(passing)
        return passing.holding(passing.traces * passing.live)

    def _blank(self) -> Line:
        """The headers and the survey of the result."""
        if not self._is_raw:
            return replace(self.line, survey=replace(self.line.survey, max_stretch=self.recipe.max_stretch))
        recipe, survey = self.recipe, self.line.survey
        if self._is_on_datum:
            survey = replace(
                survey, band=recipe.band, speeds=recipe.speeds, datum=recipe.datum, ground=self._ground
            )
        survey = replace(survey, water_depth=recipe.water_depth_on(survey))
        return replace(self.line, headers=self.line.headers[recipe.kept], survey=survey)


def apply_recipe(line: Line, recipe: Recipe, path: PathLike | None, filtered: bool = True) -> Line:
    """The kept traces of a raw line, cleaned and on the datum, in a file, or in memory if ``path`` is None.

    The band-pass, and the steps after it, need ``filtered``.
    """
    return Cleaner(line, recipe).write(path, filtered)
