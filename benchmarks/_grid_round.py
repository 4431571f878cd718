"""Part of a grid's round on a ray-modelled line: ``_grid_round.py model|pick|solve|errors DIR SHOTS``."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np
from _long_line import long_case

from vtiflow._runtime import load, save
from vtiflow.data import Axis, Band, Line, Scale
from vtiflow.modelling import NoiseSettings, add_noise
from vtiflow.modelling.rays import ray_line
from vtiflow.tomography import ResidualMoveout, Setup, measure_misfit
from vtiflow.tomography.grid.rounds import Round, grid_problem, pick_round, update_grid
from vtiflow.velocity_model import GriddedModel, LayeredModel, on_grid
from vtiflow.velocity_model.inversion import Prior, error_samples, fit_reflections, weigh_locally

CHANNELS, RECORD_MS, HORIZONS = 80, 2200, 5
TOO_SLOW = 0.98
ROUND = Round("grid", 11, 12)


def model_line(folder: Path, shots: int) -> None:
    """Write the line, and a grid that is a little too slow."""
    case, path = long_case(shots, CHANNELS, RECORD_MS, HORIZONS), folder / "line.npy"
    line = add_noise(ray_line(case.geology, case.acquisition, path), NoiseSettings(), path)
    line = replace(line, survey=replace(line.survey, band=Band(4, 18, 45)))
    line.write(folder / "clean.npy", ((rows, line.traces[rows]) for rows in line.blocks()))
    x, z = line.survey.x, Axis(0, 5, 441)
    nodes, earth = Axis.spanning(x.start, x.end, 500), case.geology.earth(x, z)
    fields = np.array([2000.0, 0, 0, 0])[:, None, None] * np.ones((1, nodes.size))
    vnmo, gradient, eta, delta = fields
    uniform = LayeredModel(
        (), x, z, np.empty((0, x.size)), nodes, np.zeros(1), vnmo, gradient, eta, delta,
        water=False, scale=Scale(1 / 18, 2000),
    )  # fmt: skip
    save(folder / "model.npz", on_grid(uniform, (), earth=replace(earth, vp0=TOO_SLOW * earth.vp0)))


def run_part(part: str, folder: Path) -> None:
    line, model = Line.open(folder / "clean.npy"), load(folder / "model.npz", GriddedModel)
    unused = cast(Prior, None)  # only layers have one
    setup = Setup(unused, model.x, (), np.empty((0, model.x.size)), model.scale, 1.0, None, (), 0.0)
    if part == "pick":
        save(folder / "moveout.npz", pick_round(line, model, setup, ROUND))
        return
    moveout = load(folder / "moveout.npz", ResidualMoveout)
    if part == "solve":
        update_grid(line, measure_misfit(model, moveout), setup, ROUND)
    else:
        problem = grid_problem(line, model, moveout.picks, setup, ROUND)
        error_samples(model, problem, weigh_locally(problem, fit_reflections(model, moveout.picks)))


if __name__ == "__main__":
    if sys.argv[1] == "model":
        model_line(Path(sys.argv[2]), int(sys.argv[3]))
    else:
        run_part(sys.argv[1], Path(sys.argv[2]))
