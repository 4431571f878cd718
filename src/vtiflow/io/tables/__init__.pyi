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
from .first_breaks import read_first_breaks as read_first_breaks, write_first_breaks as write_first_breaks
from .horizons import read_horizons as read_horizons
from .picks import write_horizons as write_horizons, write_velocities as write_velocities
from .signature import read_signature as read_signature, write_wavelet as write_wavelet
from .text import legible as legible, read_text as read_text
from .velocities import read_velocities as read_velocities
