"""Text tables: stacking velocities, horizons and diffraction picks, in the forms that users have them."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.io.tables.columns import Column
    from vtiflow.io.tables.delimited import read_delivered_table, read_table, write_table
    from vtiflow.io.tables.diffraction_picks import read_diffraction_picks, write_diffraction_picks
    from vtiflow.io.tables.first_breaks import read_first_breaks, write_first_breaks
    from vtiflow.io.tables.horizons import read_horizons
    from vtiflow.io.tables.picks import write_horizons, write_velocities
    from vtiflow.io.tables.signature import read_signature, write_wavelet
    from vtiflow.io.tables.text import legible, read_text
    from vtiflow.io.tables.velocities import read_velocities
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
