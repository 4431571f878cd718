"""From the user's files to a checked line, binned into common midpoints (CMPs)."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.processing.preparation.inspection import inspect_files
    from vtiflow.processing.preparation.inspection_words import as_text, findings, summary
    from vtiflow.processing.preparation.line import prepare_line
    from vtiflow.processing.preparation.settings import LineSettings, PrepareSettings
    from vtiflow.processing.preparation.side_files import (
        prepare_first_breaks,
        prepare_horizons,
        prepare_velocities,
        prepare_wells,
    )
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
