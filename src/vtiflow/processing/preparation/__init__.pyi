from .inspection import inspect_files as inspect_files
from .inspection_words import as_text as as_text, findings as findings, summary as summary
from .line import prepare_line as prepare_line
from .resampling import resampled as resampled
from .settings import LineSettings as LineSettings, PrepareSettings as PrepareSettings
from .side_files import (
    prepare_first_breaks as prepare_first_breaks,
    prepare_horizons as prepare_horizons,
    prepare_velocities as prepare_velocities,
    prepare_wells as prepare_wells,
)
