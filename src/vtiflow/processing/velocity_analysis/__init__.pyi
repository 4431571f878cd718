from .findings import (
    editable_picks as editable_picks,
    may_be_shear as may_be_shear,
    report_velocities as report_velocities,
)
from .line_velocities import (
    demultiple_velocities as demultiple_velocities,
    given_field as given_field,
    pick_velocities as pick_velocities,
)
from .pstm import time_image as time_image, update_velocities as update_velocities
from .scan import Scanner as Scanner
from .stack import arrival_times as arrival_times, nmo_stack as nmo_stack, trace_arrivals as trace_arrivals
from .supergathers import supergather as supergather
