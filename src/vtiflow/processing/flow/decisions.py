"""The tables in which a flow's decisions are delivered."""

from collections.abc import Mapping

import numpy as np

from vtiflow._runtime import PathLike
from vtiflow.io.tables import write_first_breaks, write_wavelet
from vtiflow.processing.flow.history import History
from vtiflow.processing.statics.tomography import write_near_surface
from vtiflow.processing.steps.calibration import WaveletCalibration
from vtiflow.processing.steps.first_breaks import FirstBreaks
from vtiflow.processing.steps.statics import Statics


def write_decisions(history: History, paths: Mapping[str, PathLike]) -> None:
    """Write the tables of a finished flow to ``paths``, whose keys are their delivered names."""
    recipe, raw = history.recipe, history.raw
    picks = recipe.step(FirstBreaks).times
    write_first_breaks(
        paths["first_breaks.csv"], np.full(len(raw), np.nan) if picks is None else picks, raw.headers
    )
    if path := paths.get("near_surface.csv"):
        model = recipe.step(Statics).near_surface
        write_near_surface(path, model.tomogram if model else None, raw.survey)
    if found := recipe.step(WaveletCalibration).found:
        write_wavelet(paths["wavelet.csv"], found.wavelet.x, found.wavelet.y)
