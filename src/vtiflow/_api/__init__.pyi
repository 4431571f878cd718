from .earths import EarthModel as EarthModel, read_earth as read_earth
from .from_arrays import make_line as make_line, make_section as make_section
from .imaging import migrate as migrate, traveltimes as traveltimes
from .lines import read_line as read_line
from .run_results import open_results as open_results
from .runs import (
    fit_diffraction as fit_diffraction,
    run as run,
    snakefile as snakefile,
    study_well as study_well,
    tie_well as tie_well,
)
from .shot_modelling import model_shots as model_shots
from .velocities import dix as dix, nmo as nmo, semblance as semblance
