"""The public functions that stand in front of private ones, so that those stay free to change."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vtiflow._pipeline import WORKFLOW
from vtiflow._runtime import InputError, PathLike
from vtiflow.anisotropy import fit_diffraction as _fit_picks
from vtiflow.data import Axis, DiffractionPicks, Section
from vtiflow.io.wells import read_well
from vtiflow.medium import ROCK_VS_VP
from vtiflow.wells import Tie, WellStudy, study_well as _study, tie_well as _tie


def run(config: PathLike, out: PathLike, *, cores: int | None = None) -> dict[str, Any]:
    """Bring the results of a case file up to date, as ``vtiflow run`` does, and return ``summary.json``.

    ``config`` is the case file and ``out`` the folder for the results. ``cores`` is by default all of them. A
    file with ``cases`` gives each case's summary under its name. Bad input raises ``InputError``, and a
    failed job ``RuntimeError``.
    """
    command = [sys.executable, "-m", "vtiflow", "run", f"--config={config}", f"--out={out}"]
    done = subprocess.run(command + [f"--cores={cores}"] * bool(cores), capture_output=True, text=True)
    if done.returncode:
        raise (InputError if done.returncode == 2 else RuntimeError)(
            done.stderr.rpartition("error: ")[2].strip()
        )

    def summary(case: str) -> Any:
        return json.loads(Path(out, case, "deliverables", "summary.json").read_text("utf-8"))

    cases = json.loads(Path(out, "logs", "config.json").read_text("utf-8")).get("cases")
    return {name: summary(name) for name in cases} if cases else dict(summary(""))


def snakefile() -> str:
    """Return the path of vtiflow's Snakefile, for a ``module`` in a Snakemake workflow of your own."""
    return str(WORKFLOW / "Snakefile")


def fit_diffraction(
    source_x: ArrayLike,
    receiver_x: ArrayLike,
    time: ArrayLike,
    *,
    depth: float | None = None,
    vs_vp: float = ROCK_VS_VP,
) -> dict[str, Any]:
    """Fit a uniform VTI medium to the times of one diffractor, and return its parameters as a dict.

    Each pick has a ``source_x`` and a ``receiver_x`` in metres, and a ``time`` in seconds. ``vs_vp`` is the
    assumed ratio of the vertical S and P velocities. The keys are those of ``vtiflow fit-diffraction
    --json``: ``vnmo`` and ``eta``, and with the diffractor's ``depth`` in metres also ``vp0``, ``epsilon``,
    ``delta`` and ``polynomial``.
    """
    picks = np.array(np.broadcast_arrays(source_x, receiver_x, time), float).reshape(3, -1)
    if picks.shape[1] < 6 or not np.isfinite(picks).all():
        raise InputError("Give at least six picks, all finite.")
    ones = np.ones(picks.shape[1])
    return _fit_picks(
        DiffractionPicks((0 * ones).astype(int), picks[0], picks[1], picks[2], ones), depth, vs_vp
    )


def study_well(
    *,
    checkshots: PathLike | None = None,
    sonic: PathLike | None = None,
    tops: PathLike | None = None,
    deviation: PathLike | None = None,
) -> WellStudy:
    """Read a well's files, correct its sonic to its check shots, and describe each layer.

    Each argument is the path of a file. The well needs ``checkshots`` or a ``sonic`` log in LAS. ``tops``
    divide it into layers, and a ``deviation`` survey turns measured depths into vertical ones.
    """
    study = _study(read_well("well", 0.0, checkshots, tops, sonic, deviation=deviation))
    if study is None:
        raise InputError("A well needs check shots or a sonic log.")
    return study


def tie_well(study: WellStudy, traces: ArrayLike, interval: float, *, in_depth: bool = False) -> Tie:
    """Tie the synthetic seismogram of a well's ``study`` to ``traces[trace, sample]``.

    The middle trace is at the well. The traces start at sea level, and their sample ``interval`` is in
    seconds, or in metres if they are ``in_depth``.
    """
    values = np.atleast_2d(np.asarray(traces, float))
    x, vertical = Axis(-(len(values) // 2), 1, len(values)), Axis(0, interval, values.shape[1])
    tie = _tie(study.calibrated, Section(values, x, vertical, "depth" if in_depth else "time"))
    if tie is None:
        raise InputError("A tie needs a sonic log that overlaps live traces by 0.2 s, or by eight periods.")
    return tie
