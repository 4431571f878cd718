"""Give all stations one wavelet, and shorten it."""

from dataclasses import dataclass
from functools import partial

from vtiflow._runtime import Array
from vtiflow.data import Line
from vtiflow.processing.flow.step import Given, Records, Step, listed
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.settings import DeconvolutionSettings
from vtiflow.processing.wavelet.station_filters import StationFilters


@dataclass(frozen=True)
class Deconvolution(Step):
    """Surface-consistent filters, and then a Wiener filter for each record."""

    caption = "Reflections should be shorter, and reverberations weaker."
    settings = DeconvolutionSettings
    rescales = True

    station_filters: StationFilters | None = None
    operators: Array | None = None
    """``[record, lag]``: causal filters."""
    record: Array | None = None
    """For each trace, its row of ``operators``."""

    @classmethod
    def plan(cls, line: Line, recipe: Recipe, settings: DeconvolutionSettings, given: Given) -> Recipe:
        from vtiflow.processing.wavelet.deconvolution import plan_deconvolution

        return plan_deconvolution(line, recipe, settings)

    def apply(self, records: Records) -> Records:
        return records.one_by_one(self._filtered) if self.describe(records.recipe) else records

    def _filtered(self, one: Records) -> Array:
        from vtiflow.signal import apply_response, convolve_causal

        traces = one.traces
        if (filters := self.station_filters) is not None:
            traces = apply_response(
                traces, one.time.step, partial(filters.response, one.headers.shot, one.rows)
            )
        if self.operators is not None and self.record is not None:
            traces = convolve_causal(traces, self.operators[self.record[one.rows[0]]])
        return traces

    def describe(self, recipe: Recipe) -> str:
        return listed(self.station_filters and "surface-consistent", self.operators is not None and "Wiener")
