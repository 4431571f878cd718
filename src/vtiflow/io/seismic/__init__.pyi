from .earth_model import (
    ModelFile as ModelFile,
    open_model as open_model,
    place_earth as place_earth,
    read_earth as read_earth,
    require_possible as require_possible,
)
from .files import (
    RawHeaders as RawHeaders,
    Seismic as Seismic,
    open_seismic as open_seismic,
    scalar_factor as scalar_factor,
)
from .images import own_survey as own_survey, read_image as read_image
from .live import live_traces as live_traces
from .segy_out import write_gathers as write_gathers, write_line as write_line, write_section as write_section
from .su_stream import su_bytes as su_bytes, su_traces as su_traces
from .text_header import stated_datum as stated_datum
from .timing import delays as delays, header_seconds as header_seconds, sample_interval as sample_interval
from .trace_weights import trace_gains as trace_gains
