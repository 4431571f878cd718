from .bench import Bench as Bench, results_folder as results_folder
from .records import Records as Records, gather_rows as gather_rows
from .server import serve as serve
from .velocities import spectrum_at as spectrum_at, trial_velocities as trial_velocities
