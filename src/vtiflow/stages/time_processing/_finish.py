"""The last pass over the gathers: residual statics and the spreading correction."""

from vtiflow.core._axis import Array
from vtiflow.core._line import Line
from vtiflow.core._notes import record
from vtiflow.core._store import PathLike
from vtiflow.core._threads import in_threads
from vtiflow.signal._interpolate import shift
from vtiflow.stages.time_processing._gain import gain_curve, gain_power
from vtiflow.stages.time_processing._passes import sample_rows
from vtiflow.stages.time_processing._settings_backbone import GainSettings


def finish_gathers(line: Line, statics: Array | None, settings: GainSettings, path: PathLike) -> Line:
    """The line with ``statics`` added to each trace, times a power of time."""
    power, rows = settings.gain_power, sample_rows(line)
    if power is None:
        power = gain_power(line.traces[rows], line.time, line.headers.offset[rows])
    record(gain_power=power)
    gain = gain_curve(line.time, power)

    def finish(block: slice) -> tuple[slice, Array]:
        traces = line.traces[block]
        if statics is not None:
            traces = shift(traces, line.time, statics[block], keep_mutes=True)
        return block, traces * gain

    return line.write(path, in_threads(finish, line.blocks()))
