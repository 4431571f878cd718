from .cases import named_case as named_case
from .finite_differences import WaveModeller as WaveModeller
from .geology import Geology as Geology, Layer as Layer
from .noise import add_noise as add_noise
from .rays import ray_legs as ray_legs
from .settings import (
    NoiseSettings as NoiseSettings,
    ShotSettings as ShotSettings,
    SyntheticSettings as SyntheticSettings,
)
from .shots import join_shots as join_shots, model_shots as model_shots
from .side_files import drill as drill, rough_picks as rough_picks, write_well as write_well
from .truth import Truth as Truth, true_earth as true_earth
from .wavelet import HIGHEST as HIGHEST
