"""The public functions and classes. Import them from ``vtiflow`` itself."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow._api.earths import EarthModel, read_earth
    from vtiflow._api.imaging import migrate, traveltimes
    from vtiflow._api.lines import read_line
    from vtiflow._api.run_results import open_results
    from vtiflow._api.runs import fit_diffraction, run, snakefile, study_well, tie_well
    from vtiflow._api.shot_modelling import model_shots
    from vtiflow._api.velocities import dix, nmo, semblance
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
