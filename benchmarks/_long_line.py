"""A noisy ray-modelled line and its horizons: ``_long_line.py DIR SHOTS CHANNELS RECORD_MS HORIZONS``."""

import sys
from dataclasses import replace
from pathlib import Path

from vtiflow.io._picks import write_horizons
from vtiflow.io._segy_out import write_line
from vtiflow.synthetic._acquisition import Acquisition
from vtiflow.synthetic._cases import Case, named_case
from vtiflow.synthetic._noise import add_noise
from vtiflow.synthetic._rays import ray_line
from vtiflow.synthetic._settings import NoiseSettings, ShotSettings
from vtiflow.synthetic._side_files import rough_picks
from vtiflow.synthetic._truth import true_earth


def long_case(shots: int, channels: int, record_ms: int, horizons: int) -> Case:
    """The top of the ``long`` earth, under another survey."""
    case = named_case(ShotSettings(earth="long"))
    *upper, last = case.geology.layers[: horizons + 1]
    geology = replace(case.geology, layers=(*upper, replace(last, beds=())))
    return replace(case, geology=geology, acquisition=Acquisition(shots, channels, record_ms / 1000))


if __name__ == "__main__":
    folder, case, noise = Path(sys.argv[1]), long_case(*map(int, sys.argv[2:])), NoiseSettings()
    scratch = folder / "line.npy"
    line = add_noise(ray_line(case.geology, case.acquisition, scratch), noise, scratch)
    write_line(folder / "shots.sgy", line, "Modelled marine shot records")
    scratch.unlink()
    write_horizons(folder / "horizons.csv", rough_picks(true_earth(case).times, noise.seed), line.survey)
