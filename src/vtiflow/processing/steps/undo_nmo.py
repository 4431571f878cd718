"""Put the moveout back into gathers that came with it corrected."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vtiflow._runtime import Array, InputError, PathLike, Settings, remark
from vtiflow.data import Headers, Line, VelocityPicks
from vtiflow.processing.flow.step import Example, Given, LineStep, listed
from vtiflow.processing.passes import shown_gather, trial_gathers
from vtiflow.processing.recipe import Recipe

if TYPE_CHECKING:
    from vtiflow.processing.flow.history import History

_STRONGER = 1.5
"""Gathers that stack so much more strongly after NMO than as they are cannot have been corrected."""


@dataclass(frozen=True)
class UndoNmo(LineStep):
    """It is handed the user's velocities only if ``inputs.state`` is ``nmo_corrected``."""

    caption = "The moveout is put back with your velocities. What the stretch mute took does not return."

    picks: VelocityPicks | None = None

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: Settings, given: Given) -> Recipe:
        return recipe.with_step(cls, picks=given.get("corrected_with"))

    @classmethod
    def rewrite(cls, line: Line, recipe: Recipe, settings: Settings, path: PathLike) -> Line:
        from vtiflow.signal import inverse_nmo, nmo

        if (picks := recipe.step(cls).picks) is None:
            return line
        from vtiflow.processing.velocity_analysis.line_velocities import given_field
        from vtiflow.processing.velocity_analysis.stack import STACK_STRETCH, trace_arrivals

        field, power = given_field(line, picks), np.zeros(2)
        for rows in trial_gathers(line, 20):
            traces = line.traces[rows]
            traces = traces / (np.linalg.norm(traces, axis=1, keepdims=True) + np.float32(1e-30))
            again = nmo(traces, line.time, trace_arrivals(line, line.headers[rows], field), STACK_STRETCH)
            power += [np.sum(each.sum(axis=0) ** 2) for each in (traces, again)]
        if power[1] > _STRONGER * power[0]:
            raise InputError(
                "inputs.state is nmo_corrected, but the gathers stack better after NMO with your velocities "
                "than as they are, so their moveout is still in them. Set inputs.state to processed."
            )
        remark("The NMO correction was undone with the velocities that you gave.")

        def undone(traces: Array, headers: Headers) -> Array:
            return inverse_nmo(traces, line.time, trace_arrivals(line, headers, field))

        return line.map(path, undone)

    def describe(self, recipe: Recipe) -> str:
        return listed(self.picks and "with the velocities given")

    def examples(self, history: "History") -> Iterator[Example]:
        raw, rows = history.raw, shown_gather(history.raw)
        yield Example(self.name, raw.headers[rows], raw.traces[rows], history.after(self.name).traces[rows])
