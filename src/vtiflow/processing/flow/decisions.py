"""The tables in which a flow's decisions are delivered."""

from collections.abc import Mapping

import numpy as np

from vtiflow._runtime import Array, PathLike
from vtiflow.data import Line
from vtiflow.io.tables import (
    write_first_breaks,
    write_mutes,
    write_navigation,
    write_statics,
    write_trace_edits,
    write_wavelet,
)
from vtiflow.processing.flow.history import History
from vtiflow.processing.flow.station_statics import automatic_statics, station_numbers
from vtiflow.processing.recipe import Recipe
from vtiflow.processing.statics.tomography import write_near_surface
from vtiflow.processing.steps.calibration import WaveletCalibration
from vtiflow.processing.steps.first_breaks import FirstBreaks
from vtiflow.processing.steps.given_statics import GivenStatics
from vtiflow.processing.steps.inside_mute import InsideMute
from vtiflow.processing.steps.statics import Statics
from vtiflow.processing.steps.top_mute import TopMute
from vtiflow.processing.steps.trace_edits import TraceEdits


def write_decisions(history: History, paths: Mapping[str, PathLike]) -> None:
    """Write the tables of a finished flow to ``paths``, whose keys are their delivered names."""
    recipe, raw = history.recipe, history.raw
    picks = recipe.step(FirstBreaks).times
    write_first_breaks(
        paths["first_breaks.csv"], np.full(len(raw), np.nan) if picks is None else picks, raw.headers
    )
    write_trace_edits(paths["trace_edits.csv"], _edits(recipe), raw.headers)
    mutes = {"top": recipe.step(TopMute).mute, "inside": recipe.step(InsideMute).mute}
    write_mutes(paths["mutes.csv"], {kind: mute for kind, mute in mutes.items() if mute}, raw.survey)
    _write_statics(paths["statics.csv"], raw, recipe)
    if path := paths.get("near_surface.csv"):
        model = recipe.step(Statics).near_surface
        write_near_surface(path, model.tomogram if model else None, raw.survey)
    found = recipe.step(WaveletCalibration).found
    write_wavelet(paths["wavelet.csv"], *((found.wavelet.x, found.wavelet.y) if found else np.empty((2, 0))))
    write_navigation(paths["navigation.csv"], raw)


def _edits(recipe: Recipe) -> dict[str, Array]:
    action, reason = np.full((2, len(recipe.kept)), "", object)
    for text, rows in recipe.step(TraceEdits).reasons.items():
        action[rows], reason[rows] = "keep", text
    action[recipe.polarity == 0], action[recipe.polarity < 0] = "kill", "reverse"
    return {"action": action, "reason": reason}


def _write_statics(path: PathLike, raw: Line, recipe: Recipe) -> None:
    headers = raw.headers[recipe.kept]
    numbers = {kind: each[recipe.kept] for kind, each in station_numbers(raw).items()}
    seconds = automatic_statics(headers, recipe, numbers)
    for kind, change in (recipe.step(GivenStatics).changes or {}).items():
        seconds[kind] += change
    write_statics(
        path, numbers, seconds, {"source": headers.source_x, "receiver": headers.receiver_x}, recipe.datum
    )
