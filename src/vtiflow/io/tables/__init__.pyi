from .columns import Column as Column
from .delimited import (
    read_delivered_table as read_delivered_table,
    read_table as read_table,
    write_table as write_table,
)
from .diffraction_picks import (
    read_diffraction_picks as read_diffraction_picks,
    write_diffraction_picks as write_diffraction_picks,
)
from .first_breaks import (
    read_first_breaks as read_first_breaks,
    write_first_breaks as write_first_breaks,
)
from .horizons import read_horizons as read_horizons
from .mutes import read_mutes as read_mutes, write_mutes as write_mutes
from .navigation import write_navigation as write_navigation
from .picks import write_horizons as write_horizons, write_velocities as write_velocities
from .signature import read_signature as read_signature, write_wavelet as write_wavelet
from .statics import read_statics as read_statics, write_statics as write_statics
from .text import legible as legible, read_text as read_text
from .trace_edits import read_trace_edits as read_trace_edits, write_trace_edits as write_trace_edits
from .velocities import read_velocities as read_velocities
