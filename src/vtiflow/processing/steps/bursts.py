"""Remove spikes, hum and swell."""

from dataclasses import dataclass, replace

from vtiflow.processing.flow.step import Records, Step, listed
from vtiflow.processing.recipe import Recipe


@dataclass(frozen=True)
class Bursts(Step):
    """The first look plans it."""

    caption = "Spikes, hum, swell and noise outside the band. No reflection should be removed."

    despike: bool = False
    hum: bool = False
    swell: bool = False

    def apply(self, records: Records) -> Records:
        from vtiflow.processing.noise.bursts import remove_spikes, remove_swell
        from vtiflow.processing.noise.hum import remove_hum
        from vtiflow.signal import ramp

        traces, time, recipe = records.traces, records.time, records.recipe
        if self.despike:
            traces, count = remove_spikes(traces)
            records = replace(records, counts=records.counts | {"spikes_removed": count})
        if self.hum:
            traces = remove_hum(traces)[0]
        if recipe.shaping is not None:  # loud noise, cut off by the record's end, would ring in the band
            traces = traces * ramp(time.values, time.end + time.step, time.end - 1 / recipe.band.low)
        if self.swell:
            traces = remove_swell(
                traces, time, records.headers.offset, recipe.band.peak, recipe.speeds.surface
            )
        return records.holding(traces)

    def describe(self, recipe: Recipe) -> str:
        return listed(self.despike and "spikes", self.hum and "hum", self.swell and "swell")
